// SPDX-License-Identifier: GPL-2.0

//! A node that names a panel's pins, and says nothing of its LEDs, as those of Android do.

use super::{openvfd, Imported};
use crate::{
    board::{holders, Board},
    chips::Chip,
    overlay::{
        Overlay, PanelName, GPIO_ACTIVE_HIGH, GPIO_ACTIVE_LOW, GPIO_OPEN_DRAIN, GPIO_PULL_UP,
    },
    tree::Node,
};
use anyhow::{Context, Result};

/// The word that is in the name of each pin's property, that pin's property in the overlay, and its
/// polarity.
const PINS: [(&str, &str, u32); 3] = [
    ("clk", "clk-gpios", GPIO_ACTIVE_HIGH),
    ("dat", "dio-gpios", GPIO_ACTIVE_HIGH),
    ("stb", "stb-gpios", GPIO_ACTIVE_LOW),
];

/// Each maker has its own names, such as `fd628_gpio_clk`, `leds_clk` and `clk_pin`.
fn specifier(node: &Node, word: &str) -> Option<holders::Specifier> {
    let mut names = node.properties();
    let name = names.find(|name| name.split(['_', '-']).any(|part| part == word))?;
    holders::specifiers(node, name).into_iter().next()?
}

pub fn is_one(node: &Node) -> bool {
    let is_android = |compatible: &String| {
        let name = compatible.rsplit(',').next().unwrap_or_default();
        name.starts_with("fd6") && name.ends_with("_dev")
    };
    let is_known = openvfd::is_openvfd(node) || node.strings("compatible").iter().any(is_android);
    is_known && !openvfd::has_layout(node) && specifier(node, "clk").is_some()
}

pub fn nodes(root: &Node) -> Vec<Node> {
    let mut nodes = root.subtree();
    nodes.retain(is_one);
    nodes
}

/// Returns a panel with the node's pins, and with the LEDs of `overlay`.
pub(super) fn with_leds(
    node: &Node,
    chip: Chip,
    overlay: Overlay,
    board: &Board,
) -> Result<Imported> {
    let mut pins = Vec::new();
    for (word, property, polarity) in PINS.into_iter().take(2 + usize::from(chip.has_stb)) {
        let specifier = specifier(node, word).with_context(|| {
            let (chip, line) = (chip.name(), word.to_uppercase());
            format!("the {chip} has the pin {line}, and the node names none")
        })?;
        // The last cell of Allwinner's own kernels is no flags.
        let flags = if specifier.cells.len() <= 2 {
            specifier.flags
        } else {
            0
        };
        let kept = flags & (GPIO_OPEN_DRAIN | GPIO_PULL_UP);
        pins.push((property, board.same_pin(&specifier)?, polarity | kept));
    }
    if overlay.digits.is_empty() {
        log::warn!("The overlay has the pins, and no digits. Apply it, and then `gn16xxctl map` finds the LEDs.");
    }
    Ok(Imported {
        chip,
        label: PanelName::default().to_string(),
        pins,
        overlay,
        replaced: vec![node.clone()],
    })
}

pub(super) fn from_node(node: &Node, chip: Option<Chip>, board: &Board) -> Result<Imported> {
    let chip = chip.with_context(|| {
        format!(
            "the node has only pins; import the box's vfd.conf instead, or read the name on the chip \
             and give it with --chip{}",
            match specifier(node, "stb") {
                None => ". It has no STB pin, so the chip is not an FD628, and may be an FD650",
                Some(_) => "",
            }
        )
    })?;
    with_leds(node, chip, Overlay::default(), board)
}
