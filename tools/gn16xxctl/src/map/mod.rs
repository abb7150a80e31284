// SPDX-License-Identifier: GPL-2.0

//! `gn16xxctl map`. The questions go to standard error, so that standard output is the overlay.

mod answer;
mod borrow;
mod dialogue;
mod keys;
mod leds;

use crate::{log, panel::Panel};
use anyhow::Result;
use borrow::Borrowed;
use dialogue::Dialogue;
use panel_dt::{
    binding::{shared_bus, PINS, SUPPLY},
    board::holders,
    chips::Chip,
    overlay::{Copied, Icon, NodePath, Overlay},
    tree::Node,
};

const NO_KEYMAP: &str = "\
The driver scans the keys only if the node has a keymap. To find them, add this line, which maps
one key, and run `map` again: linux,keymap = <0x00010001>; /* MATRIX_KEY(0, 1, KEY_ESC) */";

/// The properties that the kernel adds to a node, and that of a node which is in use.
const IMPLIED: [&str; 4] = ["linux,phandle", "name", "phandle", "status"];

/// Copies all properties of a node but those that are `replaced`.
fn copy(node: &Node, replaced: &[&str]) -> Result<Vec<Copied>> {
    let mut names = Vec::from_iter(node.properties());
    names.retain(|name| !IMPLIED.contains(name) && !replaced.contains(name));
    names.sort_by_key(|name| *name != "compatible");
    names
        .into_iter()
        .map(|name| Copied::of(node, name))
        .collect()
}

/// Gives an icon all that the panel's node says of the same LED, apart from its name.
fn keep_settings(icon: &mut Icon, panel: &Node) -> Result<()> {
    let is_same = |old: &Node| old.cells("reg") == [icon.led.0, icon.led.1];
    if let Some(old) = panel.at("leds").children().into_iter().find(is_same) {
        icon.copied = copy(&old, &["function", "function-enumerator", "label", "reg"])?;
    }
    Ok(())
}

pub fn run(panel: &Panel) -> Result<Overlay> {
    let node = &panel.node_in_whole_tree()?;
    let borrowed = Borrowed::take(panel)?;
    let dialogue = &mut Dialogue::new();
    let mut overlay = leds::find(&borrowed, dialogue)?;
    for icon in &mut overlay.icons {
        keep_settings(icon, node)?;
    }
    overlay.name = node.name();
    if let Some(bus) = shared_bus(node) {
        overlay.parent = Some(NodePath::of(&bus)?);
        log::note(format!(
            "The panel is on {bus}. Apply the new overlay after the one that has that bus."
        ));
    }

    // The overlay that this one replaces may be what keeps a bus off the pins.
    let rivals = PINS.map(|pin| holders::rivals(node, pin));
    let taken = PINS.map(|pin| holders::pins_in(node, pin)).concat();
    let spare = holders::spare_buses(rivals.iter().flatten(), &taken);
    overlay.disabled = spare.iter().map(NodePath::of).collect::<Result<_>>()?;

    // Whatever goes wrong with the keys, the answers so far are worth printing.
    match panel.event_device() {
        Some(device) => {
            let row_length = Chip::of(node).map_or(8, |chip| chip.key_row_length());
            let keys = &mut overlay.keys;
            if let Err(error) = keys::find(&device, row_length, &borrowed.undo, dialogue, keys) {
                log::note(format!("Some keys may be missing: {error:#}."));
            }
        }
        None if node.cells("linux,keymap").is_empty() => log::note(NO_KEYMAP),
        None => log::note("To find the keys too, run: modprobe evdev"),
    }

    // The answers describe the digits as the user sees them, so they need no turning.
    let mut replaced = vec!["rotation"];
    replaced.extend((!overlay.keys.is_empty()).then_some("linux,keymap"));
    overlay.copied = copy(node, &replaced)?;
    if node.has("pinctrl-0") || node.has(SUPPLY) {
        log::note("If the old overlay also adds a supply or a state of the pin multiplexer, keep that part of it.");
    }
    Ok(overlay)
}
