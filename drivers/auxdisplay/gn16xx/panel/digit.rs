// SPDX-License-Identifier: GPL-2.0

//! The LEDs that make up one digit.

use super::image::{Image, Led};
use kernel::prelude::KVec;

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
