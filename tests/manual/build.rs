// SPDX-License-Identifier: GPL-2.0

//! Lists the pages, so that they are built into the programs that run in a guest.

use std::{env, fs, io, path::Path};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=../../Documentation");
    let mut paths = Vec::from(["README.md", "CHANGELOG.md", "CONTRIBUTING.md"].map(String::from));
    for entry in fs::read_dir("../../Documentation")? {
        paths.push(format!(
            "Documentation/{}",
            entry?.file_name().to_string_lossy()
        ));
    }
    paths.retain(|path| path.ends_with(".md"));
    paths[1..].sort();

    let pages: Vec<String> = paths
        .iter()
        .map(|path| format!("page!({path:?})"))
        .collect();
    let out = env::var_os("OUT_DIR").unwrap_or_default();
    fs::write(
        Path::new(&out).join("pages.rs"),
        format!("[{}]", pages.join(", ")),
    )
}
