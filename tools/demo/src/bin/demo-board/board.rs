// SPDX-License-Identifier: GPL-2.0

//! The board that the demo boots.
//!
//! The panels' nodes stay as the user wrote them. Each GPIO controller that they name gets a
//! `gpio-map`, which is how a devicetree says that its pins are really those of another controller:
//! here, the emulator.

use crate::{base::EMULATOR, panels::Panel};
use anyhow::{Context, Result};
use panel_dt::{
    binding::{PINS, SUPPLY},
    tree::Node,
};
use std::fmt::Write;

/// What the emulator takes for a pin that a chip does not have.
const NO_PIN: u32 = u32::MAX;

/// The value of a property that names a pin.
#[derive(PartialEq)]
struct Specifier {
    controller: Node,
    cells: Vec<u32>,
}

impl Specifier {
    fn of(node: &Node, property: &str) -> Result<Self> {
        let all = node.cells(property);
        let specifier = all.split_first().and_then(|(&phandle, cells)| {
            let controller = node.with_phandle(phandle).filter(|_| !cells.is_empty())?;
            let cells = cells.into();
            Some(Self { controller, cells })
        });
        specifier.with_context(|| {
            format!("{node}: `{property}` must name a pin, as in <&gpio 17 GPIO_ACTIVE_HIGH>.")
        })
    }

    /// Returns the cells that say which pin it is, and its flags. One cell alone has no flags.
    fn split(&self) -> (&[u32], u32) {
        match &self.cells[..] {
            [pin @ .., flags] if !pin.is_empty() => (pin, *flags),
            pin => (pin, 0),
        }
    }

    fn is_same_pin(&self, other: &Self) -> bool {
        self.controller == other.controller && self.split().0 == other.split().0
    }
}

pub struct Board {
    root: Node,
    pub panels: Vec<Panel>,
    specifiers: Vec<Specifier>,
    supplies: Vec<Node>,
}

fn cells(name: &str, values: &[u32]) -> String {
    let values: Vec<String> = values.iter().map(u32::to_string).collect();
    format!("{name} = <{}>;\n", values.join(" "))
}

fn bytes(name: &str, values: &[u8]) -> String {
    let values: Vec<String> = values.iter().map(|byte| format!("{byte:02x}")).collect();
    format!("{name} = [{}];\n", values.join(" "))
}

impl Board {
    pub fn of(root: Node) -> Result<Self> {
        let panels = Panel::all(&root)?;
        let (mut specifiers, mut supplies) = (Vec::new(), Vec::new());
        for node in panels.iter().flat_map(Panel::nodes) {
            for property in PINS.into_iter().filter(|property| node.has(property)) {
                let specifier = Specifier::of(node, property)?;
                if !specifiers.contains(&specifier) {
                    specifiers.push(specifier);
                }
            }
            supplies.extend(node.number(SUPPLY).and_then(|id| node.with_phandle(id)));
        }
        Ok(Self {
            root,
            panels,
            specifiers,
            supplies,
        })
    }

    /// Returns the emulator's number for a pin.
    fn number(&self, pin: &Specifier) -> u32 {
        let index = self.specifiers.iter().position(|s| s.is_same_pin(pin));
        index.map_or(NO_PIN, |index| index as u32)
    }

    /// The properties that start with `demo,` tell the guest which chips to plug in, and where.
    fn emulator(&self) -> String {
        let (mut paths, mut pins) = (String::new(), Vec::new());
        for panel in &self.panels {
            write!(paths, "{}\0", panel.node).unwrap();
            pins.extend(PINS.map(|property| {
                let mut named = panel.nodes().flat_map(|node| Specifier::of(node, property));
                let is_unused = property == "stb-gpios" && !panel.chip.has_stb;
                let pin = named.next().filter(|_| !is_unused);
                pin.map_or(NO_PIN, |pin| self.number(&pin))
            }));
        }
        String::from("compatible = \"test,led-chip\"; gpio-controller; #gpio-cells = <2>;\n")
            + &cells("test,chips", &[self.panels.len() as u32])
            + &cells("demo,pins", &pins)
            + &bytes("demo,panels", paths.as_bytes())
    }

    /// Returns the properties of a GPIO controller, if a panel uses `node` as one.
    fn gpio_map(&self, node: &Node) -> Option<String> {
        let own = || self.specifiers.iter().filter(|s| s.controller == *node);
        // Where they disagree, the schema and the driver refuse the ones with another length.
        let longest = own().map(|s| s.cells.len() as u32).max()?;
        let count = node.number("#gpio-cells").unwrap_or(longest);
        let entry =
            |s: &Specifier| [&s.cells[..], &[EMULATOR, self.number(s), s.split().1]].concat();
        let fitting = own().filter(|s| s.cells.len() as u32 == count);
        let map: Vec<u32> = fitting.flat_map(entry).collect();
        Some(cells("#gpio-cells", &[count]) + &cells("gpio-map", &map))
    }

    fn properties(&self, node: &Node) -> String {
        let made_up = if node.number("phandle") == Some(EMULATOR) {
            self.emulator()
        } else if let Some(map) = self.gpio_map(node) {
            map
        } else if self.supplies.contains(node) {
            "compatible = \"regulator-fixed\"; regulator-name = \"vdd\"; regulator-always-on;\n"
                .into()
        } else {
            // The emulator has no pin multiplexer to set up.
            let names = node.properties().filter(|p| !p.starts_with("pinctrl-"));
            let copy = |name| match self.panels.iter().find(|panel| panel.node == *node) {
                // The binding knows each chip only by its current name.
                Some(panel) if name == "compatible" => bytes(
                    name,
                    (panel.chip.compatibles().join("\0") + "\0").as_bytes(),
                ),
                _ => bytes(name, node.bytes(name)),
            };
            return names.map(copy).collect();
        };
        made_up + &bytes("phandle", node.bytes("phandle"))
    }

    /// Whether the panels need this node. Any other could get in the way of QEMU's own.
    fn is_needed(&self, node: &Node) -> bool {
        let controllers = self.specifiers.iter().map(|s| &s.controller);
        let is_related = |panel: &Panel| panel.node.contains(node) || node.contains(&panel.node);
        self.panels.iter().any(is_related)
            || controllers.chain(&self.supplies).any(|n| node.contains(n))
            || node.number("phandle") == Some(EMULATOR)
            || *node == self.root.at("__symbols__")
    }

    fn children(&self, parent: &Node) -> String {
        let mut text = String::new();
        for node in parent.children().iter().filter(|n| self.is_needed(n)) {
            let inside = self.properties(node) + &self.children(node);
            writeln!(text, "{} {{\n{inside}}};", node.name()).unwrap();
        }
        text
    }

    /// Returns the source of the nodes that the board adds to QEMU's.
    pub fn source(&self) -> String {
        format!("/ {{\n{}}};\n", self.children(&self.root))
    }
}
