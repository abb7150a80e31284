// SPDX-License-Identifier: GPL-2.0

//! Single LEDs, and sets of LEDs.

use crate::chip::Mode;
use core::ops::{BitAndAssign, BitOrAssign};

/// No chip has more GRID pins than this.
pub(crate) const MAX_GRIDS: u8 = 16;

/// No chip has more SEG pins than this.
const MAX_SEGMENTS: u8 = u16::BITS as u8;

/// The LED between a GRID pin and a SEG pin, both counted from 0.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Led {
    grid: u8,
    segment: u8,
}

impl Led {
    /// Returns `None` for pins that no chip has.
    pub(crate) fn new(grid: u32, segment: u32) -> Option<Self> {
        let (grid, segment) = (grid.try_into().ok()?, segment.try_into().ok()?);
        (grid < MAX_GRIDS && segment < MAX_SEGMENTS).then_some(Self { grid, segment })
    }

    pub(crate) fn grid(self) -> u8 {
        self.grid
    }

    pub(crate) fn segment(self) -> u8 {
        self.segment
    }

    /// Returns the LED's bit in the word of its grid.
    fn mask(self) -> u16 {
        1 << self.segment
    }
}

/// A set of LEDs. It has one word for each grid, in which bit n stands for SEG n+1.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Image([u16; MAX_GRIDS as usize]);

impl Image {
    /// Returns all the LEDs that a chip can light in `mode`.
    pub(crate) fn all_in(mode: &Mode) -> Self {
        let mut image = Self::default();
        for grid in 0..mode.grids {
            image.set_word(grid, mode.segments);
        }
        image
    }

    /// Returns the word of `grid`, or 0 for a grid that no chip has.
    pub(crate) fn word(&self, grid: u8) -> u16 {
        self.0.get(usize::from(grid)).copied().unwrap_or(0)
    }

    /// Replaces the word of `grid`. A grid that no chip has is ignored.
    pub(crate) fn set_word(&mut self, grid: u8, word: u16) {
        if let Some(slot) = self.0.get_mut(usize::from(grid)) {
            *slot = word;
        }
    }

    pub(crate) fn set(&mut self, led: Led, lit: bool) {
        let others = self.word(led.grid) & !led.mask();
        self.set_word(led.grid, if lit { others | led.mask() } else { others });
    }

    pub(crate) fn contains(&self, led: Led) -> bool {
        self.word(led.grid) & led.mask() != 0
    }

    pub(crate) fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    pub(crate) fn is_subset_of(&self, other: &Self) -> bool {
        let mut words = self.0.iter().zip(&other.0);
        words.all(|(word, other)| word & !other == 0)
    }
}

impl BitOrAssign<&Self> for Image {
    fn bitor_assign(&mut self, other: &Self) {
        for (word, other) in self.0.iter_mut().zip(&other.0) {
            *word |= other;
        }
    }
}

impl BitAndAssign<&Self> for Image {
    fn bitand_assign(&mut self, other: &Self) {
        for (word, other) in self.0.iter_mut().zip(&other.0) {
            *word &= other;
        }
    }
}
