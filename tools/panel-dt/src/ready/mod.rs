// SPDX-License-Identifier: GPL-2.0

//! The ready overlays, on the user's pins. Their sources in `dt-bindings/overlays` are built in.

mod macros;
mod source;
#[cfg(test)]
mod tests;

use crate::{
    binding::PINS,
    board::{Board, Pin},
    overlay::{Digit, Icon, Key, Led, Overlay, PanelName, Value, GPIO_FLAGS},
};
use anyhow::{bail, ensure, Context, Result};
use source::{Block, Property};

/// The name and the source of each overlay.
const SOURCES: &[(&str, &str)] = &include!(concat!(env!("OUT_DIR"), "/overlays.rs"));

pub fn names() -> impl Iterator<Item = &'static str> {
    SOURCES.iter().map(|(name, _)| *name)
}

/// Returns the source of an overlay, which needs the C preprocessor.
pub fn source(name: &str) -> Option<&'static str> {
    Some(SOURCES.iter().find(|source| source.0 == name)?.1)
}

/// The pins of CLK, DIO and STB, as the board's pinout calls them.
pub type PinNames<'a> = [Option<&'a str>; 3];

/// What the user can set in a ready overlay, apart from its pins.
#[derive(Default)]
pub struct Settings {
    pub label: PanelName,
    pub brightness: Option<u32>,
    pub clock_hz: Option<u32>,
    pub rotation: Option<u32>,
    pub autorepeat: bool,
}

impl Settings {
    fn apply_to(&self, overlay: &mut Overlay) {
        overlay.name = self.label.node_name();
        let label = Value::Strings(vec![self.label.to_string()]);
        overlay.properties.insert(1, ("label", label));

        for (name, number) in [
            ("default-brightness", self.brightness),
            ("clock-frequency", self.clock_hz),
            ("rotation", self.rotation),
        ] {
            let value = number.map(|number| (name, Value::Cells(None, vec![number])));
            overlay.properties.extend(value);
        }
        if self.autorepeat {
            overlay.properties.push(("autorepeat", Value::Flag));
        }
    }
}

/// Removes a property from a node, and returns its cells.
fn take_cells(block: &mut Block, name: &str) -> Vec<u32> {
    let position = block.properties.iter().position(|found| found.name == name);
    match position.map(|n| block.properties.remove(n).value) {
        Some(Value::Cells(_, cells)) => cells,
        _ => Vec::new(),
    }
}

fn take_leds(block: &mut Block, name: &str) -> Vec<Led> {
    let cells = take_cells(block, name);
    cells
        .chunks_exact(2)
        .map(|pair| (pair[0], pair[1]))
        .collect()
}

fn digit(mut block: Block) -> (Vec<u32>, Digit) {
    let digit = Digit {
        segments: take_leds(&mut block, "segments"),
        dot: take_leds(&mut block, "dot-segments"),
        colon: take_leds(&mut block, "colon-segments"),
    };
    (take_cells(&mut block, "reg"), digit)
}

fn icon(mut block: Block) -> Result<Icon> {
    let led = take_leds(&mut block, "reg")
        .pop()
        .context("an icon has no reg")?;
    let properties = block
        .properties
        .into_iter()
        .map(|p| (p.name, p.value))
        .collect();
    Ok(Icon::new(led, properties))
}

fn parse(text: &'static str) -> Result<Overlay> {
    let (heading, mut panel) = source::parse(text)?;
    let mut overlay = Overlay {
        heading,
        keys: take_cells(&mut panel, "linux,keymap")
            .into_iter()
            .map(Key::of_entry)
            .collect(),
        is_standard_panel: panel.children.is_empty(),
        ..Overlay::default()
    };
    for Property {
        name,
        value,
        comment,
    } in panel.properties
    {
        overlay.properties.push((name, value));
        overlay
            .comments
            .extend(comment.map(|text| (name, text.into())));
    }
    for (name, list) in panel.children {
        let blocks = list.children.into_iter().map(|(_, block)| block);
        if name == "digits" {
            let mut digits: Vec<_> = blocks.map(digit).collect();
            digits.sort_by(|a, b| a.0.cmp(&b.0));
            overlay.digits = digits.into_iter().map(|(_, digit)| digit).collect();
        } else {
            overlay.icons = blocks.map(icon).collect::<Result<_>>()?;
        }
    }
    Ok(overlay)
}

/// Returns each pin with the name of its property.
fn look_up(names: PinNames<'_>, board: &Board) -> Result<Vec<(&'static str, Pin)>> {
    let mut pins: Vec<(&str, Pin)> = Vec::new();
    for (property, text) in PINS.into_iter().zip(names) {
        let Some(text) = text else { continue };
        let given = format!("--{} {text:.40?}", property.trim_end_matches("-gpios"));
        let pin = board.pin(text).context(given.clone())?;
        ensure!(
            pins.iter().all(|(_, other)| *other != pin),
            "{given}: this pin is given twice"
        );
        pins.push((property, pin));
    }
    Ok(pins)
}

pub fn overlay(
    name: &str,
    pins: PinNames<'_>,
    settings: &Settings,
    board: &Board,
) -> Result<Overlay> {
    let mut overlay = parse(source(name).context("there is no such overlay")?)?;
    let has_stb = overlay
        .properties
        .iter()
        .any(|(name, _)| *name == "stb-gpios");
    match (has_stb, pins) {
        (true, [_, _, None]) => bail!("{name} has three wires; give the pin of STB with --stb"),
        (false, [_, _, Some(_)]) => bail!("{name} has two wires; leave out --stb"),
        _ => {}
    }

    ensure!(
        !settings.autorepeat || !overlay.keys.is_empty(),
        "{name} has no keys; leave out --autorepeat"
    );

    let pins = look_up(pins, board)?;
    for (property, value) in &mut overlay.properties {
        let pin = pins.iter().find(|(name, _)| name == property);
        if let (Some((_, pin)), Value::Cells(_, cells)) = (pin, &value) {
            let flag = GPIO_FLAGS.iter().find(|flag| cells.last() == Some(&flag.1));
            let &(flag_name, flags) = flag.context("a pin has unknown flags")?;
            *value = pin.with_flags(flags)?;
            overlay.comments.insert(property, flag_name.into());
        }
    }
    settings.apply_to(&mut overlay);
    overlay.disabled = board.make_room(&settings.label, &pins, &Default::default())?;
    Ok(overlay)
}
