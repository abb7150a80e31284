// SPDX-License-Identifier: GPL-2.0

//! What is imported and what is refused. `tests/guest` boots the overlays, to see which LEDs they light.

mod conf;
mod trees;

use super::{overlay, Options};
use anyhow::Result;
use std::fs;

const FILE: &str = "settings-of-a-box";

fn import_with(bytes: impl AsRef<[u8]>, options: &Options) -> Result<String> {
    let directory = tempfile::tempdir()?;
    let file = directory.path().join(FILE);
    fs::write(&file, bytes)?;
    Ok(overlay(&file, options)?.to_string())
}

fn import(bytes: impl AsRef<[u8]>) -> Result<String> {
    import_with(bytes, &Options::default())
}

fn import_file(path: &str) -> Result<String> {
    Ok(overlay(path.as_ref(), &Options::default())?.to_string())
}
