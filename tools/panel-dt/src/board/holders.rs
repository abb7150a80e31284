// SPDX-License-Identifier: GPL-2.0

//! Finding the nodes that use a pin.

use super::multiplexer;
use crate::{binding::is_panel, tree::Node};
use std::{collections::BTreeSet, fmt, iter};

/// The names that `spi-gpio` had for its pins before they ended in `-gpios`.
const OLD_SPI_PINS: [&str; 3] = ["gpio-sck", "gpio-miso", "gpio-mosi"];

/// A node, and the property through which it uses a pin.
pub struct Holder {
    pub node: Node,
    pub property: String,
}

/// Returns those of `holders` that are buses on GPIO pins which nothing needs once a new panel has the
/// pins `taken`. Some boards' trees have such a bus for the sake of another driver.
pub fn spare_buses<'a>(
    holders: impl IntoIterator<Item = &'a Holder>,
    taken: &[(Node, Vec<u32>)],
) -> BTreeSet<Node> {
    let nodes = holders.into_iter().map(|holder| holder.node.clone());
    let mut buses: BTreeSet<Node> = nodes
        .filter(|node| node.is_compatible("i2c-gpio") || node.is_compatible("spi-gpio"))
        .collect();
    let borrowed = buses.first().map(borrowed_buses).unwrap_or_default();
    buses.retain(|bus| {
        // A panel on the bus is the one being replaced only if it loses all of its pins.
        let properties = bus.properties().filter(|name| names_gpios(name));
        let mut pins = properties.flat_map(|name| pins_in(bus, name));
        let is_taken_over = pins.all(|pin| taken.contains(&pin));
        let needs_bus = |child: &Node| child.is_enabled() && !(is_panel(child) && is_taken_over);
        !bus.children().iter().any(needs_bus) && !borrowed.contains(bus)
    });
    buses
}

/// Returns the buses through which an enabled node elsewhere works, as a network module's cage or a
/// multiplexer does. They are from the tree that `node` is in.
pub fn borrowed_buses(node: &Node) -> BTreeSet<Node> {
    let mut buses = BTreeSet::new();
    for user in node.at("/").subtree().into_iter().filter(Node::is_enabled) {
        let names = user
            .properties()
            .filter(|name| name.ends_with("i2c-bus") || *name == "i2c-parent");
        let phandles = names.flat_map(|name| user.cells(name));
        buses.extend(phandles.filter_map(|phandle| user.with_phandle(phandle)));
    }
    buses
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

pub(super) fn names_gpios(property: &str) -> bool {
    let is_count = property.ends_with("nr-gpios");
    let last_word = property.rsplit(['-', ',']).next();
    matches!(last_word, Some("gpio" | "gpios")) && !is_count || OLD_SPI_PINS.contains(&property)
}

/// `states` are the phandles of the pin multiplexer's states that have the pin.
fn uses(
    node: &Node,
    property: &str,
    controller: &Node,
    pin: &[u32],
    states: &BTreeSet<u32>,
) -> bool {
    match property {
        // A hog is a child of the controller, so it leaves out the phandle.
        "gpios" if node.has("gpio-hog") => {
            let cells = node.cells(property);
            let mut entries = cells.chunks(pin.len() + 1);
            controller.contains(node) && entries.any(|entry| entry.starts_with(pin))
        }
        "pinctrl-0" => node
            .cells(property)
            .iter()
            .any(|state| states.contains(state)),
        _ if names_gpios(property) => pins_in(node, property)
            .iter()
            .any(|(other, cells)| other == controller && cells == pin),
        _ => false,
    }
}

/// Returns the nodes that use a pin, as a GPIO or for another function, or would if enabled.
pub fn of(controller: &Node, pin: &[u32]) -> Vec<Holder> {
    let (mut holders, states) = (Vec::new(), multiplexer::states_with(controller, pin));
    for node in controller.at("/").subtree() {
        let properties = node.properties();
        for property in
            properties.filter(|property| uses(&node, property, controller, pin, &states))
        {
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
