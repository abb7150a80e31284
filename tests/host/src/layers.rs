// SPDX-License-Identifier: GPL-2.0

//! The rule that each folder of the driver uses only the folders below it.

use crate::job::{sh, Job, Verdict};

/// From the top down.
const LAYERS: [&str; 9] = [
    "driver",
    "interface",
    "devicetree",
    "controller",
    "bus",
    "sys",
    "protocol",
    "panel",
    "chip",
];

/// Returns the words in each statement of `code` that has a path from the root of the crate.
fn imported_names(code: &str) -> impl Iterator<Item = &str> {
    let paths = code.split("crate::").skip(1);
    let statements = paths.filter_map(|path| path.split(';').next());
    statements.flat_map(|text| text.split(|c: char| !c.is_alphanumeric() && c != '_'))
}

fn each_uses_only_lower_ones() -> Verdict {
    for (depth, layer) in LAYERS.iter().enumerate().skip(1) {
        let code = sh(&format!(
            "grep -rhv '^ *//' --include='*.rs' drivers/auxdisplay/gn16xx/{layer}"
        ))?;
        let higher = imported_names(&code).find(|name| LAYERS[..depth].contains(name));
        if let Some(higher) = higher {
            return Err(format!("{layer}/ uses {higher}, which is above it"));
        }
    }
    Ok(())
}

pub fn jobs() -> Vec<Job> {
    vec![Job::single(
        "lint the driver's layers",
        each_uses_only_lower_ones,
    )]
}
