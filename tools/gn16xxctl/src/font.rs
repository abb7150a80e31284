// SPDX-License-Identifier: GPL-2.0

//! `gn16xxctl font`: the character maps.

use crate::panel::Panel;
use anyhow::{ensure, Context, Result};
use panel_dt::files::read_up_to;
use serde::Deserialize;
use std::{fs, path::PathBuf};

const KERNEL_SEG7: &[u8; 128] = include_bytes!(concat!(env!("OUT_DIR"), "/map_seg7"));
const KERNEL_SEG14: &[u8; 256] = include_bytes!(concat!(env!("OUT_DIR"), "/map_seg14"));

const SIZES: &str = "a font has 128 bytes for seven segments, and 256 for fourteen";

/// On seven segments, the kernel draws these capitals as a digit or as another letter.
const CLEARER_IN_LOWER_CASE: &[u8] = b"BDKNOQRY";

/// It does that to these in both cases, so they get shapes of their own, as lists of segments.
const NEW_SHAPES: [(u8, &str); 3] = [(b'G', "acdef"), (b'g', "acdef"), (b'I', "ef")];

#[derive(Clone, Deserialize)]
#[serde(try_from = "PathBuf")]
pub enum Font {
    Kernel,
    Readable,
    Own(Vec<u8>),
}

impl TryFrom<PathBuf> for Font {
    type Error = String;

    fn try_from(name: PathBuf) -> Result<Self, String> {
        match name.to_str() {
            Some("kernel") => Ok(Self::Kernel),
            Some("readable") => Ok(Self::Readable),
            _ => match read_up_to(&name, KERNEL_SEG14.len()) {
                Ok(map) if [KERNEL_SEG7.len(), KERNEL_SEG14.len()].contains(&map.len()) => {
                    Ok(Self::Own(map))
                }
                Ok(_) => Err(format!("{} has the wrong size: {SIZES}", name.display())),
                Err(error) => Err(format!(
                    "a font is `kernel`, `readable` or a file, and {} cannot be read: {error}",
                    name.display()
                )),
            },
        }
    }
}

fn readable_seg7() -> Vec<u8> {
    let mut map = KERNEL_SEG7.to_vec();
    for &letter in CLEARER_IN_LOWER_CASE {
        map[usize::from(letter)] = map[usize::from(letter.to_ascii_lowercase())];
    }
    for (letter, segments) in NEW_SHAPES {
        map[usize::from(letter)] = segments.bytes().map(|segment| 1 << (segment - b'a')).sum();
    }
    map
}

impl Font {
    /// Fails if the font is for the other kind of digit.
    pub fn map_for(&self, panel: &Panel) -> Result<Map> {
        ensure!(panel.has_digits(), "{} has no digits", panel.name);
        let is_seven = panel.path("map_seg7").exists();
        let (file, segments, kernel): (&str, &str, &[u8]) = match is_seven {
            true => ("map_seg7", "seven", KERNEL_SEG7),
            false => ("map_seg14", "fourteen", KERNEL_SEG14),
        };
        let bytes = match self {
            Self::Readable if is_seven => readable_seg7(),
            // On fourteen segments, each letter already has a shape of its own.
            Self::Kernel | Self::Readable => kernel.into(),
            Self::Own(map) => map.clone(),
        };
        ensure!(
            bytes.len() == kernel.len(),
            "{} has digits of {segments} segments: {SIZES}",
            panel.name
        );
        let path = panel.path(file);
        Ok(Map { path, bytes })
    }
}

/// A character map that suits a panel.
pub struct Map {
    path: PathBuf,
    bytes: Vec<u8>,
}

impl Map {
    pub fn load(&self) -> Result<()> {
        fs::write(&self.path, &self.bytes)
            .with_context(|| format!("writing {}", self.path.display()))
    }
}
