// SPDX-License-Identifier: GPL-2.0

//! What users have asked the panel to show.

use crate::{chip::Mode, panel::image::Image, protocol::Frame};
use kernel::prelude::*;

const DEFAULT_REFRESH_MS: u32 = 1000;

/// The state that users have asked for. An LED is lit if it is in any of the three images.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Wanted {
    pub(super) text: Image,
    pub(super) icons: Image,
    /// The LEDs that the user has lit directly, through the `raw` file.
    pub(crate) raw: Image,
    pub(crate) mode: Mode,
    pub(super) brightness: u8,
    /// How often the whole frame is sent again. 0 means never.
    pub(crate) refresh_ms: u32,
}

impl Wanted {
    pub(super) fn blank(mode: Mode, brightness: u8) -> Self {
        Self {
            text: Image::default(),
            icons: Image::default(),
            raw: Image::default(),
            mode,
            brightness,
            refresh_ms: DEFAULT_REFRESH_MS,
        }
    }

    /// Changes the mode, and removes from `raw` the LEDs that the new mode cannot light.
    pub(super) fn set_mode(&mut self, mode: Mode) {
        self.mode = mode;
        self.raw &= &Image::all_in(&mode);
    }

    /// Sets `raw`. `grids` is the number of values that the user wrote, one for each grid.
    ///
    /// Fails if the current mode has fewer grids than that, or cannot light all of the image.
    pub(super) fn set_raw(&mut self, raw: Image, grids: u8) -> Result {
        if grids > self.mode.grids || !raw.is_subset_of(&Image::all_in(&self.mode)) {
            return Err(EINVAL);
        }
        self.raw = raw;
        Ok(())
    }

    pub(super) fn frame(&self, has_keys: bool) -> Frame {
        let mut frame = Frame {
            mode: self.mode,
            lit: self.text,
            brightness: self.brightness,
            has_keys,
        };
        frame.lit |= &self.icons;
        frame.lit |= &self.raw;
        frame
    }
}
