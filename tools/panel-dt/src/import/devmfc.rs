// SPDX-License-Identifier: GPL-2.0

//! A panel in devmfc's images for TV boxes.
//!
//! Its `segment-mapping` has a byte for each LED, with the grid in the high half and the bit in the
//! low one. The first bytes are a to g and the dot of four digits. The rest are icons without names.

use super::{pins_only, Imported};
use crate::{
    board::Board,
    chips::{Chip, Led},
    overlay::{Digit, Icon, Overlay},
    tree::Node,
};
use anyhow::{ensure, Context, Result};

const MAPPING: &str = "segment-mapping";
const NOT_WIRED: u8 = 0xff;
const DIGITS: usize = 4;
const SEGMENTS: usize = 7;

fn chip_name(node: &Node) -> Option<String> {
    let first = node.strings("compatible").into_iter().next()?;
    first.strip_prefix("devmfc,").map(String::from)
}

pub fn nodes(root: &Node) -> Vec<Node> {
    let mut nodes = root.subtree();
    nodes.retain(|node| chip_name(node).is_some() && node.has("dat-gpios"));
    nodes
}

fn leds(bytes: &[u8]) -> Vec<Led> {
    let wired = bytes.iter().filter(|&&byte| byte != NOT_WIRED);
    wired
        .map(|&byte| ((byte >> 4).into(), (byte & 0xf).into()))
        .collect()
}

fn layout(bytes: &[u8], chip: &Chip) -> Result<Overlay> {
    let (digits, icons) = bytes
        .split_at_checked(DIGITS * (SEGMENTS + 1))
        .with_context(|| {
            format!(
                "it has {} bytes, which is too few for four digits",
                bytes.len()
            )
        })?;
    let mut overlay = Overlay::default();
    let mut used: Vec<Led> = Vec::new();
    for bytes in digits.chunks_exact(SEGMENTS + 1) {
        let (segments, mut dot) = (leds(&bytes[..SEGMENTS]), leds(&bytes[SEGMENTS..]));
        ensure!(segments.len() == SEGMENTS, "a digit lacks a segment");
        for &(grid, bit) in &segments {
            ensure!(
                !used.contains(&(grid, bit)),
                "grid {grid}, bit {bit} is used twice"
            );
            used.push((grid, bit));
        }
        // Some trees give every digit a dot, even on a chip that has no pin for one.
        dot.retain(|led| !used.contains(led) && chip.check_leds(&[*led]).is_ok());
        used.extend(&dot);
        overlay.digits.push(Digit {
            segments,
            dot,
            colon: Vec::new(),
        });
    }
    for led in leds(icons) {
        if !overlay.icons.iter().any(|icon| icon.led == led) {
            overlay.icons.push(Icon::new(led, Vec::new()));
            used.push(led);
        }
    }
    chip.check_leds(&used)?;
    if !overlay.icons.is_empty() {
        log::warn!("Note: the node does not say what its icons mean, or which is the colon. `gn16xxctl map` finds that out.");
    }
    Ok(overlay)
}

pub(super) fn from_node(node: &Node, chip: Option<Chip>, board: &Board) -> Result<Imported> {
    let name = chip_name(node).unwrap_or_default();
    let chip = chip.or(Chip::named(&name));
    let chip = chip.with_context(|| format!("gn16xx does not drive the {name:.40?}"))?;
    let overlay = match node.bytes(MAPPING) {
        [] => Overlay::default(),
        bytes => layout(bytes, &chip).context(MAPPING)?,
    };
    pins_only::with_leds(node, chip, overlay, board)
}
