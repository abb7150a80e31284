// SPDX-License-Identifier: GPL-2.0

//! `gn16xxctl map`. The questions go to standard error, so that standard output is the overlay.

mod answer;
mod keys;
mod leds;

use crate::{
    board::holders,
    chips::Chip,
    overlay::{NodePath, Overlay, Value},
    panel::{self, Panel, PINS},
    tree::Node,
    undo::Undo,
};
use anyhow::{ensure, Result};
use std::io;

/// Asks until `parse` takes the answer. Returns `None` if the user wants to go back.
fn ask<T>(prompt: &str, parse: impl Fn(&str) -> Result<T>) -> Result<Option<T>> {
    loop {
        eprint!("{prompt}\n> ");
        let mut line = String::new();
        ensure!(
            io::stdin().read_line(&mut line)? > 0,
            "the answers ended early"
        );
        if line.trim() == "back" {
            return Ok(None);
        }
        match parse(line.trim()) {
            Ok(answer) => return Ok(Some(answer)),
            Err(error) => eprintln!("Sorry, {error}."),
        }
    }
}

/// Leaves the panel blank and bright, until `undo` puts back what it showed.
fn borrow(panel: &Panel, undo: &Undo) -> Result<()> {
    let mode = panel
        .get("mode")?
        .split(['[', ']'])
        .nth(1)
        .unwrap_or_default()
        .into();
    let mut files = vec![
        ("mode", mode),
        ("raw", panel.get("raw")?),
        ("brightness", panel.get("brightness")?),
    ];
    if panel.has_digits() {
        files.push(("message", panel.get("message")?));
    }
    let restored = panel.clone();
    undo.add(move || {
        files
            .iter()
            .for_each(|(file, value)| _ = restored.set(file, value))
    });

    if panel.has_digits() {
        panel.set("message", "")?;
    }
    panel.set("brightness", &panel.get("max_brightness")?)
}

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
    all.push(reference("vdd-supply"));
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

pub fn run(panel: &Panel) -> Result<Overlay> {
    ensure!(
        !panel.has_icons(),
        "{} has icons, which would light by themselves; start from a node with no `leds` and an empty `digits`",
        panel.name
    );
    let undo = Undo::new(1)?;
    borrow(panel, &undo)?;
    let mut overlay = leds::find(panel)?;
    overlay.name = panel.node.name();
    overlay.properties = properties(&panel.node);
    if let Some(bus) = panel::shared_bus(&panel.node) {
        overlay.parent = NodePath::of(&bus);
        eprintln!("The panel is on {bus}. Apply the new overlay after the one that has that bus.");
    }

    // The overlay that this one replaces may be what keeps a bus off the pins.
    let rivals = PINS
        .iter()
        .flat_map(|pin| holders::rivals(&panel.node, pin));
    let taken = PINS.map(|pin| holders::pins_in(&panel.node, pin)).concat();
    overlay.disabled = rivals
        .filter_map(|holder| holder.spare_bus(&taken))
        .collect();

    // Whatever goes wrong with the keys, the answers so far are worth printing.
    match panel.event_device() {
        Some(device) => {
            let row_length = Chip::of(&panel.node).map_or(8, |chip| chip.key_row_length());
            if let Err(error) = keys::find(&device, row_length, &undo, &mut overlay.keys) {
                eprintln!("Some keys may be missing: {error:#}.");
            }
        }
        None if panel.node.cells("linux,keymap").is_empty() => {
            eprintln!("To find keys too, give the node any keymap, such as linux,keymap = <1>.");
        }
        None => eprintln!("To find the keys too, run: modprobe evdev"),
    }

    let is_kept = |name: &str| overlay.properties.iter().any(|property| property.0 == name);
    for name in panel.node.properties().filter(|name| !is_kept(name)) {
        if !["linux,keymap", "name", "phandle", "status"].contains(&name) {
            eprintln!("Copy `{name}` from the old overlay, if you need it.");
        }
    }
    Ok(overlay)
}
