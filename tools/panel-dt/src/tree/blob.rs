// SPDX-License-Identifier: GPL-2.0

//! Reading a `.dtb` file, whose format is chapter 5 of the Devicetree Specification.
//!
//! It has a header, a block with the nodes, and a block with the names of the properties. Every
//! number is a big-endian word of 32 bits. The file may be damaged in any way.

use super::{Nodes, Properties, LARGEST, LONGEST_NAME};
use anyhow::{ensure, Context, Result};
use std::{ffi::CStr, path::PathBuf};

pub const MAGIC: [u8; 4] = [0xd0, 0x0d, 0xfe, 0xed];

/// The version of the format that every tool has written since 2007.
const VERSION: usize = 17;

// Each item in the block of nodes begins with one of these words.
const BEGIN_NODE: usize = 1;
const END_NODE: usize = 2;
const PROPERTY: usize = 3;
const NOTHING: usize = 4;

/// The kernel ignores the nodes that are deeper than this.
const DEEPEST: usize = 64;

/// The bytes that have not been read yet. Each method returns `None` if there are too few.
struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    /// Takes `count` bytes, and the padding up to the next word.
    fn bytes(&mut self, count: usize) -> Option<&'a [u8]> {
        let (padded, rest) = self
            .0
            .split_at_checked(count.checked_next_multiple_of(4)?)?;
        self.0 = rest;
        padded.get(..count)
    }

    fn word(&mut self) -> Option<usize> {
        Some(u32::from_be_bytes(*self.bytes(4)?.first_chunk()?) as usize)
    }

    fn name(&mut self) -> Option<&'a str> {
        let name = name_at_start(self.0)?;
        self.bytes(name.len() + 1).map(|_| name)
    }
}

fn name_at_start(bytes: &[u8]) -> Option<&str> {
    let within_limit = bytes.get(..=LONGEST_NAME).unwrap_or(bytes);
    CStr::from_bytes_until_nul(within_limit).ok()?.to_str().ok()
}

/// Returns the block of nodes and the block of names.
fn blocks(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    let mut header = Reader(bytes);
    let mut words = [0; 10];
    for word in &mut words {
        *word = header.word()?;
    }
    let [_, total_size, nodes, names, _, version, oldest_reader, _, names_size, nodes_size] = words;
    let block = |start, size| bytes.get(..total_size)?.get(start..)?.get(..size);
    let blocks = block(nodes, nodes_size).zip(block(names, names_size));
    blocks.filter(|_| (oldest_reader..=version).contains(&VERSION))
}

fn read_nodes(bytes: &[u8]) -> Option<Nodes> {
    let (items, names) = blocks(bytes)?;
    let (mut items, mut nodes, mut path) = (Reader(items), Nodes::new(), PathBuf::new());
    loop {
        match items.word()? {
            BEGIN_NODE => {
                let name = items.name()?;
                path.push(if nodes.is_empty() { "/" } else { name });
                let is_too_long =
                    path.as_os_str().len() > LONGEST_NAME || path.iter().count() > DEEPEST;
                if name.contains('/') || name == ".." || is_too_long || nodes.contains_key(&path) {
                    return None;
                }
                nodes.insert(path.clone(), Properties::new());
            }
            PROPERTY => {
                let (size, offset) = (items.word()?, items.word()?);
                let (name, value) = (name_at_start(names.get(offset..)?)?, items.bytes(size)?);
                nodes.get_mut(&path)?.insert(name.into(), value.into());
            }
            END_NODE if path.pop() => {}
            END_NODE if !nodes.is_empty() => return Some(nodes),
            NOTHING => {}
            _ => return None,
        }
    }
}

pub fn parse(bytes: &[u8]) -> Result<Nodes> {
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
