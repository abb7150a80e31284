// SPDX-License-Identifier: GPL-2.0

//! Finding the nodes that use a pin.

use super::soc;
use crate::{overlay::NodePath, panel::is_panel, tree::Node};
use std::{fmt, iter};

/// The names that `spi-gpio` had for its pins before they ended in `-gpios`.
const OLD_SPI_PINS: [&str; 3] = ["gpio-sck", "gpio-miso", "gpio-mosi"];

/// A node, and the property through which it uses a pin.
pub struct Holder {
    pub node: Node,
    pub property: String,
}

impl Holder {
    /// Returns the node's path if it is a bus on GPIO pins that nothing needs once a new panel has
    /// the pins `taken`. Some boards' trees have such a bus for the sake of another driver.
    pub fn spare_bus(&self, taken: &[(Node, Vec<u32>)]) -> Option<NodePath> {
        let Self { node, .. } = self;
        let is_bus = node.is_compatible("i2c-gpio") || node.is_compatible("spi-gpio");

        // A panel on the bus is the one being replaced only if it loses all of its pins.
        let properties = node.properties().filter(|name| names_gpios(name));
        let mut pins = properties.flat_map(|name| pins_in(node, name));
        let is_taken_over = pins.all(|pin| taken.contains(&pin));
        let needs_bus = |child: &Node| child.is_enabled() && !(is_panel(child) && is_taken_over);

        let is_spare = is_bus && !node.children().iter().any(needs_bus) && !is_borrowed(node);
        NodePath::of(node).filter(|_| is_spare)
    }
}

/// Whether an enabled node elsewhere in the tree works through `bus`, as a network module's cage
/// or a multiplexer does.
pub fn is_borrowed(bus: &Node) -> bool {
    let names_bus = |node: &Node, property: &str| {
        (property.ends_with("i2c-bus") || property == "i2c-parent")
            && (node.cells(property).into_iter()).any(|cell| Some(cell) == bus.number("phandle"))
    };
    let nodes = bus.at("/").subtree();
    nodes
        .iter()
        .any(|node| node.is_enabled() && node.properties().any(|name| names_bus(node, name)))
}

impl fmt::Display for Holder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} ({})", self.node, self.property)
    }
}

/// One entry of a `-gpios` property.
pub struct Specifier {
    pub controller: Node,
    /// What comes between the controller and the flags.
    pub cells: Vec<u32>,
    pub flags: u32,
}

/// Returns the entries of a `-gpios` property. A 0 in the tree leaves a place empty.
pub fn specifiers(node: &Node, property: &str) -> Vec<Option<Specifier>> {
    let mut all = node.cells(property).into_iter();
    let next_entry = || {
        let controller = match all.next()? {
            0 => return Some(None),
            phandle => node.with_phandle(phandle)?,
        };
        let count = controller.number("#gpio-cells")? as usize;
        let mut cells: Vec<u32> = all.by_ref().take(count).collect();
        let flags = cells.pop().filter(|_| cells.len() + 1 == count)?;
        Some(Some(Specifier {
            controller,
            cells,
            flags,
        }))
    };
    iter::from_fn(next_entry).collect()
}

/// Returns the controller of each pin in a `-gpios` property, and its cells without the flags.
pub fn pins_in(node: &Node, property: &str) -> Vec<(Node, Vec<u32>)> {
    let entries = specifiers(node, property).into_iter().flatten();
    entries
        .map(|entry| (entry.controller, entry.cells))
        .collect()
}

fn names_gpios(property: &str) -> bool {
    let is_count = property.ends_with("nr-gpios");
    let last_word = property.rsplit(['-', ',']).next();
    matches!(last_word, Some("gpio" | "gpios")) && !is_count || OLD_SPI_PINS.contains(&property)
}

/// Whether a node that configures the pin multiplexer lists this pin.
///
/// Those of Amlogic list functions, whose pins only the kernel knows.
fn configures(setting: &Node, controller: &Node, pin: &[u32]) -> bool {
    let is_listed = |name: String| setting.strings("pins").contains(&name);
    match *pin {
        [bank, number] if controller.contains(setting) => {
            let letter = bank.saturating_add(soc::first_allwinner_bank(controller).into());
            char::from_u32(letter).is_some_and(|letter| is_listed(format!("P{letter}{number}")))
        }
        [number] if controller.contains(setting) => {
            setting.cells("brcm,pins").contains(&number) || is_listed(format!("gpio{number}"))
        }
        // Each entry has a bank, a pin, a function and the pin's electrical settings.
        [number] => setting.cells("rockchip,pins").chunks_exact(4).any(|entry| {
            entry[1] == number && soc::rockchip(setting, entry[0]).as_ref() == Some(controller)
        }),
        _ => false,
    }
}

fn uses(node: &Node, property: &str, controller: &Node, pin: &[u32]) -> bool {
    match property {
        // A hog is a child of the controller, so it leaves out the phandle.
        "gpios" if node.has("gpio-hog") => {
            let cells = node.cells(property);
            let mut entries = cells.chunks(pin.len() + 1);
            controller.contains(node) && entries.any(|entry| entry.starts_with(pin))
        }
        "pinctrl-0" => {
            let states = node.cells(property).into_iter();
            states
                .filter_map(|phandle| node.with_phandle(phandle))
                .flat_map(|state| state.subtree())
                .any(|setting| configures(&setting, controller, pin))
        }
        _ if names_gpios(property) => pins_in(node, property)
            .iter()
            .any(|(other, cells)| other == controller && cells == pin),
        _ => false,
    }
}

/// Returns the nodes that use a pin, as a GPIO or for another function, or would if enabled.
pub fn of(controller: &Node, pin: &[u32]) -> Vec<Holder> {
    let mut holders = Vec::new();
    for node in controller.at("/").subtree() {
        let properties = node.properties();
        for property in properties.filter(|property| uses(&node, property, controller, pin)) {
            holders.push(Holder {
                node: node.clone(),
                property: property.into(),
            });
        }
    }
    holders
}

/// Returns what else names the pins that are in a node's property.
pub fn rivals(node: &Node, property: &str) -> Vec<Holder> {
    pins_in(node, property)
        .iter()
        .flat_map(|(controller, pin)| of(controller, pin))
        .filter(|holder| holder.node != *node || holder.property != property)
        .collect()
}
