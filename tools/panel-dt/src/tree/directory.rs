// SPDX-License-Identifier: GPL-2.0

//! Reading a tree in the form of `/proc/device-tree`: a directory for each node, and a file for
//! each property.

use super::{Nodes, Properties, LARGEST, LONGEST_NAME};
use crate::files::read_up_to;
use anyhow::{ensure, Result};
use std::{
    fs,
    path::{Path, PathBuf},
};

/// What a node or a property takes in a `.dtb` file, apart from its name and its value.
const OVERHEAD: usize = 12;

/// Leaves out the properties whose names are not wanted.
pub fn read(directory: &Path, is_wanted: impl Fn(&str) -> bool) -> Result<Nodes> {
    ensure!(
        directory.join("compatible").is_file() || directory.join("#address-cells").is_file(),
        "this directory is not a devicetree such as /proc/device-tree"
    );
    let (mut nodes, mut size) = (Nodes::new(), 0);
    let mut pending = vec![(PathBuf::from("/"), directory.to_owned())];

    while let Some((path, directory)) = pending.pop() {
        let mut properties = Properties::new();
        for entry in fs::read_dir(directory).into_iter().flatten().flatten() {
            let (name, kind) = (entry.file_name(), entry.file_type()?);
            size += OVERHEAD;
            if kind.is_dir() {
                pending.push((path.join(name), entry.path()));
            } else if kind.is_file() && is_wanted(&name.to_string_lossy()) {
                // Only root may read the few properties that hold secrets.
                if let Ok(value) = read_up_to(&entry.path(), LARGEST) {
                    size += value.len();
                    properties.insert(name.to_string_lossy().into(), value);
                }
            }
            ensure!(
                size <= LARGEST && path.as_os_str().len() <= LONGEST_NAME,
                "the directory holds over 4 MiB, or a path of over 512 bytes, which no devicetree does"
            );
        }
        nodes.insert(path, properties);
    }
    Ok(nodes)
}
