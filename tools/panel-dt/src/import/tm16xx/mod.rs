// SPDX-License-Identifier: GPL-2.0

//! A panel of the tm16xx driver, or of the tm1628 driver before it.
//!
//! Its node is the child of an `spi-gpio` node or of an I2C bus, which has the pins.

mod bus;
mod layout;

use super::Imported;
use crate::{
    binding::{is_panel, shared_bus},
    board::Board,
    chips::{Chip, HBS658},
    overlay::{Key, PanelName, Value},
    tree::Node,
};
use anyhow::{Context, Result};

/// The limits of gn16xx's binding.
const LONGEST_POLL_MS: u32 = 60_000;
const HIGHEST_KEY_CODE: u16 = 0x2ff;

/// Returns the nodes of these chips that are not written for gn16xx.
pub fn nodes(root: &Node) -> Vec<Node> {
    let mut nodes = root.subtree();
    nodes.retain(|node| is_panel(node) && !node.has("clk-gpios") && shared_bus(node).is_none());
    nodes
}

/// Only the first compatible counts, since tm16xx's trees have second ones that do not fit.
fn chip(node: &Node) -> Result<Chip> {
    let first = node
        .strings("compatible")
        .into_iter()
        .next()
        .unwrap_or_default();
    // Earlier versions of tm16xx had other vendor prefixes.
    let chip = match first.split_once(',') {
        Some(("icore", name)) => Chip::with_compatible(&format!("wxicore,{name}")),
        Some(("hbs", "hbs658")) => Some(HBS658),
        _ => Chip::with_compatible(&first),
    };
    chip.with_context(|| format!("gn16xx does not drive the {first:.40?}"))
}

fn keys(node: &Node, chip: &Chip) -> Vec<Key> {
    let mut keys: Vec<Key> = Vec::new();
    for entry in node.cells("linux,keymap") {
        let key = Key::of_entry(entry);
        let (row, column, code) = (key.row, key.column, key.code.0);
        // In the kernel's keymaps, a later entry replaces an earlier one.
        keys.retain(|key| (key.row, key.column) != (row, column));
        if chip.has_key(row, column) && code <= HIGHEST_KEY_CODE {
            keys.push(key);
        } else {
            let name = chip.name();
            log::warn!("Warning: gn16xx cannot report row {row}, column {column} of the {name} as key {code}, so that is left out.");
        }
    }
    keys
}

/// Returns the properties that mean the same to both drivers.
fn settings(node: &Node, chip: &Chip) -> Vec<(&'static str, Value)> {
    let number = |name, least, most| Some((name, node.number(name)?.clamp(least, most)));
    let max = number("max-brightness", 1, chip.max_brightness);
    let brightest = max.map_or(chip.max_brightness, |(_, max)| max);
    let numbers = [
        max,
        number("default-brightness", 0, brightest),
        number("poll-interval", 1, LONGEST_POLL_MS),
    ];

    let cells = |(name, number)| (name, Value::Cells(None, vec![number]));
    let mut properties: Vec<_> = numbers.into_iter().flatten().map(cells).collect();
    properties.extend(
        node.has("autorepeat")
            .then_some(("autorepeat", Value::Flag)),
    );
    properties
}

/// Returns the node's label, if the driver would take it.
fn label(node: &Node) -> Option<String> {
    let label = node.strings("label").into_iter().next()?;
    let is_usable = (1..64).contains(&label.len())
        && !matches!(label.as_str(), "." | "..")
        && !label.contains(|c: char| c == '/' || c.is_control());
    if !is_usable {
        log::warn!("Warning: the label {label:.40?} cannot name a directory, so it is left out.");
    }
    is_usable.then_some(label)
}

pub(super) fn from_node(node: &Node, given: Option<Chip>, board: &Board) -> Result<Imported> {
    let chip = given.map_or_else(|| chip(node), Ok)?;
    let bus = bus::read(node, &chip, board)?;
    let mut overlay = layout::read(node, &chip)?;
    overlay.keys = keys(node, &chip);
    let frequency = bus.clock_hz.map(|hz| Value::Cells(None, vec![hz]));
    overlay
        .properties
        .extend(frequency.map(|value| ("clock-frequency", value)));
    overlay.properties.extend(settings(node, &chip));

    Ok(Imported {
        chip,
        label: label(node).unwrap_or(PanelName::default().to_string()),
        pins: bus.pins,
        overlay,
        replaced: vec![bus.node],
    })
}
