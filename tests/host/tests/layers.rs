// SPDX-License-Identifier: GPL-2.0

//! The rule that each folder of the driver uses only the folders below it.

use std::{fs, path::Path};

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

/// Returns the Rust below `path`, without the lines that are comments.
fn code(path: &Path) -> String {
    match fs::read_dir(path) {
        Ok(entries) => entries.map(|entry| code(&entry.unwrap().path())).collect(),
        Err(_) if path.extension().is_some_and(|extension| extension == "rs") => {
            let text = fs::read_to_string(path).unwrap();
            text.split_inclusive('\n')
                .filter(|line| !line.trim().starts_with("//"))
                .collect()
        }
        Err(_) => String::new(),
    }
}

#[test]
fn each_folder_of_the_driver_uses_only_lower_ones() {
    let driver = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../drivers/auxdisplay/gn16xx");
    for (depth, layer) in LAYERS.iter().enumerate().skip(1) {
        let code = code(&driver.join(layer));
        assert!(!code.is_empty(), "{layer}/ has no code");
        let higher = imported_names(&code).find(|name| LAYERS[..depth].contains(name));
        assert_eq!(higher, None, "{layer}/ uses a folder that is above it");
    }
}
