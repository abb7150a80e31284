// SPDX-License-Identifier: GPL-2.0

//! The LEDs that make up one digit, and sets of digits.

use super::image::{Image, Led};
use kernel::{bits::checked_bit_u16, fmt, prelude::KVec};

/// No panel has more digits than this.
pub(crate) const MAX_DIGITS: usize = 16;

/// The number of segments in a digit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum DigitKind {
    Seven,
    Fourteen,
}

/// One place on the panel that can show a character.
#[derive(Default)]
pub(crate) struct Digit {
    /// The segments a, b, c and so on, in the order of the bits in the kernel's character maps.
    pub(crate) segments: KVec<Led>,
    /// The dot after the digit. It is empty if there is none.
    pub(crate) dot: Image,
    /// The colon after the digit, which can be several LEDs. It is empty if there is none.
    pub(crate) colon: Image,
}

impl Digit {
    pub(crate) fn kind(&self) -> DigitKind {
        match self.segments.len() {
            7 => DigitKind::Seven,
            _ => DigitKind::Fourteen,
        }
    }

    pub(crate) fn has_dot(&self) -> bool {
        !self.dot.is_empty()
    }

    pub(crate) fn has_colon(&self) -> bool {
        !self.colon.is_empty()
    }

    pub(crate) fn has_dot_or_colon(&self) -> bool {
        self.has_dot() || self.has_colon()
    }
}

/// Some of a panel's digits, each given by its index from the left.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct DigitSet(u16);

impl DigitSet {
    /// Returns the bit of a digit, or 0 for one that no panel has.
    fn mask(index: usize) -> u16 {
        let bit = index.try_into().ok().and_then(checked_bit_u16);
        bit.unwrap_or(0)
    }

    pub(crate) fn insert(&mut self, index: usize) {
        self.0 |= Self::mask(index);
    }

    pub(crate) fn contains(self, index: usize) -> bool {
        self.0 & Self::mask(index) != 0
    }

    pub(crate) fn is_empty(self) -> bool {
        self.0 == 0
    }
}

/// Prints a list such as `1-2,4`, in which the digits are counted from 1.
impl fmt::Display for DigitSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut comma = "";
        for index in (0..MAX_DIGITS).filter(|&index| self.contains(index)) {
            let number = index + 1;
            if !self.contains(index.wrapping_sub(1)) {
                write!(f, "{comma}{number}")?;
                comma = ",";
            } else if !self.contains(index + 1) {
                write!(f, "-{number}")?;
            }
        }
        Ok(())
    }
}
