// SPDX-License-Identifier: GPL-2.0

//! What a chip is like, in the terms of its datasheet: pins count from 1, and times are nanoseconds.

use crate::datasheets::MODELS;

/// One bit in a datasheet's table of key bytes.
#[derive(Clone, Copy)]
pub(crate) enum KeyBit {
    /// This K pin, with the byte's first KS pin.
    First(u8),
    /// This K pin, with the byte's second KS pin.
    Second(u8),
    /// Anything at all.
    X,
    Zero,
}

#[derive(Clone, Copy)]
pub(crate) enum KeyScan {
    None,
    /// So many bytes, each laid out from B0 to B7.
    Bytes(usize, [KeyBit; 8]),
    /// For K1 and K2 with SG1 to SG8, the code as printed: its leftmost bit is sent first.
    Codes(&'static [&'static [u8]]),
    /// One code as the TM1650 has it. DIG1 to DIG4 stand for K pins, and KI1 to KI7 for KS pins.
    Tm1650,
}

/// The byte that follows the command 48 of the TM1650 family. Its bit 0 turns the display on.
#[derive(Clone, Copy)]
pub(crate) struct Control {
    /// The lowest bit of the level.
    pub(crate) level_shift: u8,
    /// For each value of the level, the pulse width in sixteenths, or 0 if it is forbidden.
    pub(crate) duties: &'static [u8],
    /// Whether what is written before the display is on may not count.
    pub(crate) wants_on_first: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Model {
    pub(crate) names: &'static [&'static str],
    pub(crate) has_stb: bool,
    pub(crate) has_ack: bool,
    /// Whether the ACK ends at the ninth rising CLK, and not at the falling one after it.
    pub(crate) has_short_ack: bool,
    /// This is set for the TM1650 family, which also has the highest bit first.
    pub(crate) control: Option<Control>,
    pub(crate) ram_bytes: usize,
    /// The pins that are only ever grids.
    pub(crate) grids: u8,
    /// The pins that are only ever segments, as ranges from one SEG pin to another.
    pub(crate) segs: &'static [(u8, u8)],
    /// For the GRID pins after those, the SEG that each also is, and that segment's bit in RAM.
    pub(crate) shared: &'static [(u8, u8)],
    /// The command of each mode, from the fewest grids.
    pub(crate) mode_commands: &'static [u8],
    /// Whether the mode command turns the display off even if the mode stays.
    pub(crate) any_mode_darkens: bool,
    pub(crate) keys: KeyScan,
    pub(crate) pw_clk: u64,
    pub(crate) min_period: u64,
    pub(crate) min_read_period: u64,
    pub(crate) t_wait: u64,
    /// The shortest pulse of CLK for an ACK, if that is longer than any other.
    pub(crate) pw_ack: u64,
    /// How long the chip is deaf after power-on.
    pub(crate) t_reset: u64,
}

pub(crate) const T_SETUP: u64 = 100;
pub(crate) const T_HOLD: u64 = 100;
pub(crate) const PW_STB: u64 = 1000;
pub(crate) const T_CLK_STB: u64 = 1000;
pub(crate) const T_PLZ: u64 = 300;

impl Model {
    pub(crate) fn named(name: &str) -> Option<&'static Self> {
        MODELS.iter().find(|model| model.names.contains(&name))
    }

    /// Returns each SEG pin that `mode` leaves a segment, with its bit in a grid's RAM.
    pub(crate) fn segments(&self, mode: u8) -> impl Iterator<Item = (u8, u8)> + '_ {
        let pins = self.segs.iter().flat_map(|&(first, last)| first..=last);
        let own = pins.map(|seg| (seg, seg - 1));
        own.chain(self.shared.iter().copied().skip(mode.into()))
    }

    pub(crate) fn bytes_per_grid(&self) -> usize {
        self.ram_bytes / (usize::from(self.grids) + self.shared.len())
    }

    pub(crate) fn has_keys(&self) -> bool {
        !matches!(self.keys, KeyScan::None)
    }
}
