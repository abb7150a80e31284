// SPDX-License-Identifier: GPL-2.0

//! Reading a `.dtb` file, in the format of chapter 5 of the Devicetree Specification.
//!
//! The crates for this either panic on a damaged file or need a newer rustc than Debian's.

use super::Tree;
use anyhow::{ensure, Context, Result};
use std::{
    ffi::CStr,
    fs::File,
    io::Read,
    path::{Path, PathBuf},
};

const MAGIC: [u8; 4] = [0xd0, 0x0d, 0xfe, 0xed];

/// The tokens of the block that describes the nodes.
const BEGIN_NODE: usize = 1;
const END_NODE: usize = 2;
const PROPERTY: usize = 3;
const NOTHING: usize = 4;

/// Linux on arm64 accepts 2 MiB, and a bootloader may have added padding.
const LARGEST: usize = 4 << 20;

/// No real name or path comes near this. It keeps a small file from filling the memory.
const LONGEST_NAME: usize = 512;

/// The bytes that are still to be read. Each item is padded to a multiple of four bytes.
struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    fn bytes(&mut self, count: usize) -> Option<&'a [u8]> {
        let bytes = self.0.get(..count)?;
        self.0 = self.0.get(count.next_multiple_of(4)..).unwrap_or_default();
        Some(bytes)
    }

    fn number(&mut self) -> Option<usize> {
        Some(u32::from_be_bytes(self.bytes(4)?.try_into().ok()?) as usize)
    }

    fn name(&mut self) -> Option<&'a str> {
        let name = CStr::from_bytes_until_nul(self.0).ok()?.to_str().ok()?;
        self.bytes(name.len() + 1)?;
        (name.len() <= LONGEST_NAME).then_some(name)
    }
}

fn parse(bytes: &[u8]) -> Option<Tree> {
    let mut header = Reader(bytes.get(MAGIC.len()..)?);
    let bytes = bytes.get(..header.number()?)?;
    let mut nodes = Reader(bytes.get(header.number()?..)?);
    let property_names = bytes.get(header.number()?..)?;

    let (mut tree, mut path) = (Tree::new(), PathBuf::from("/"));
    loop {
        match nodes.number()? {
            BEGIN_NODE => {
                let name = nodes.name()?;
                path.push(name);
                let is_duplicate = tree.insert(path.clone(), Default::default()).is_some();
                if is_duplicate || name.contains('/') || path.as_os_str().len() > LONGEST_NAME {
                    return None;
                }
            }
            END_NODE => {
                if !path.pop() {
                    return Some(tree);
                }
            }
            PROPERTY => {
                let length = nodes.number()?;
                let name = Reader(property_names.get(nodes.number()?..)?).name()?;
                let value = nodes.bytes(length)?;
                tree.get_mut(&path)?.insert(name.into(), value.into());
            }
            NOTHING => {}
            _ => return None,
        }
    }
}

pub fn read(file: &Path) -> Result<Tree> {
    let mut bytes = Vec::new();
    File::open(file)?
        .take(LARGEST as u64 + 1)
        .read_to_end(&mut bytes)?;
    ensure!(
        bytes.starts_with(&MAGIC),
        "this is not a compiled devicetree; give the board's .dtb file"
    );
    ensure!(
        bytes.len() <= LARGEST,
        "the file is over 4 MiB, which is too large for a devicetree"
    );
    parse(&bytes)
        .context("the devicetree is damaged or cut short, or has a name or path of over 512 bytes")
}
