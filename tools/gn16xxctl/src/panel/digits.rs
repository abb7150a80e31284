// SPDX-License-Identifier: GPL-2.0

//! The digits of a panel, as the driver has read them from its node.

use super::Panel;
use anyhow::{ensure, Result};
use panel_dt::tree::Node;

#[derive(Clone)]
pub struct Digit {
    pub has_dot: bool,
    pub has_colon: bool,
}

impl Digit {
    /// A digit of the panel that the driver assumes if a node describes no LEDs.
    const STANDARD: Self = Self {
        has_dot: true,
        has_colon: false,
    };

    fn of_node(node: &Node) -> Self {
        Self {
            has_dot: node.has("dot-segments"),
            has_colon: node.has("colon-segments"),
        }
    }

    /// Whether a dot or a colon after this digit needs no digit of its own.
    pub fn has_dot_or_colon(&self) -> bool {
        self.has_dot || self.has_colon
    }
}

/// The dots are then at the top, and the colon that was before a digit is after it.
fn upside_down(digits: &[Digit]) -> Vec<Digit> {
    let colons = digits.iter().rev().skip(1).map(|digit| digit.has_colon);
    let digit = |has_colon| Digit {
        has_dot: false,
        has_colon,
    };
    colons.chain([false]).map(digit).collect()
}

impl Panel {
    /// Returns the digits from left to right, and fails if there are none.
    pub fn digits(&self) -> Result<Vec<Digit>> {
        ensure!(self.has_digits(), "{} has no digits", self.name);
        let mut nodes = self.described("digits");
        nodes.sort_by_key(|node| node.number("reg"));
        let mut digits: Vec<Digit> = nodes.iter().map(Digit::of_node).collect();
        if digits.is_empty() {
            digits = vec![Digit::STANDARD; 4];
        }

        // The driver uses an icon that is called "colon" as the colon in the middle.
        if !digits.iter().any(|digit| digit.has_colon) {
            let is_colon = |icon: &Node| icon.strings("function") == ["colon"];
            let middle = (digits.len() - 1) / 2;
            digits[middle].has_colon = self.described("leds").iter().any(is_colon);
        }
        if self.node.number("rotation") == Some(180) {
            digits = upside_down(&digits);
        }
        Ok(digits)
    }
}
