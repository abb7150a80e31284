// SPDX-License-Identifier: GPL-2.0

//! Where openvfd puts the digits, the colon and the icons.

use crate::{
    chips::{Chip, FD650, FD655, FD6551, TM1618},
    overlay::{Digit, Icon, Led, Overlay},
};
use anyhow::{ensure, Context, Result};

const COLON: &str = "colon";

/// The colon comes after the digit in this position.
const COLON_DIGIT: usize = 1;

/// If icons share a bit, the first of these names among them is the LED's.
const PREFERRED: [&str; 4] = [COLON, "lan", "wlan", "usb"];

/// For each of openvfd's seven icons, its bit.
type DotBits = [u32; 7];

pub struct Layout {
    pub chip: Chip,
    pub display_type: u32,
    pub is_common_anode: bool,
    /// The grid of the icons, and those of the four digits from the left.
    pub chars: [u32; 5],
    /// Whether the icons' bits are a module parameter. Only then does an FD650 have icons.
    pub has_dot_parameter: bool,
}

impl Layout {
    fn is_tm1650_family(&self) -> bool {
        [FD650, FD655, FD6551]
            .iter()
            .any(|chip| self.chip.is_like(chip))
    }

    /// Returns the bits of a to g.
    fn segment_bits(&self) -> [u32; 7] {
        match (self.display_type, self.is_tm1650_family()) {
            (1, _) => [3, 4, 5, 0, 1, 2, 6],
            (7, false) => [1, 4, 2, 0, 3, 5, 6],
            (8, true) => [0, 6, 4, 2, 1, 7, 5],
            (9, false) => [0, 1, 2, 6, 5, 4, 3],
            _ => [0, 1, 2, 3, 4, 5, 6],
        }
    }

    /// Returns the function of each icon. It is empty where the panel has none.
    fn functions(&self) -> [&'static str; 7] {
        match self.display_type {
            2 => ["apps", "setup", "usb", "sd", COLON, "hdmi", "cvbs"],
            3 => ["", "", "power", "lan", COLON, "wlan-high", "wlan-low"],
            4 | 5 | 8 | 9 if self.is_tm1650_family() => ["", "", "", "", COLON, "", ""],
            6 => ["bluetooth", "lan", "wlan", "spdif", COLON, "hdmi", "cvbs"],
            10 => ["apps", "lan", "usb", "sd", COLON, "wlan-high", "wlan-low"],
            _ => ["alarm", "usb", "play", "pause", COLON, "lan", "wlan"],
        }
    }

    /// Returns the function of the LED that the icons with this bit make, if there are any.
    fn function_of_bit(&self, dots: &DotBits, bit: u32) -> Option<&'static str> {
        let icons = self.functions().into_iter().zip(dots);
        let names: Vec<&str> = icons
            .filter_map(|(name, &own)| (own == bit && !name.is_empty()).then_some(name))
            .collect();
        let preferred = PREFERRED.into_iter().find(|name| names.contains(name));
        let name = preferred.or(names.first().copied())?;
        if names.len() > 1 {
            let names = names.join(", ");
            log::warn!("Note: the icons {names} all have bit {bit}, so they are one LED: {name}.");
        }
        Some(name)
    }

    /// Turns one of openvfd's grids and bits into an LED.
    fn led(&self, grid: u32, bit: u32) -> Result<Led> {
        ensure!(
            grid < 8 && bit < 8,
            "grid {grid}, bit {bit}: both must be below 8"
        );
        let (grid, bit) = match self.is_common_anode && !self.is_tm1650_family() {
            // openvfd lights its grid 0 on both SEG8 and SEG1. Only a panel that reaches SEG2 with
            // another grid has been seen to use SEG1.
            true if grid == 0 && self.chars.contains(&6) => (bit, 0),
            true => (bit, 7 - grid),
            false => (grid, bit),
        };
        match bit {
            5.. if self.chip.is_like(&TM1618) => Ok((grid, bit + 6)),
            _ => Ok((grid, bit)),
        }
    }

    /// Returns the grids of the digits.
    fn digit_grids(&self) -> [u32; 4] {
        let [icons, digits @ ..] = self.chars;
        if !self.chip.is_like(&FD650) {
            return digits;
        }
        if icons == 0 {
            log::warn!("Warning: vfd_chars starts with 0, so the chip may really be an FD655. Read its name on the board.");
        }
        // openvfd counts from a grid that only the FD655 has.
        if digits.contains(&0) {
            log::warn!("Warning: a digit in vfd_chars is 0, so the file is taken to be for an older openvfd, which counted an FD650's grids from 0.");
            return digits;
        }
        digits.map(|grid| grid - 1)
    }

    /// Returns the grid, the bit and the function of each LED that is not a segment.
    fn marks(
        &self,
        digit_grids: [u32; 4],
        dots: impl FnOnce() -> Result<DotBits>,
    ) -> Result<Vec<(u32, u32, &'static str)>> {
        if self.chip.is_like(&FD650) {
            return self.marks_on_dots(digit_grids, dots);
        }
        if matches!(self.display_type, 4 | 8) && !self.is_tm1650_family() {
            return Ok(digit_grids.map(|grid| (grid, 7, COLON)).into());
        }
        let dots = dots()?;
        let first_uses = dots
            .iter()
            .enumerate()
            .filter(|&(n, bit)| !dots[..n].contains(bit));
        let mark = |(_, &bit)| Some((self.chars[0], bit, self.function_of_bit(&dots, bit)?));
        Ok(first_uses.filter_map(mark).collect())
    }

    /// An FD650 has no grid to spare, so each of its marks takes the place of a digit's dot.
    fn marks_on_dots(
        &self,
        digit_grids: [u32; 4],
        dots: impl FnOnce() -> Result<DotBits>,
    ) -> Result<Vec<(u32, u32, &'static str)>> {
        let dots = self.has_dot_parameter.then(dots).transpose()?;
        let bit = if self.display_type == 8 { 3 } else { 7 };
        let function = |n: usize| {
            if self.chars[n] == self.chars[0] {
                return Some(COLON);
            }
            // Here the entry of digit n is the number of an icon, and not a bit.
            let dots = dots.as_ref()?;
            self.function_of_bit(dots, *dots.get(dots[n] as usize)?)
        };
        let marks = (1..).zip(digit_grids);
        Ok(marks
            .filter_map(|(n, grid)| Some((grid, bit, function(n)?)))
            .collect())
    }

    /// Returns an overlay that has only the digits and the icons. `dots` reads `vfd_dot_bits`.
    pub fn build(&self, dots: impl FnOnce() -> Result<DotBits>) -> Result<Overlay> {
        let mut used = Vec::new();
        let mut place = |grid, bit| -> Result<Led> {
            let led = self.led(grid, bit)?;
            ensure!(!used.contains(&led), "grid {grid}, bit {bit} is used twice");
            used.push(led);
            self.chip.check_leds(&used)?;
            Ok(led)
        };

        let (mut overlay, grids) = (Overlay::default(), self.digit_grids());
        for grid in grids {
            let segments: Result<_> = self
                .segment_bits()
                .iter()
                .map(|&bit| place(grid, bit))
                .collect();
            overlay.digits.push(Digit {
                segments: segments.context("vfd_chars")?,
                ..Digit::default()
            });
        }
        for (grid, bit, function) in self.marks(grids, dots)? {
            let led = place(grid, bit).context("vfd_chars and vfd_dot_bits")?;
            match function {
                COLON => overlay.digits[COLON_DIGIT].colon.push(led),
                _ => overlay.add_icon(Icon::named(led, function)),
            }
        }
        Ok(overlay)
    }
}
