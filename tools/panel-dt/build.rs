// SPDX-License-Identifier: GPL-2.0

//! Lists the ready overlays, so that each file in their directory is built in.

use std::{env, fs, io, path::Path};

const OVERLAYS: &str = "../../dt-bindings/overlays";

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed={OVERLAYS}");
    let mut names: Vec<String> = Vec::new();
    for entry in fs::read_dir(OVERLAYS)? {
        let file = entry?.file_name();
        names.extend(
            file.to_string_lossy()
                .strip_suffix(".dtso")
                .map(String::from),
        );
    }
    names.sort();

    let row = |name: &String| {
        let path = format!("/{OVERLAYS}/{name}.dtso");
        format!("({name:?}, include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), {path:?})))")
    };
    let rows: Vec<String> = names.iter().map(row).collect();
    let out = env::var_os("OUT_DIR").unwrap_or_default();
    fs::write(
        Path::new(&out).join("overlays.rs"),
        format!("[{}]", rows.join(", ")),
    )
}
