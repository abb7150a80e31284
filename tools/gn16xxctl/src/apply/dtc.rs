// SPDX-License-Identifier: GPL-2.0

//! Running `dtc` and `fdtoverlay`. The second has the same code as U-Boot for applying an overlay.

use anyhow::{ensure, Context, Result};
use std::{fs, path::Path, process::Command};

/// Runs a program in a new directory that has `files`, and returns the file `out` that it writes.
fn run(command: &mut Command, files: &[(&str, &[u8])]) -> Result<Vec<u8>> {
    let directory = tempfile::tempdir().context("making a temporary directory")?;
    for (name, contents) in files {
        fs::write(directory.path().join(name), contents).context("writing a temporary file")?;
    }
    let name = command.get_program().to_string_lossy().into_owned();
    let output = command.current_dir(&directory).output().with_context(|| {
        format!("running {name}, which Debian has in the package device-tree-compiler")
    })?;
    let complaints = String::from_utf8_lossy(&output.stderr);
    let complaints = complaints.trim().replace('\n', " ");
    ensure!(output.status.success(), "{name} says: {complaints:.400}");
    Ok(fs::read(directory.path().join("out"))?)
}

/// `directory` has the files that the source names with `/include/`.
pub fn compile(source: &str, directory: &Path) -> Result<Vec<u8>> {
    let mut dtc = Command::new("dtc");
    dtc.args(["-q", "-@", "-I", "dts", "-O", "dtb", "-o", "out", "-i"]);
    dtc.arg(directory).arg("overlay");
    run(&mut dtc, &[("overlay", source.as_bytes())])
}

pub fn merge(tree: &[u8], overlay: &[u8]) -> Result<Vec<u8>> {
    let mut fdtoverlay = Command::new("fdtoverlay");
    fdtoverlay.args(["-i", "tree", "-o", "out", "overlay"]);
    run(&mut fdtoverlay, &[("tree", tree), ("overlay", overlay)])
}
