// SPDX-License-Identifier: GPL-2.0

//! Finding the board's devicetree among the boot files.

use super::{config::path, store::MERGED, Config};
use anyhow::{ensure, Context, Result};
use panel_dt::{
    files::{entries, read_up_to},
    tree::{Node, LARGEST},
};
use std::{
    os::unix::fs::MetadataExt,
    path::{Path, PathBuf},
};

/// A devicetree that says which board this is. There is none on a PC, unless the user names one.
pub struct Identity(pub Option<Node>);

/// Returns the devicetrees in a directory, and in those that it has for each maker.
pub fn below(directory: &Path) -> Vec<PathBuf> {
    let children = entries(directory);
    let mut files = Vec::from_iter(children.iter().flat_map(entries));
    files.extend(children);
    files.retain(|file| file.extension().is_some_and(|end| end == "dtb"));
    files
}

impl Identity {
    /// Returns those of `files` whose root is compatible with the name that `choose` picks.
    fn matching(
        &self,
        files: &[PathBuf],
        choose: fn(&[String]) -> Option<&String>,
    ) -> Vec<PathBuf> {
        let names = self.0.as_ref().map(|root| root.strings("compatible"));
        let Some(name) = names.as_deref().and_then(choose) else {
            return Vec::new();
        };
        let is_match = |file: &&PathBuf| {
            // A kernel has a thousand of them, and searching is much quicker than parsing.
            let bytes = read_up_to(file, LARGEST).unwrap_or_default();
            let has_name = bytes
                .windows(name.len().max(1))
                .any(|w| w == name.as_bytes());
            let is_it = |root: Node| choose(&root.strings("compatible")) == Some(name);
            has_name && Node::from_blob(&bytes).is_ok_and(is_it)
        };
        files.iter().filter(is_match).cloned().collect()
    }

    /// Returns those of `files` that describe this board.
    pub fn same_board(&self, files: &[PathBuf]) -> Vec<PathBuf> {
        self.matching(files, <[String]>::first)
    }

    /// Returns those that describe a board with its processor.
    pub fn same_processor(&self, files: &[PathBuf]) -> Vec<PathBuf> {
        self.matching(files, <[String]>::last)
    }

    /// Whether it is certain that U-Boot knows the keyword `fdtoverlays`. That is older than the
    /// property in which U-Boot gives its version.
    pub fn knows_fdtoverlays(&self) -> bool {
        let chosen = self.0.as_ref().map(|root| root.at("/chosen"));
        chosen.is_some_and(|node| node.has("u-boot,version"))
    }
}

/// A file that a configuration of U-Boot names.
pub struct Located {
    pub file: PathBuf,
    /// How that configuration would name the directory of the boot files.
    pub boot: &'static str,
}

/// Finds the file that U-Boot calls `name`. Such a path starts at the root of a partition, which has the
/// boot files either there or in `boot`.
pub fn locate(config: &Config, name: &str) -> Result<Located> {
    let (boot, relative) = (&config.directory, path(name.trim_start_matches('/')));
    let device = |path: &Path| path.metadata().ok().map(|data| data.dev());
    let root = boot.parent().filter(|root| device(root) == device(boot));
    let root = root.filter(|_| boot.ends_with("boot"));

    // In a menu, a path without the first slash starts at the menu's own directory.
    let places = match config.name().contains('/') && !name.starts_with('/') {
        true => vec![(config.path().with_file_name(""), "../")],
        false => Vec::from_iter(root.map(|root| (root.into(), "/boot/"))),
    };
    // A partition of its own often has a link from `boot` to itself, so that either kind of path works.
    let has_link = boot
        .join("boot")
        .canonicalize()
        .is_ok_and(|target| target == *boot);
    let same_style = if has_link && name.starts_with("/boot/") {
        "/boot/"
    } else {
        "/"
    };
    let places = places.into_iter().chain([(boot.clone(), same_style)]);
    let mut found = places.map(|(start, boot)| Located {
        file: start.join(&relative),
        boot,
    });
    found
        .find(|place| place.file.exists())
        .with_context(|| format!("{} names {name}, which is missing", config.path().display()))
}

/// Fails if the board could boot with the merged copy, but not with the devicetree or directory `name`.
pub fn check(config: &Config, name: &str) -> Result<()> {
    let Ok(copy) = Node::from_file(&config.directory.join(MERGED)) else {
        return Ok(());
    };
    let file = locate(config, name)?.file;
    if file.is_dir() {
        let own = Identity(Some(copy)).same_board(&below(&file));
        ensure!(
            !own.is_empty(),
            "{} has no whole devicetree for this board",
            file.display()
        );
    } else {
        Node::from_file(&file)?;
    }
    Ok(())
}
