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
    overlay::{Icon, NodePath, Overlay, Value},
    tree::Node,
};

const NO_KEYMAP: &str = "\
The driver scans the keys only if the node has a keymap. To find them, add this line, which maps
one key, and run `map` again: linux,keymap = <0x00010001>; /* MATRIX_KEY(0, 1, KEY_ESC) */";

/// Returns the properties of the panel's node that are not about its wiring.
fn properties(node: &Node) -> Vec<(&'static str, Value)> {
    let strings = |name| (name, Value::Strings(node.strings(name)));
    let numbers = |name| (name, Value::Cells(None, node.cells(name)));
    let reference = |name| {
        let cells = node.cells(name);
        let value = cells.split_first().and_then(|(&phandle, rest)| {
            Value::reference(&node.with_phandle(phandle)?, rest.into())
        });
        value.map_or_else(|| numbers(name), |value| (name, value))
    };

    let mut all = Vec::from(["compatible", "label"].map(strings));
    all.extend(PINS.map(reference));
    all.push(reference(SUPPLY));
    all.extend(
        [
            "reg",
            "clock-frequency",
            "max-brightness",
            "default-brightness",
        ]
        .map(numbers),
    );
    all.retain(|(name, _)| node.has(name));
    all
}

/// Gives an icon the color and the defaults that the panel's node has for the same LED.
fn keep_settings(icon: &mut Icon, panel: &Node) {
    let is_same = |old: &Node| old.cells("reg") == [icon.led.0, icon.led.1];
    let Some(old) = panel.at("leds").children().into_iter().find(is_same) else {
        return;
    };
    let numbers = |name| (name, Value::Cells(None, old.cells(name)));
    let strings = |name| (name, Value::Strings(old.strings(name)));
    let mut settings = vec![("retain-state-shutdown", Value::Flag)];
    settings.extend(["color", "led-pattern", "max-brightness"].map(numbers));
    settings.extend(["default-state", "linux,default-trigger"].map(strings));
    if old.has("trigger-sources") {
        log::note(format!(
            "Copy `trigger-sources` from {old}, if you need it."
        ));
    }
    settings.retain(|(name, _)| old.has(name));
    icon.properties.extend(settings);
}

pub fn run(panel: &Panel) -> Result<Overlay> {
    let node = &panel.node_in_whole_tree()?;
    let borrowed = Borrowed::take(panel)?;
    let dialogue = &mut Dialogue::new();
    let mut overlay = leds::find(&borrowed, dialogue)?;
    for icon in &mut overlay.icons {
        keep_settings(icon, node);
    }
    overlay.name = node.name();
    overlay.properties = properties(node);
    if let Some(bus) = shared_bus(node) {
        overlay.parent = NodePath::of(&bus);
        log::note(format!(
            "The panel is on {bus}. Apply the new overlay after the one that has that bus."
        ));
    }

    // The overlay that this one replaces may be what keeps a bus off the pins.
    let rivals = PINS.map(|pin| holders::rivals(node, pin));
    let taken = PINS.map(|pin| holders::pins_in(node, pin)).concat();
    let spare = holders::spare_buses(rivals.iter().flatten(), &taken);
    overlay.disabled = spare.iter().filter_map(NodePath::of).collect();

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

    // A keymap with one key is there only for the sake of this command.
    let is_keymap_kept = !overlay.keys.is_empty() || node.cells("linux,keymap").len() == 1;
    let is_kept = |name: &str| match name {
        "linux,keymap" => is_keymap_kept,
        "name" | "phandle" | "status" => true,
        _ => overlay.properties.iter().any(|property| property.0 == name),
    };
    for name in node.properties().filter(|name| !is_kept(name)) {
        log::note(format!(
            "Copy `{name}` from the old overlay, if you need it."
        ));
    }
    Ok(overlay)
}
