// SPDX-License-Identifier: GPL-2.0

//! Reading files and directories.

use std::{
    fs::{self, File},
    io::{self, Read},
    path::{Path, PathBuf},
};

/// Returns what is in a directory, in order, or nothing if it is missing.
pub fn entries(directory: impl AsRef<Path>) -> Vec<PathBuf> {
    let entries = fs::read_dir(directory).into_iter().flatten().flatten();
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.path()).collect();
    paths.sort();
    paths
}

pub fn file_name(path: &Path) -> String {
    path.file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .into()
}

/// Reads a file of sysfs, without its newline. One that cannot be read is empty.
pub fn read_value(path: impl AsRef<Path>) -> String {
    fs::read_to_string(path)
        .unwrap_or_default()
        .trim_end()
        .into()
}

/// Returns the choice in brackets, from the value of a file of sysfs that lists several.
pub fn chosen(list: &str) -> Option<String> {
    list.split(['[', ']']).nth(1).map(String::from)
}

/// Reads a file, but stops one byte after `limit`, so that the caller can tell if it is too large.
pub fn read_up_to(path: &Path, limit: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)?
        .take(limit as u64 + 1)
        .read_to_end(&mut bytes)?;
    Ok(bytes)
}
