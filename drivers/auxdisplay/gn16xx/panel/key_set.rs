// SPDX-License-Identifier: GPL-2.0

//! Sets of keys.

use kernel::bits::checked_bit_u64;

/// The scan codes of every chip are below this number.
pub(crate) const MAX_KEYS: usize = 48;

/// A set of keys, each of which is identified by its scan code.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct KeySet(u64);

impl KeySet {
    pub(crate) const EMPTY: Self = Self(0);

    pub(crate) fn contains(self, scan_code: u8) -> bool {
        self.0 & Self::mask(scan_code) != 0
    }

    pub(crate) fn set(&mut self, scan_code: u8, pressed: bool) {
        let mask = Self::mask(scan_code);
        self.0 = if pressed {
            self.0 | mask
        } else {
            self.0 & !mask
        };
    }

    /// Returns the set as a number in which bit n stands for scan code n.
    pub(crate) fn bits(self) -> u64 {
        self.0
    }

    fn mask(scan_code: u8) -> u64 {
        checked_bit_u64(scan_code.into()).unwrap_or(0)
    }
}
