// SPDX-License-Identifier: GPL-2.0

//! The board that an overlay is for: what its pins are called, and what already uses them.

mod amlogic;
pub mod holders;
mod names;
mod soc;

use crate::{
    overlay::{Label, NodePath, Value},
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

    /// Returns the pin that has this number on `controller`.
    fn numbered(controller: Node, number: u32) -> Result<Self> {
        if let Some(count) = soc::pin_count(&controller) {
            ensure!(
                number < count,
                "{controller} has {count} pins, counted from 0"
            );
        }
        let cells = match controller.number("#gpio-cells") {
            Some(2) => vec![number],
            Some(3) if soc::is_allwinner(&controller) => {
                vec![number / soc::BANK_SIZE, number % soc::BANK_SIZE]
            }
            _ => bail!("gn16xxctl does not know how {controller} numbers its pins"),
        };
        Ok(Self {
            controller: Controller::Found(controller),
            cells,
        })
    }

    /// Returns the value of the pin's property.
    pub fn with_flags(&self, flags: u32) -> Result<Value> {
        let cells = [&self.cells[..], &[flags]].concat();
        match &self.controller {
            Controller::Assumed(label) => Ok(Value::Cells(Some(label.clone()), cells)),
            Controller::Found(node) => Value::reference(node, cells).with_context(|| {
                format!(
                    "an overlay cannot refer to {node}, which has no label and no phandle; \
                     compile the board's tree with dtc -@"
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

    /// Returns the pin that the board's pinout calls `name`.
    pub fn pin(&self, name: &str) -> Result<Pin> {
        names::find(self.root.as_ref(), name)
    }

    /// Returns the pin that has this number on the controller with this label.
    pub fn labelled_pin(&self, label: &Label, number: u32) -> Result<Pin> {
        names::labelled(self.root.as_ref(), label, number)
    }

    /// Returns the nodes that an overlay must disable to give `pins` to the new node `name`. Warns
    /// of whatever else the user has to see to.
    pub fn make_room(&self, name: &str, pins: &[(&str, Pin)]) -> BTreeSet<NodePath> {
        let mut disabled = BTreeSet::new();
        let Some(own) = self.root.as_ref().map(|root| root.at(name)) else {
            return disabled;
        };
        if own.exists() {
            eprintln!(
                "The tree already has {own}. Use this overlay instead of the one that added it."
            );
        }

        let mut uses_phandles = false;
        for (property, pin) in pins {
            let Controller::Found(controller) = &pin.controller else {
                continue;
            };
            uses_phandles |= controller.label().is_none();
            for holder in holders::of(controller, &pin.cells) {
                // A bus that is disabled now may be so because of the overlay that this replaces.
                if let Some(bus) = holder.spare_bus() {
                    disabled.insert(bus);
                } else if holder.is_active() && holder.node != own {
                    eprintln!(
                        "Warning: the pin of {property} is also used by {holder}. \
                         Disable that, or use another pin."
                    );
                }
            }
        }

        for bus in &disabled {
            eprintln!(
                "The overlay disables {bus}, which names these pins and has no other device."
            );
        }
        if uses_phandles {
            eprintln!(
                "Warning: the tree has no labels, so the overlay refers to the GPIO controller by \
                 number. It fits only this build of the tree. Make it again when the tree changes."
            );
        }
        disabled
    }
}
