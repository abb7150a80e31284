// SPDX-License-Identifier: GPL-2.0

//! Finding the panels in a devicetree, and their chips.

use anyhow::{bail, ensure, Result};
use panel_dt::{
    binding::{nearest, shared_bus, PINS, SHARED_BUS},
    chips::{self, Chip},
    tree::Node,
};

/// The number of chips that the emulator can put on the pins of one controller.
const MOST_PANELS: usize = 8;

pub struct Panel {
    pub node: Node,
    pub chip: Chip,
    pub bus: Option<Node>,
}

/// Returns the chip that a node's `compatible` names exactly as the binding wants it.
fn chip_of(node: &Node) -> Result<Chip> {
    let written = node.strings("compatible");
    let Some(chip) = Chip::of(node) else {
        let mut known: Vec<&str> = chips::ALL.iter().map(|chip| chip.compatible).collect();
        known.push(SHARED_BUS);
        let Some(name) = written.first() else {
            bail!("{node}: `compatible` is missing.");
        };
        match nearest(name, &known) {
            Some(meant) => bail!("{node}: the driver does not know {name:?}; did you mean {meant:?}?"),
            None => bail!("{node}: the driver does not know {name:?}; Documentation/chips.md lists the chips."),
        }
    };
    let wanted = chip.compatibles();
    ensure!(
        written
            .iter()
            .map(|name| chips::current_name(name))
            .eq(&wanted),
        "{node}: write `compatible = \"{}\";`.",
        wanted.join("\", \"")
    );
    Ok(chip)
}

impl Panel {
    /// Returns the enabled panels. A node with a wrong `compatible` is known by its pins.
    pub fn all(root: &Node) -> Result<Vec<Self>> {
        let mut panels = Vec::new();
        for node in root.subtree().into_iter().filter(Node::is_active) {
            let bus = shared_bus(&node);
            let has_pins = PINS.iter().any(|pin| *pin != "clk-gpios" && node.has(pin));
            let is_meant = Chip::of(&node).is_some() || bus.is_some() || has_pins;
            let is_bookkeeping = node.to_string().starts_with("/__");
            if is_meant && !node.is_compatible(SHARED_BUS) && !is_bookkeeping {
                let chip = chip_of(&node)?;
                panels.push(Self { node, chip, bus });
            }
        }
        ensure!(
            !panels.is_empty(),
            "the overlay adds no enabled panel. Its node goes inside `&{{/}} {{ ... }};`, and needs \
             a `compatible` from Documentation/chips.md."
        );
        ensure!(
            panels.len() <= MOST_PANELS,
            "the overlay has {} panels, and the demo can show {MOST_PANELS}.",
            panels.len()
        );
        panels.sort_by_key(|panel| panel.node.number("reg"));
        Ok(panels)
    }

    /// Returns the panel's own node, and then that of its bus.
    pub fn nodes(&self) -> impl Iterator<Item = &Node> {
        [&self.node].into_iter().chain(&self.bus)
    }
}
