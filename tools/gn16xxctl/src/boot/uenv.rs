// SPDX-License-Identifier: GPL-2.0

//! The `uEnv.txt` of images for Amlogic TV boxes. Its script applies no overlays.

use super::{
    store::MERGED,
    trees::{self, locate},
    Config, Edit, Identity, Loader, Method,
};
use anyhow::{Context, Result};

const KEY: &str = "FDT=";

struct UEnv(Config);

/// Other systems have a file of this name with other variables.
pub fn open(config: Config) -> Option<Box<dyn Loader>> {
    config.last(KEY)?;
    Some(Box::new(UEnv(config)))
}

fn tree_line(config: &Config) -> Result<(usize, &str)> {
    config.last(KEY).context("uEnv.txt names no devicetree")
}

impl Loader for UEnv {
    fn config(&self) -> &Config {
        &self.0
    }

    fn boots_with_ours(&self) -> bool {
        tree_line(&self.0).is_ok_and(|(_, name)| name.contains(MERGED))
    }

    fn check_own_tree(&self) -> Result<()> {
        if !self.boots_with_ours() {
            return Ok(());
        }
        let config = self.0.without_ours()?;
        trees::check(&config, tree_line(&config)?.1)
    }

    fn method(&self, _: &Identity) -> Result<Method> {
        let config = self.0.without_ours()?;
        Ok(Method::Merged {
            tree: locate(&config, tree_line(&config)?.1)?.file,
            copy: config.directory.join(MERGED),
            later: Vec::new(),
        })
    }

    fn add(&self, _: &Method, _: &[&str]) -> Result<Edit> {
        let mut config = self.0.without_ours()?;
        let (number, name) = tree_line(&config)?;
        let boot = locate(&config, name)?.boot;
        config.replace(number, &format!("{KEY}{boot}{MERGED}"));
        Ok(config.into())
    }
}
