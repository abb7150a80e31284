// SPDX-License-Identifier: GPL-2.0

//! The digits of a panel, as the driver has read them from its node.

use super::Panel;
use anyhow::{ensure, Result};
use panel_dt::tree::Node;

/// A grid and a segment, both counted from 0.
pub type Led = (usize, u32);

#[derive(Clone)]
pub struct Digit {
    /// The segments a, b, c and so on.
    pub segments: Vec<Led>,
    pub has_dot: bool,
    pub has_colon: bool,
}

impl Digit {
    fn of_node(node: &Node) -> Self {
        let cells = node.cells("segments");
        let pairs = cells.chunks_exact(2);
        Self {
            segments: pairs.map(|pair| (pair[0] as usize, pair[1])).collect(),
            has_dot: node.has("dot-segments"),
            has_colon: node.has("colon-segments"),
        }
    }

    /// Returns a digit of the panel that the driver assumes if a node describes no LEDs.
    fn standard(grid: usize) -> Self {
        Self {
            segments: (0..7).map(|segment| (grid, segment)).collect(),
            has_dot: true,
            has_colon: false,
        }
    }

    /// Whether a dot or a colon after this digit needs no digit of its own.
    pub fn has_dot_or_colon(&self) -> bool {
        self.has_dot || self.has_colon
    }
}

impl Panel {
    /// Returns the digits from left to right, and fails if there are none.
    pub fn digits(&self) -> Result<Vec<Digit>> {
        ensure!(self.has_digits(), "{} has no digits", self.name);
        let mut nodes = self.described("digits");
        if nodes.is_empty() {
            return Ok((0..4).map(Digit::standard).collect());
        }
        nodes.sort_by_key(|node| node.number("reg"));
        let mut digits: Vec<Digit> = nodes.iter().map(Digit::of_node).collect();

        // The driver uses an icon that is called "colon" as the colon in the middle.
        if !digits.iter().any(|digit| digit.has_colon) {
            let is_colon = |icon: &Node| icon.strings("function") == ["colon"];
            digits[(nodes.len() - 1) / 2].has_colon = self.described("leds").iter().any(is_colon);
        }
        Ok(digits)
    }
}
