// SPDX-License-Identifier: GPL-2.0

//! Reading a tree in the form of `/proc/device-tree`: a directory for each node, and a file for
//! each property.

use super::{Properties, Tree, LARGEST, LONGEST_NAME};
use crate::files::{entries, file_name, read_up_to};
use anyhow::{ensure, Result};
use std::path::{Path, PathBuf};

/// What a node or a property takes in a `.dtb` file, apart from its name and its value.
const OVERHEAD: usize = 12;

pub fn read(root: &Path) -> Result<Tree> {
    ensure!(
        root.join("compatible").is_file() || root.join("#address-cells").is_file(),
        "this directory is not a devicetree such as /proc/device-tree"
    );
    let (mut tree, mut size) = (Tree::new(), 0);
    let mut pending = vec![(PathBuf::from("/"), root.to_owned())];

    while let Some((path, directory)) = pending.pop() {
        let mut properties = Properties::new();
        for entry in entries(&directory) {
            let (name, kind) = (file_name(&entry), entry.symlink_metadata()?);
            size += OVERHEAD;
            if kind.is_dir() {
                pending.push((path.join(name), entry));
            } else if kind.is_file() {
                // Only root may read the few properties that hold secrets.
                if let Ok(value) = read_up_to(&entry, LARGEST) {
                    size += value.len();
                    properties.insert(name, value);
                }
            }
            ensure!(
                size <= LARGEST && path.as_os_str().len() <= LONGEST_NAME,
                "the directory holds over 4 MiB, or a path of over 512 bytes, which no devicetree does"
            );
        }
        tree.insert(path, properties);
    }
    Ok(tree)
}
