// SPDX-License-Identifier: GPL-2.0

//! A panel of the openvfd driver, read as openvfd reads it.
//!
//! Its settings are module parameters, which a `vfd.conf` also ends up as. Any that is missing comes
//! from the driver's node in the devicetree. The comments in those files disagree with openvfd in
//! places, such as the order of the icons.

mod conf;
mod layout;
mod pins;

use super::{Imported, Options};
use crate::{
    board::{holders, Board, Pin},
    chips::{Chip, FD620, FD628, FD650, FD655, FD6551, HBS658, TM1618},
    overlay::{PanelName, Value},
    tree::Node,
};
use anyhow::{anyhow, ensure, Context, Result};
use conf::Conf;
use layout::Layout;
use std::array;

const COMPATIBLES: [&str; 3] = ["open,vfd", "le,vfd", "amlogic,fd628_dev"];

/// The chips, in the order of openvfd's numbers for them.
const CONTROLLERS: [Chip; 7] = [FD628, FD620, TM1618, FD650, HBS658, FD655, FD6551];

/// The settings that say what the panel is like.
const LAYOUT: [&str; 3] = ["display_type", "chars", "dot_bits"];

// The flags in the display type.
const COMMON_ANODE: u32 = 1 << 0;
const SLOW_CLOCK: u32 = 1 << 6;

/// Returns the tree's nodes for openvfd.
pub fn nodes(root: &Node) -> Vec<Node> {
    let mut nodes = root.subtree();
    nodes.retain(is_openvfd);
    nodes
}

pub fn is_openvfd(node: &Node) -> bool {
    COMPATIBLES.iter().any(|name| node.is_compatible(name))
}

/// Returns the name under which a node has a setting, if it does.
fn property(node: &Node, setting: &str) -> Option<String> {
    let names = ["openvfd", "fd628"].map(|prefix| format!("{prefix}_{setting}"));
    names.into_iter().find(|name| node.has(name))
}

pub fn has_layout(node: &Node) -> bool {
    LAYOUT.iter().any(|name| property(node, name).is_some())
}

/// Whether this is one of the many nodes for openvfd that leave the panel to a `vfd.conf`.
pub fn lacks_layout(node: &Node) -> bool {
    is_openvfd(node) && !has_layout(node)
}

/// Whether a node for openvfd names one of these pins, or leaves its pins to a `vfd.conf`.
pub fn may_hold(node: &Node, pins: &[(&str, Pin)], board: &Board) -> bool {
    let names = ["gpio_clk", "gpio_dat", "gpio_stb"].map(|setting| property(node, setting));
    let specifiers = names
        .iter()
        .flatten()
        .flat_map(|name| holders::specifiers(node, name));
    let held: Vec<Pin> = specifiers
        .flatten()
        .flat_map(|pin| board.same_pin(&pin))
        .collect();
    held.is_empty() || pins.iter().any(|(_, pin)| held.contains(pin))
}

/// The two places that a setting can come from.
struct Settings<'a> {
    conf: &'a Conf,
    node: Option<&'a Node>,
}

impl Settings<'_> {
    /// Returns the node and the name of its property for a setting, if it has one.
    fn in_node(&self, setting: &str) -> Option<(&Node, String)> {
        self.node
            .and_then(|node| Some((node, property(node, setting)?)))
    }

    fn has(&self, setting: &str) -> bool {
        self.conf.has(&format!("vfd_{setting}")) || self.in_node(setting).is_some()
    }

    /// Returns the first `N` numbers of a setting, of which a file may have up to `most`.
    fn numbers<const N: usize>(
        &self,
        setting: &str,
        most: usize,
        default: [u32; N],
    ) -> Result<[u32; N]> {
        let variable = format!("vfd_{setting}");
        if let Some(numbers) = self.conf.numbers(&variable, most)? {
            return Ok(numbers);
        }
        let Some((node, name)) = self.in_node(setting) else {
            // openvfd's start script passes every variable of a vfd.conf, so none can be left out.
            ensure!(!self.conf.is_script, "{variable} is missing");
            log::warn!("Note: {variable} is not set, so it has openvfd's default of {default:?}.");
            return Ok(default);
        };

        let mut bytes = node.bytes(&name).to_vec();
        if setting == "display_type" {
            // This one is a cell, whose lowest byte comes first in the list.
            bytes.truncate(size_of::<u32>());
            bytes.reverse();
        }
        let first = bytes.first_chunk::<N>();
        let first = first.with_context(|| format!("{name} has {} bytes, not {N}", bytes.len()))?;
        Ok(first.map(u32::from))
    }

    fn import(&self, chip: Option<Chip>, gpio: Option<&str>, board: &Board) -> Result<Imported> {
        let [display_type, _, flags, number] = self.numbers("display_type", 4, [0; 4])?;
        let chip = chip.or(CONTROLLERS.get(number as usize).copied());
        let chip = chip.with_context(|| {
            format!("vfd_display_type: controller {number} is an LCD or an OLED{}, which gn16xx does not drive", screen_name(number))
        })?;

        let counting = |n: usize| n as u32;
        let layout = Layout {
            chip,
            display_type,
            is_common_anode: flags & COMMON_ANODE != 0,
            chars: self.numbers("chars", 7, array::from_fn(counting))?,
            has_dot_parameter: self.conf.has("vfd_dot_bits") || self.node.is_none(),
        };
        let dots = || self.numbers("dot_bits", 8, array::from_fn(counting));
        let mut overlay = layout.build(dots).map_err(|error| {
            // openvfd sends these chips nearly the same commands, so a wrong number can go unnoticed.
            let as_1628 = Layout {
                chip: FD628,
                ..layout
            };
            if chip.has_stb && as_1628.build(dots).is_ok() {
                anyhow!("{error:#}. The chip may be a 1628; if its name says so, add --chip fd628")
            } else {
                error
            }
        })?;
        if self.conf.has("functions") {
            log::warn!("Note: `functions` lists icons to light once, and is left out. The service lights each icon while it is true.");
        }

        let hz = match flags & SLOW_CLOCK {
            0 => 100_000,
            _ => 20_000,
        };
        overlay.properties = vec![("clock-frequency", Value::Cells(None, vec![hz]))];
        Ok(Imported {
            chip,
            label: PanelName::default().to_string(),
            pins: pins::read(self, &chip, gpio, board)?,
            overlay,
            replaced: self.node.into_iter().cloned().collect(),
        })
    }
}

/// Returns the name of one of openvfd's other controllers in brackets, if it is known.
fn screen_name(number: u32) -> &'static str {
    match number {
        0xfa => " (IL3829)",
        0xfb => " (PCD8544)",
        0xfc => " (SH1106)",
        0xfd => " (SSD1306)",
        0xfe => " (HD44780)",
        _ => "",
    }
}

pub(super) fn from_node(node: &Node, chip: Option<Chip>, board: &Board) -> Result<Imported> {
    ensure!(
        has_layout(node),
        "the node does not say how the panel is wired; import the box's vfd.conf instead"
    );
    let (conf, node) = (&Conf::default(), Some(node));
    Settings { conf, node }.import(chip, None, board)
}

pub(super) fn from_text(bytes: &[u8], options: &Options, board: &Board) -> Result<Imported> {
    let mut nodes = board.root().map(nodes).unwrap_or_default();
    nodes.sort_by_key(|node| !node.is_active());
    let settings = Settings {
        conf: &Conf::parse(bytes)?,
        node: nodes.first(),
    };
    ensure!(
        LAYOUT.iter().any(|setting| settings.has(setting)),
        "vfd_display_type is missing, and so is all else that says how the panel is wired; \
         give a vfd.conf, openvfd's module options or a compiled devicetree"
    );
    settings.import(options.chip, options.gpio.as_deref(), board)
}
