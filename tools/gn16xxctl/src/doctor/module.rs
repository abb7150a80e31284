// SPDX-License-Identifier: GPL-2.0

//! Whether the module is loaded, and if not, whether the running kernel has one.

use super::{fault, kernel_log, Fault};
use crate::panel::DRIVER;
use panel_dt::files::{entries, file_name, read_value};
use std::path::Path;

const MODULES: &str = "/lib/modules";

/// Whether `modprobe` would find the module in the directory of a kernel.
fn has_module(directory: &Path) -> bool {
    read_value(directory.join("modules.dep")).contains("/gn16xx.ko")
}

fn how_to_build() -> &'static str {
    match Path::new("/var/lib/dkms/gn16xx").exists() {
        true => "Run `dpkg-reconfigure gn16xx-dkms` as root. It builds the module, or says why it cannot.",
        false => "Install the package gn16xx-dkms, or build the module as install.md says.",
    }
}

pub fn check() -> Result<(), Fault> {
    check_built()?;
    match Path::new(DRIVER).exists() {
        true => Ok(()),
        false => fault(
            "The module is not loaded.",
            "Run `modprobe gn16xx` as root. If that fails, build the module for this kernel.",
        ),
    }
}

/// Fails if it is certain that the running kernel has no module that it could load.
pub fn check_built() -> Result<(), Fault> {
    if Path::new(DRIVER).exists() {
        return Ok(());
    }
    let running = read_value("/proc/sys/kernel/osrelease");
    let not_built = format!("The module was not built for the running kernel, {running}");
    if let Some(error) = kernel_log::load_error() {
        return fault(
            format!("{not_built}. The kernel refused it: {error}"),
            how_to_build(),
        );
    }

    // Without an index of its modules, a system may keep them anywhere.
    let own = Path::new(MODULES).join(&running);
    if has_module(&own) || !own.join("modules.dep").exists() {
        return Ok(());
    }
    let mut others = entries(MODULES);
    others.retain(|directory| has_module(directory));
    let others: Vec<String> = others.iter().map(|path| file_name(path)).collect();
    match others.is_empty() {
        true => fault(format!("{not_built}."), how_to_build()),
        false => fault(
            format!("{not_built}, only for {}.", others.join(" and ")),
            how_to_build(),
        ),
    }
}
