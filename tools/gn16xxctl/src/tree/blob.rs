// SPDX-License-Identifier: GPL-2.0

//! Reading a `.dtb` file.

use super::{Properties, Tree, LARGEST, LONGEST_NAME};
use anyhow::{ensure, Context, Result};
use dtb::{Reader, StructItem};
use std::path::PathBuf;

pub const MAGIC: [u8; 4] = [0xd0, 0x0d, 0xfe, 0xed];

/// The kernel ignores the nodes that are deeper than this.
const DEEPEST: usize = 64;

fn read_nodes(bytes: &[u8]) -> Option<Tree> {
    // The reader wants the tree without any padding after it, at an address that is a multiple of 8.
    let total_size = u32::from_be_bytes(*bytes.get(MAGIC.len()..)?.first_chunk()?);
    let bytes = bytes.get(..total_size as usize)?;
    let mut buffer = vec![0; bytes.len() + size_of::<u64>()];
    let start = buffer.as_ptr().align_offset(size_of::<u64>());
    let aligned = buffer.get_mut(start..start + bytes.len())?;
    aligned.copy_from_slice(bytes);

    let (mut tree, mut path) = (Tree::new(), PathBuf::new());
    for item in Reader::read(aligned).ok()?.struct_items() {
        match item {
            StructItem::BeginNode { name } => {
                path.push(if tree.is_empty() { "/" } else { name });
                let is_too_long =
                    path.as_os_str().len() > LONGEST_NAME || path.iter().count() > DEEPEST;
                if name.contains('/') || name == ".." || is_too_long || tree.contains_key(&path) {
                    return None;
                }
                tree.insert(path.clone(), Properties::new());
            }
            StructItem::Property { name, .. } if name.len() > LONGEST_NAME => return None,
            StructItem::Property { name, value } => {
                tree.get_mut(&path)?.insert(name.into(), value.into());
            }
            StructItem::EndNode if path.pop() => {}
            StructItem::EndNode => return Some(tree).filter(|tree| !tree.is_empty()),
        }
    }
    None
}

pub fn parse(bytes: &[u8]) -> Result<Tree> {
    ensure!(
        bytes.starts_with(&MAGIC),
        "this is not a compiled devicetree; give the board's .dtb file"
    );
    ensure!(
        bytes.len() <= LARGEST,
        "the file is over 4 MiB, which is too large for a devicetree"
    );
    read_nodes(bytes)
        .context("the devicetree is damaged or cut short, or has a name or path of over 512 bytes")
}
