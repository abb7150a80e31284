// SPDX-License-Identifier: GPL-2.0

//! Debian's `u-boot-menu`, which writes `extlinux.conf` and lists the overlays of one directory there.

use super::{
    extlinux::{self, DefaultEntry, LARGEST_OVERLAY},
    require_own_system, Config, Edit, Entry, Identity, Loader, Method,
};
use anyhow::{ensure, Context, Result};
use panel_dt::files::{entries, file_name};
use std::{
    path::{Path, PathBuf},
    process::Command,
};

pub const GENERATOR: &str = "u-boot-update";

const SETTINGS: &str = "/etc/u-boot-menu/conf.d/zz-gn16xx.conf";

/// Prints the directory of overlays. The settings are shell code, so only a shell can tell.
const QUERY: &str =
    r#". /usr/share/u-boot-menu/read-config >&2; printf %s "$_BOOT_PATH/$U_BOOT_FDT_OVERLAYS_DIR""#;

pub struct UBootMenu(pub Config);

fn edit(settings: &str) -> Edit {
    Edit {
        files: vec![Config::of_text("/", SETTINGS, settings)],
        generator: Some(GENERATOR),
    }
}

impl Loader for UBootMenu {
    fn config(&self) -> &Config {
        &self.0
    }

    fn entries(&self) -> Vec<Entry> {
        extlinux::entries(&self.0)
    }

    fn directories(&self) -> Result<Vec<PathBuf>> {
        require_own_system(&self.0, GENERATOR)?;
        let output = Command::new("sh").args(["-c", QUERY]).output();
        let output = output.context("running sh")?.stdout;
        ensure!(
            !output.is_empty(),
            "{GENERATOR} has written {}, but is now removed or disabled. If you keep that file by hand, \
             delete the comment at its top.",
            self.0.path().display()
        );
        // A kernel can have a directory of its own, whose name ends with its version.
        let start = String::from_utf8(output)?;
        let (parent, name) = start.rsplit_once('/').unwrap_or_default();
        let is_for_a_kernel = |directory: &PathBuf| {
            let own = file_name(directory);
            let version = own.strip_prefix(name).unwrap_or_default();
            directory.is_dir() && self.0.contains(&format!("-{version}\n"))
        };
        let versions = entries(parent).into_iter().filter(is_for_a_kernel);
        Ok(versions
            .chain([Path::new(&start).components().collect()])
            .collect())
    }

    fn method(&self, board: &Identity) -> Result<Method> {
        require_own_system(&self.0, GENERATOR)?;
        let entry = DefaultEntry::of(&self.0)?;
        // U-Boot takes a keyword that it does not know for the end of the entry.
        ensure!(
            entry.has_overlays() || board.knows_fdtoverlays(),
            "this U-Boot does not give its version, so it may be older than 2021.04. With an overlay in \
             the menu of {GENERATOR}, such a U-Boot would boot without the kernel's command line. \
             Upgrade U-Boot, or see overlays.md for the steps by hand."
        );
        Ok(Method::Overlays {
            // Every kernel gets the overlays.
            trees: extlinux::all_trees(&self.0, board)?,
            largest: LARGEST_OVERLAY,
        })
    }

    fn add(&self, _: &Method, names: &[&str]) -> Result<Edit> {
        let files = String::from_iter(names.iter().map(|name| format!(" {name}.dtbo")));
        Ok(edit(&format!(
            "# Written by gn16xxctl apply. An empty list means every overlay in the directory.\n\
             U_BOOT_FDT_OVERLAYS=\"${{U_BOOT_FDT_OVERLAYS:+$U_BOOT_FDT_OVERLAYS{files}}}\"\n"
        )))
    }

    fn remove(&self) -> Result<Edit> {
        require_own_system(&self.0, GENERATOR)?;
        Ok(edit(""))
    }
}
