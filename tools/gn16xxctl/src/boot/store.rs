// SPDX-License-Identifier: GPL-2.0

//! The directory `gn16xx` among the boot files, where `apply` keeps what it was given. No upgrade of
//! a kernel replaces it.

use super::Config;
use panel_dt::files::{entries, file_name, read_value};
use std::path::{Path, PathBuf};

pub const DIRECTORY: &str = "gn16xx";

/// The name of each of our overlays starts with this, here and wherever it is copied to.
pub const PREFIX: &str = "gn16xx-applied-";

/// The board's devicetree with the overlays merged in, from the directory of the boot files.
pub const MERGED: &str = "gn16xx/merged.dtb";

pub struct Store(pub PathBuf);

/// A new file has this after its name until it is complete.
pub const DRAFT: &str = ".gn16xx-new";

/// The ending of the file that says which nodes an overlay's numbers meant.
pub const REFERENCES: &str = "nodes";

/// Returns the files in a directory whose names have this start and one of these endings, and their drafts.
fn named(directory: &Path, start: &str, endings: &[&str]) -> Vec<PathBuf> {
    let mut files = entries(directory);
    files.retain(|file| {
        let name = file_name(file);
        let ending = name.trim_end_matches(DRAFT).rsplit('.').next();
        name.starts_with(start) && ending.is_some_and(|ending| endings.contains(&ending))
    });
    files
}

/// Returns the copies of our overlays in a directory.
pub fn ours_in(directory: &Path) -> Vec<PathBuf> {
    named(directory, PREFIX, &["dtbo"])
}

impl Store {
    pub fn beside(config: &Config) -> Self {
        Self(config.directory.join(DIRECTORY))
    }

    pub fn overlays(&self) -> Vec<PathBuf> {
        let mut files = ours_in(&self.0);
        files.retain(|file| file.extension().is_some_and(|end| end == "dtbo"));
        files
    }

    /// Returns the file that has the name of the configuration which the overlays were added to.
    pub fn choice(&self) -> PathBuf {
        self.0.join("bootloader.txt")
    }

    pub fn is_for(&self, config: &Config) -> bool {
        read_value(self.choice()) == config.name()
    }

    /// Returns the file that says why the overlays have been taken out of the configuration.
    pub fn failure(&self) -> PathBuf {
        self.0.join("failed.txt")
    }

    /// Returns all files that `apply` has written here. The user's own are not among them.
    /// The first is [`Self::choice`].
    pub fn files(&self) -> Vec<PathBuf> {
        let kinds: [(&str, &[&str]); 5] = [
            ("bootloader.", &["txt"]),
            ("failed.", &["txt"]),
            (PREFIX, &["dtbo", REFERENCES]),
            ("merged.dtb", &["dtb"]),
            ("merged-", &["dtb"]),
        ];
        let files = kinds.map(|(start, endings)| named(&self.0, start, endings));
        files.concat()
    }
}
