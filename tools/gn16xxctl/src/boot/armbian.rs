// SPDX-License-Identifier: GPL-2.0

//! Armbian's `armbianEnv.txt`. Its boot script applies the overlays, and loads the board's own
//! devicetree again if one of them fails.

use super::{config::path, store::PREFIX, trees, Config, Edit, Entry, Identity, Loader, Method};
use anyhow::Result;
use std::path::PathBuf;

const LIST: &str = "user_overlays=";
const DIRECTORY: &str = "overlay-user";

struct Armbian(Config);

pub fn open(config: Config) -> Option<Box<dyn Loader>> {
    Some(Box::new(Armbian(config)))
}

impl Loader for Armbian {
    fn config(&self) -> &Config {
        &self.0
    }

    /// Images for TV boxes have this file too, but no script that reads the list.
    fn is_plausible(&self) -> bool {
        let has_list = |script: Config| script.contains("user_overlays");
        let mut scripts = ["boot.scr", "boot.ini"].into_iter();
        scripts.any(|name| Config::read(&self.0.directory, name).is_ok_and(has_list))
    }

    fn boots_with_ours(&self) -> bool {
        self.0
            .last(LIST)
            .is_some_and(|(_, names)| names.contains(PREFIX))
    }

    fn entries(&self) -> Vec<Entry> {
        let (_, names) = self.0.last(LIST).unwrap_or_default();
        let file = |name| path(&format!("{DIRECTORY}/{name}.dtbo"));
        let names = names.split_ascii_whitespace();
        names
            .map(|n| self.0.directory.join(file(n)).into())
            .collect()
    }

    fn directories(&self) -> Result<Vec<PathBuf>> {
        Ok(vec![self.0.directory.join(DIRECTORY)])
    }

    fn method(&self, board: &Identity) -> Result<Method> {
        let mut trees = trees::below(&self.0.directory.join("dtb"));
        match self.0.last("fdtfile=") {
            Some((_, name)) => trees.retain(|tree| tree.ends_with(path(name))),
            None => trees = board.same_board(&trees),
        }
        Ok(Method::Overlays {
            trees,
            largest: usize::MAX,
        })
    }

    fn add(&self, _: &Method, names: &[&str]) -> Result<Edit> {
        let (mut config, names) = (self.0.without_ours()?, names.join(" "));
        match config.last(LIST) {
            Some((number, _)) => config.extend(number, &names),
            None => config.append(&[format!("{LIST}{names}")]),
        }
        Ok(config.into())
    }
}
