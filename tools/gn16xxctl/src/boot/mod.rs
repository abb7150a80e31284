// SPDX-License-Identifier: GPL-2.0

//! What `apply` and `doctor` know about bootloaders: where each has its configuration, which
//! devicetree it loads, and how it is told about a panel.

mod armbian;
mod config;
mod extlinux;
mod flash_kernel;
mod raspberry_pi;
pub mod store;
mod trees;
mod u_boot_menu;
mod uenv;

pub use config::Config;
pub use trees::Identity;

use anyhow::{ensure, Result};
use std::path::{Path, PathBuf};

/// Where the running system has its boot files.
pub const OWN: &str = "/boot";

/// A line of a configuration that names an overlay.
pub struct Entry {
    pub overlay: PathBuf,
    /// In a Raspberry Pi's `config.txt`, the heading that limits the line to some models.
    pub section: Option<String>,
    /// Whether the line changes the overlay, as only a Raspberry Pi's can.
    pub has_parameters: bool,
}

impl From<PathBuf> for Entry {
    fn from(overlay: PathBuf) -> Self {
        Self {
            overlay,
            section: None,
            has_parameters: false,
        }
    }
}

/// How a panel gets into the devicetree.
pub enum Method {
    /// The bootloader applies the overlays to one of `trees`. None may have more than `largest` bytes.
    Overlays { trees: Vec<PathBuf>, largest: usize },
    /// It loads `copy`, which is the board's own `tree` with the overlays merged in. Then it applies
    /// the user's own overlays in `later`.
    Merged {
        tree: PathBuf,
        copy: PathBuf,
        later: Vec<Entry>,
    },
}

/// What a bootloader's files have to become.
#[derive(Default)]
pub struct Edit {
    /// They are written in this order. One that is empty is removed.
    pub files: Vec<Config>,
    /// The program that then writes the bootloader's configuration from those files.
    pub generator: Option<&'static str>,
}

impl From<Config> for Edit {
    fn from(config: Config) -> Self {
        Self {
            files: vec![config],
            generator: None,
        }
    }
}

pub trait Loader {
    /// Returns the file that the bootloader reads.
    fn config(&self) -> &Config;

    /// Whether the other files show that a bootloader reads this one. Images often have leftovers.
    fn is_plausible(&self) -> bool {
        true
    }

    /// Whether the file has what `apply` has added.
    fn has_ours(&self) -> bool {
        self.config().has_ours()
    }

    /// Whether that is in the part which the bootloader uses if nobody chooses another.
    fn boots_with_ours(&self) -> bool {
        self.has_ours()
    }

    /// Returns the overlays that the file names.
    fn entries(&self) -> Vec<Entry> {
        Vec::new()
    }

    /// Returns the directories in which the bootloader looks for an overlay by its name.
    fn directories(&self) -> Result<Vec<PathBuf>> {
        Ok(Vec::new())
    }

    fn method(&self, board: &Identity) -> Result<Method>;

    /// Makes the bootloader use the overlays with these names, and no others of ours.
    fn add(&self, method: &Method, names: &[&str]) -> Result<Edit>;

    /// Fails if the board boots with a merged copy, and would have no devicetree after [`Self::remove`].
    fn check_own_tree(&self) -> Result<()> {
        Ok(())
    }

    /// Takes away whatever [`Self::add`] has added.
    fn remove(&self) -> Result<Edit> {
        Ok(self.config().without_ours()?.into())
    }

    /// Says what to change on another computer if the board does not boot with the panel.
    fn rescue(&self, method: &Method) -> String {
        let name = self.config().name();
        match method {
            Method::Overlays { .. } => {
                format!("in {name}, delete each line that has \"{}\"; if one also names other overlays, delete only the words that have it", store::PREFIX)
            }
            Method::Merged { .. } => format!(
                "in {name}, delete the line that has \"{}\", and the \"{}\" at the start of the line above it",
                store::MERGED,
                config::REPLACED.trim_end()
            ),
        }
    }
}

/// Returns a loader for each configuration that is in `boot`, or in its directory `firmware`.
pub fn loaders(boot: &Path) -> Result<Vec<Box<dyn Loader>>> {
    type Open = fn(Config) -> Option<Box<dyn Loader>>;
    let kinds: [(&str, Open); 5] = [
        ("config.txt", raspberry_pi::open),
        ("armbianEnv.txt", armbian::open),
        ("extlinux/extlinux.conf", extlinux::open),
        ("uEnv.txt", uenv::open),
        ("boot.scr", flash_kernel::open),
    ];
    let mut found = Vec::new();
    for directory in [boot.join("firmware"), boot.into()] {
        for (name, open) in kinds {
            if directory.join(name).is_file() {
                found.extend(open(Config::read(&directory, name)?));
            }
        }
    }
    Ok(found)
}

/// Fails unless `config` is the running system's. `generator` writes it, from settings in `/etc`.
fn require_own_system(config: &Config, generator: &str) -> Result<()> {
    ensure!(
        config.directory.starts_with(OWN),
        "{generator} writes {} from settings on the board's root file system, and would undo any \
         change to it. Run this command on the board itself.",
        config.path().display()
    );
    Ok(())
}
