// SPDX-License-Identifier: GPL-2.0

//! Debian's flash-kernel, which writes `boot.scr` and copies the lines of `preboot.d` into it.
//!
//! Our lines take the merged devicetree only if there is one for the kernel that boots.

use super::{
    require_own_system,
    store::{Store, DIRECTORY},
    Config, Edit, Identity, Loader, Method,
};
use anyhow::{Context, Result};

const GENERATOR: &str = "flash-kernel";
const SETTINGS: &str = "/etc/flash-kernel/preboot.d/gn16xx";
const VERSION: &str = "setenv fk_kvers ";
const COPY: &str = "gn16xx/merged-${fk_kvers}.dtb";

struct FlashKernel(Config);

/// Any other script is not ours to change.
pub fn open(config: Config) -> Option<Box<dyn Loader>> {
    config.last(VERSION)?;
    Some(Box::new(FlashKernel(config)))
}

impl FlashKernel {
    fn edit(&self, settings: &str) -> Result<Edit> {
        require_own_system(&self.0, GENERATOR)?;
        Ok(Edit {
            files: vec![Config::of_text("/", SETTINGS, settings)],
            generator: Some(GENERATOR),
        })
    }
}

impl Loader for FlashKernel {
    fn config(&self) -> &Config {
        &self.0
    }

    fn has_ours(&self) -> bool {
        self.0.contains(COPY)
    }

    fn method(&self, _: &Identity) -> Result<Method> {
        require_own_system(&self.0, GENERATOR)?;
        let (_, version) = self.0.last(VERSION).unwrap_or_default();
        let version = version.trim_matches('\'');
        let tree = Some(self.0.directory.join(format!("dtb-{version}")));
        Ok(Method::Merged {
            tree: tree.filter(|tree| tree.exists()).with_context(|| {
                format!("{GENERATOR} has installed no devicetree for Linux {version}")
            })?,
            copy: Store::beside(&self.0)
                .0
                .join(format!("merged-{version}.dtb")),
            later: Vec::new(),
        })
    }

    fn add(&self, _: &Method, _: &[&str]) -> Result<Edit> {
        self.edit(&format!(
            "# Written by gn16xxctl apply.\n\
             if test -e ${{devtype}} ${{devnum}}:${{partition}} ${{prefix}}{COPY}; then\n  \
             setenv fdtpath {COPY}\n\
             fi\n"
        ))
    }

    fn remove(&self) -> Result<Edit> {
        self.edit("")
    }

    fn rescue(&self, _: &Method) -> String {
        format!("rename the directory {DIRECTORY}")
    }
}
