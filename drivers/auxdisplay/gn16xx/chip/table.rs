// SPDX-License-Identifier: GPL-2.0

//! One entry for each chip, from its datasheet.
//!
//! An entry that ends in `..OTHER` lists only how the chip differs from that other one.

use super::{Ack, BusKind, Chip, Family, KeyFormat, KeyMatrix, MinimumTimes, Mode, RamLayout};
use kernel::{bits::genmask_u16, time::Delta};

/// Returns the mask of the pins from SEG`first` to SEG`last`, numbered as in the datasheets.
#[inline(always)]
const fn seg(first: u32, last: u32) -> u16 {
    genmask_u16(first - 1..=last - 1)
}

/// Describes a mode by the command that selects it, its number of grids and its SEG pins.
const fn mode(command: u8, grids: u8, segments: u16) -> Mode {
    Mode {
        command: Some(command),
        grids,
        segments,
    }
}

/// Describes the one mode of a chip that has no mode command.
const fn only_mode(grids: u8, segments: u16) -> Mode {
    Mode {
        command: None,
        grids,
        segments,
    }
}

/// Describes keys by their number of columns, and by the two fields of [`KeyFormat::Bitmap`].
const fn key_bitmap(columns: u8, row_bits: &'static [u8], second_column_shift: u8) -> KeyMatrix {
    KeyMatrix {
        rows: row_bits.len() as u8,
        columns,
        format: KeyFormat::Bitmap {
            row_bits,
            second_column_shift,
        },
    }
}

const USUAL_TIMES: MinimumTimes = MinimumTimes {
    pulse: Delta::from_nanos(400),
    period: Delta::from_micros(1),
    read_period: Delta::from_micros(1),
    read_wait: Delta::from_micros(1),
};

const LONGER_TIMES: MinimumTimes = MinimumTimes {
    pulse: Delta::from_nanos(500),
    read_wait: Delta::from_micros(2),
    ..USUAL_TIMES
};

pub(crate) const GN1628: Chip = Chip {
    family: Family::Tm16xx,
    bus: BusKind::ThreeWire,
    modes: &[
        mode(0, 4, seg(1, 10) | seg(12, 14)),
        mode(1, 5, seg(1, 10) | seg(12, 13)),
        mode(2, 6, seg(1, 10) | seg(12, 12)),
        mode(3, 7, seg(1, 10)),
    ],
    max_brightness: 8,
    ram: RamLayout::Word,
    mode_command_turns_display_off: false,
    keys: Some(key_bitmap(10, &[0, 1], 3)),
    minimum_times: USUAL_TIMES,
};

/// This entry also serves the TM1628 and its clones.
pub(crate) const FW1628A: Chip = Chip {
    mode_command_turns_display_off: true,
    minimum_times: LONGER_TIMES,
    ..GN1628
};

pub(crate) const GN1620: Chip = Chip {
    modes: &[
        mode(0, 4, seg(1, 8) | seg(13, 14)),
        mode(1, 5, seg(1, 8) | seg(13, 13)),
        mode(2, 6, seg(1, 8)),
    ],
    keys: None,
    ..GN1628
};

pub(crate) const TM1620: Chip = Chip {
    mode_command_turns_display_off: true,
    minimum_times: LONGER_TIMES,
    ..GN1620
};

/// This entry also serves the TM1629B.
pub(crate) const GS1629B: Chip = Chip {
    modes: &[only_mode(8, seg(1, 14))],
    keys: Some(key_bitmap(8, &[3, 2], 4)),
    ..GN1628
};

/// This entry also serves the AiP1618.
pub(crate) const TM1618: Chip = Chip {
    modes: &[
        mode(0, 4, seg(1, 5) | seg(12, 14)),
        mode(1, 5, seg(1, 5) | seg(12, 13)),
        mode(2, 6, seg(1, 5) | seg(12, 12)),
        mode(3, 7, seg(1, 5)),
    ],
    mode_command_turns_display_off: true,
    keys: Some(key_bitmap(5, &[1], 3)),
    ..GN1628
};

pub(crate) const TM1638: Chip = Chip {
    modes: &[only_mode(8, seg(1, 10))],
    keys: Some(key_bitmap(8, &[2, 1, 0], 4)),
    minimum_times: MinimumTimes {
        read_wait: Delta::from_micros(2),
        ..USUAL_TIMES
    },
    ..GN1628
};

pub(crate) const FD620: Chip = Chip {
    modes: &[mode(0, 4, seg(1, 8)), mode(1, 5, seg(1, 7))],
    ram: RamLayout::WordWithSeg8InBit13,
    mode_command_turns_display_off: true,
    keys: Some(key_bitmap(7, &[0], 3)),
    ..GN1628
};

/// This entry also serves the TM1637.
pub(crate) const GN1637: Chip = Chip {
    bus: BusKind::TwoWire(Ack::Always),
    modes: &[only_mode(6, seg(1, 8))],
    ram: RamLayout::Byte,
    keys: Some(KeyMatrix {
        rows: 2,
        columns: 8,
        format: KeyFormat::Code,
    }),
    minimum_times: MinimumTimes {
        period: Delta::from_micros(2),
        // The datasheet asks for less than 250 kHz, so 4 µs would be too short.
        read_period: Delta::from_nanos(4100),
        ..USUAL_TIMES
    },
    ..GN1628
};

pub(crate) const TM1640: Chip = Chip {
    bus: BusKind::TwoWire(Ack::Never),
    modes: &[only_mode(16, seg(1, 8))],
    ram: RamLayout::Byte,
    keys: None,
    ..GN1628
};
