// SPDX-License-Identifier: GPL-2.0

//! The board that an overlay is for: what its pins are called, and what already uses them.

mod amlogic;
mod disks;
pub mod fit;
pub mod holders;
pub mod i2c;
mod multiplexer;
mod names;
mod soc;
mod table;

use crate::{
    binding::is_panel,
    overlay::{Label, NodePath, PanelName, Value},
    tree::Node,
};
use anyhow::{bail, ensure, Context, Result};
use std::{collections::BTreeSet, path::Path};

/// A pin, as a `-gpios` property names it.
#[derive(PartialEq)]
pub struct Pin {
    controller: Controller,
    /// What comes between the controller and the flags.
    cells: Vec<u32>,
}

#[derive(PartialEq)]
enum Controller {
    /// It is taken on trust that the board has a controller with this label.
    Assumed(Label),
    Found(Node),
}

impl Pin {
    /// Returns a pin that has not been looked up in a tree.
    pub fn assumed(label: Label, cells: Vec<u32>) -> Self {
        Self {
            controller: Controller::Assumed(label),
            cells,
        }
    }

    /// The same for the pin that has this number on one of Allwinner's controllers.
    pub fn assumed_allwinner(label: Label, number: u32) -> Self {
        Self::assumed(label, soc::allwinner_cells(number))
    }

    /// Returns the pin that has this number on `controller`.
    fn numbered(controller: Node, number: u32) -> Result<Self> {
        let cells = match controller.number("#gpio-cells") {
            Some(2) => vec![number],
            Some(3) if soc::is_allwinner(&controller) => soc::allwinner_cells(number),
            _ => bail!("gn16xxctl does not know how {controller} numbers its pins"),
        };
        Self::found(controller, cells)
    }

    /// Fails if it is known that `controller` has no such pin.
    fn found(controller: Node, cells: Vec<u32>) -> Result<Self> {
        let count = soc::pin_count(&controller).or(amlogic::pin_count(&controller));
        if let (Some(count), &[number]) = (count, &cells[..]) {
            ensure!(
                number < count,
                "{controller} has {count} pins, counted from 0, and so no pin {number}"
            );
        }
        if let (Some(banks), &[bank, number]) = (table::allwinner_banks(&controller), &cells[..]) {
            let letter = bank.saturating_add(soc::first_allwinner_bank(&controller).into());
            let mut banks = banks.iter();
            ensure!(
                banks.any(|(own, pins)| u32::from(*own) == letter && pins.contains(&number)),
                "this processor has no such pin; {controller} has {}",
                names::allwinner_ranges(&controller)
            );
        }
        Ok(Self {
            controller: Controller::Found(controller),
            cells,
        })
    }

    /// Returns the name that the board's pinout has for the pin, if that is known.
    pub fn name(&self) -> Option<String> {
        let (controller, cells) = self.in_tree()?;
        names::of(&controller, &cells)
    }

    /// Returns the pin's controller and cells, if it was looked up in a tree.
    fn in_tree(&self) -> Option<(Node, Vec<u32>)> {
        match &self.controller {
            Controller::Assumed(_) => None,
            Controller::Found(node) => Some((node.clone(), self.cells.clone())),
        }
    }

    /// Returns the value of the pin's property.
    pub fn with_flags(&self, flags: u32) -> Result<Value> {
        let cells = [&self.cells[..], &[flags]].concat();
        match &self.controller {
            Controller::Assumed(label) => Ok(Value::Cells(Some(label.clone()), cells)),
            Controller::Found(node) => Value::reference(node, cells).with_context(|| {
                format!(
                    "an overlay cannot refer to {node}, which has no label and no phandle; \
                     compile the board's devicetree with dtc -@"
                )
            }),
        }
    }
}

pub struct Board {
    /// A PC has no tree.
    root: Option<Node>,
}

impl Board {
    /// Reads the tree in `file`, or else that of the running system if it has one.
    pub fn open(file: Option<&Path>) -> Result<Self> {
        let root = match file {
            Some(file) => Node::from_file(file)?,
            None => Node::running(),
        };
        Ok(Self {
            root: Some(root).filter(Node::exists),
        })
    }

    pub fn of_tree(root: Node) -> Self {
        Self { root: Some(root) }
    }

    pub fn root(&self) -> Option<&Node> {
        self.root.as_ref()
    }

    /// Returns the board's node for `node`, which may be from another tree.
    pub fn same_node(&self, node: &Node) -> Option<Node> {
        let root = self.root()?;
        let by_label = || root.with_label(&node.label()?);
        Some(root.at(node.to_string()))
            .filter(Node::exists)
            .or_else(by_label)
    }

    /// Returns the board's pin for an entry of a `-gpios` property, which may be from another tree.
    pub fn same_pin(&self, specifier: &holders::Specifier) -> Result<Pin> {
        let theirs = &specifier.controller;
        // Allwinner's own kernels have the letter of the bank, the pin and four settings.
        if let [bank @ ..26, number, _, _, _] = specifier.cells[..] {
            return self.pin(&format!("P{}{number}", char::from(b'A' + bank as u8)));
        }
        let is_alike = |ours: &Node| ours.number("#gpio-cells") == theirs.number("#gpio-cells");
        let controller = self.same_node(theirs).filter(is_alike).with_context(|| {
            format!("the devicetree of --board has no GPIO controller like {theirs}; leave out --board, and edit the pins")
        })?;
        Pin::found(controller, specifier.cells.clone())
    }

    /// Returns the pin that the board's pinout calls `name`.
    pub fn pin(&self, name: &str) -> Result<Pin> {
        names::find(self.root.as_ref(), name)
    }

    /// Returns the pin that has this number on the controller with this label, or `None` if there is
    /// no tree to look in.
    pub fn labelled_pin(&self, label: &Label, number: u32) -> Option<Result<Pin>> {
        Some(names::labelled(self.root()?, label, number))
    }

    /// Returns the nodes that an overlay must disable to give `pins` to the new panel `name`. Warns
    /// of whatever else the user has to see to. The nodes in `replaced` are disabled in any case.
    ///
    /// Fails if a disk has one of the pins.
    pub fn make_room(
        &self,
        name: &PanelName,
        pins: &[(&str, Pin)],
        replaced: &BTreeSet<Node>,
    ) -> Result<BTreeSet<NodePath>> {
        let mut disabled = BTreeSet::new();
        let Some(root) = &self.root else {
            return Ok(disabled);
        };
        let own = root.at(name.node_name());
        warn_of_namesakes(&own, name);
        for node in replaced {
            disabled.insert(NodePath::of(node)?);
            log::warn!("The overlay disables {node}, which it replaces.");
        }

        let disks = disks::nodes(root);
        let taken: Vec<_> = pins.iter().filter_map(|(_, pin)| pin.in_tree()).collect();
        for (property, pin) in pins {
            let Some((controller, cells)) = pin.in_tree() else {
                continue;
            };
            if pin.name().is_none() && disks.iter().any(|disk| disk.has("pinctrl-0")) {
                log::warn!(
                    "Warning: gn16xxctl does not know the other functions of the pins of {controller}. \
                     Check in the board's pinout that no eMMC or SD card has them."
                );
            }
            let holders = holders::of(&controller, &cells);
            let spare = holders::spare_buses(&holders, &taken);
            for holder in holders {
                // A bus that is disabled now may be so because of the overlay that this replaces.
                if spare.contains(&holder.node) {
                    if disabled.insert(NodePath::of(&holder.node)?) {
                        announce_disabling(&holder.node);
                    }
                } else if disks.contains(&holder.node) {
                    bail!(
                        "the pin of {property}{} belongs to the board's eMMC or SD card, through \
                         {holder}. A panel on it would corrupt that disk.",
                        pin.name()
                            .map(|name| format!(", {name},"))
                            .unwrap_or_default()
                    );
                } else if holder.node.is_active()
                    && holder.node != own
                    && !replaced.contains(&holder.node)
                {
                    log::warn!(
                        "Warning: the pin of {property} is also used by {holder}. \
                         Disable that, or use another pin."
                    );
                }
            }
        }

        if taken.iter().any(|(node, _)| node.label().is_none()) {
            log::warn!(
                "Warning: the devicetree has no labels, so the overlay refers to the GPIO controller by \
                 number. It fits only this build of the devicetree. Make it again when the devicetree changes.",
            );
        }
        Ok(disabled)
    }
}

fn announce_disabling(bus: &Node) {
    match bus.children().into_iter().find(Node::is_enabled) {
        Some(panel) => log::warn!("The overlay disables {bus}, and replaces its panel {panel}."),
        None => log::warn!("The overlay disables {bus}, which names these pins and has no device."),
    }
}

/// Warns if the tree already has the node `own`, or another panel that is called `name` in sysfs.
fn warn_of_namesakes(own: &Node, name: &PanelName) {
    const ADVICE: &str = "Use this overlay instead of the one that added it, \
        or give a second panel another name with --label.";

    let has_name = |node: &Node| {
        let default = || node.name().split('@').next().map(String::from);
        node.strings("label").pop().or_else(default) == Some(name.to_string())
    };
    let is_namesake = |node: &Node| node.has("clk-gpios") && is_panel(node) && has_name(node);
    for node in own.at("/").subtree() {
        if node == *own || node.is_enabled() && is_namesake(&node) {
            log::warn!("The devicetree already has {node}, which is called {name}. {ADVICE}");
        }
    }
}
