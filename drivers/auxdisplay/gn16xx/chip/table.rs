// SPDX-License-Identifier: GPL-2.0

//! One entry for each chip. The crate's opening comment says which of them are from a datasheet.
//!
//! An entry that ends in `..OTHER` lists only how the chip differs from that other one.

use super::{
    Ack, BitOrder, BusKind, Chip, Family, KeyFormat, KeyMatrix, MinimumTimes, Mode, RamLayout,
    Tm1650Commands, DEFAULT_CLOCK_HZ,
};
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
        first_column: 0,
        format: KeyFormat::Bitmap {
            row_bits,
            second_column_shift,
        },
    }
}

/// Describes keys that are reported by their codes.
const fn key_codes(rows: u8, columns: u8) -> KeyMatrix {
    KeyMatrix {
        rows,
        columns,
        first_column: 0,
        format: KeyFormat::Code,
    }
}

const USUAL_TIMES: MinimumTimes = MinimumTimes {
    pulse: Delta::from_nanos(400),
    period: Delta::from_micros(1),
    read_period: Delta::from_micros(1),
    read_wait: Delta::from_micros(1),
};

const LONGER_READ_WAIT: MinimumTimes = MinimumTimes {
    read_wait: Delta::from_micros(2),
    ..USUAL_TIMES
};

/// These also serve the three-wire chips for which there is no datasheet.
const LONGER_TIMES: MinimumTimes = MinimumTimes {
    pulse: Delta::from_nanos(500),
    ..LONGER_READ_WAIT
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
    default_clock_hz: DEFAULT_CLOCK_HZ,
    reset_time: Delta::ZERO,
};

/// This entry also serves the TM1628 and its clones.
pub(crate) const FW1628A: Chip = Chip {
    mode_command_turns_display_off: true,
    minimum_times: LONGER_TIMES,
    ..GN1628
};

pub(crate) const FD628: Chip = Chip {
    default_clock_hz: 100_000,
    ..FW1628A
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
    minimum_times: LONGER_READ_WAIT,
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
    bus: BusKind::TwoWire(Ack::Always, BitOrder::LowestFirst),
    modes: &[only_mode(6, seg(1, 8))],
    ram: RamLayout::Byte,
    keys: Some(key_codes(2, 8)),
    minimum_times: MinimumTimes {
        period: Delta::from_micros(2),
        // The datasheet asks for less than 250 kHz, so 4 µs would be too short.
        read_period: Delta::from_nanos(4100),
        ..USUAL_TIMES
    },
    ..GN1628
};

/// This entry also serves the AiP1640 and the GN1640.
pub(crate) const TM1640: Chip = Chip {
    bus: BusKind::TwoWire(Ack::Never, BitOrder::LowestFirst),
    modes: &[only_mode(16, seg(1, 8))],
    ram: RamLayout::Byte,
    keys: None,
    ..GN1628
};

pub(crate) const TM1651: Chip = Chip {
    modes: &[only_mode(4, seg(1, 7))],
    keys: Some(key_codes(1, 7)),
    ..GN1637
};

/// Nothing is known of this chip's keys, and no other driver relies on its ACK.
pub(crate) const HBS658: Chip = Chip {
    bus: BusKind::TwoWire(Ack::Optional, BitOrder::LowestFirst),
    modes: &[only_mode(5, seg(1, 8))],
    keys: None,
    ..GN1637
};

// Of the next chips it is not known what a repeated mode command does, so they take after the
// FW1628A, where it does the most harm.

/// The chip has one mode, but needs its command.
pub(crate) const TM1616: Chip = Chip {
    modes: &[mode(0, 4, seg(1, 7))],
    keys: None,
    minimum_times: USUAL_TIMES,
    ..FW1628A
};

pub(crate) const TM1630: Chip = Chip {
    modes: &[mode(0, 4, seg(2, 8) | seg(14, 14)), mode(3, 5, seg(2, 8))],
    keys: Some(KeyMatrix {
        first_column: 1,
        ..key_bitmap(8, &[1], 3)
    }),
    ..FW1628A
};

pub(crate) const PT6961: Chip = Chip {
    modes: &[mode(2, 6, seg(1, 12)), mode(3, 7, seg(1, 11))],
    keys: Some(key_bitmap(10, &[0, 1, 2], 3)),
    minimum_times: USUAL_TIMES,
    ..FW1628A
};

pub(crate) const CS1694: Chip = Chip {
    modes: &[mode(2, 6, seg(1, 10) | seg(12, 12)), mode(3, 7, seg(1, 10))],
    minimum_times: LONGER_READ_WAIT,
    ..FW1628A
};

pub(crate) const TM1623: Chip = Chip {
    modes: &[
        mode(0, 4, seg(1, 14)),
        mode(1, 5, seg(1, 13)),
        mode(2, 6, seg(1, 12)),
        mode(3, 7, seg(1, 11)),
    ],
    keys: PT6961.keys,
    ..FW1628A
};

pub(crate) const TM1624: Chip = Chip {
    keys: None,
    ..TM1623
};

pub(crate) const TM1639: Chip = Chip {
    modes: &[only_mode(8, seg(1, 4) | seg(9, 12))],
    keys: Some(key_bitmap(4, &[3, 2], 4)),
    ..TM1638
};

pub(crate) const TM1629: Chip = Chip {
    modes: &[only_mode(8, seg(1, 16))],
    keys: Some(key_bitmap(8, &[3, 2, 1, 0], 4)),
    minimum_times: LONGER_TIMES,
    ..GN1628
};

pub(crate) const TM1629A: Chip = Chip {
    keys: None,
    ..TM1629
};

pub(crate) const TM1629C: Chip = Chip {
    modes: &[only_mode(8, seg(1, 15))],
    keys: Some(key_bitmap(8, &[3], 4)),
    ..TM1629
};

pub(crate) const TM1629D: Chip = Chip {
    modes: &[only_mode(8, seg(1, 12))],
    ..TM1629
};

pub(crate) const TA6932: Chip = Chip {
    modes: &[only_mode(16, seg(1, 8))],
    ram: RamLayout::Byte,
    ..TM1629A
};

/// This entry also serves the FD650, the AiP650, the CH455 and the ET6226.
///
/// Its rows of keys are the GRID pins, which the datasheet calls DIG. Its columns are KI1 to KI7.
pub(crate) const TM1650: Chip = Chip {
    family: Family::Tm1650(Tm1650Commands {
        first_grid: 0x68,
        controls: &[0x11, 0x21, 0x31, 0x41, 0x51, 0x61, 0x71, 0x01],
        needs_grids_after_on: false,
    }),
    bus: BusKind::TwoWire(Ack::Optional, BitOrder::HighestFirst),
    modes: &[only_mode(4, seg(1, 8))],
    max_brightness: 8,
    ram: RamLayout::Byte,
    mode_command_turns_display_off: false,
    keys: Some(key_codes(4, 7)),
    // Some of these chips allow 4 MHz, but their datasheets do not say how soon an answer is valid.
    minimum_times: MinimumTimes {
        read_wait: Delta::ZERO,
        ..USUAL_TIMES
    },
    default_clock_hz: 100_000,
    reset_time: Delta::from_millis(60),
};

/// The chip has keys, but their codes are not known.
pub(crate) const FD655: Chip = Chip {
    family: Family::Tm1650(Tm1650Commands {
        first_grid: 0x66,
        // The chip's fourth level, 0x61, must never be sent. It switches the current limit off.
        controls: &[0x21, 0x41, 0x01],
        needs_grids_after_on: true,
    }),
    modes: &[only_mode(5, seg(1, 7))],
    max_brightness: 3,
    keys: None,
    ..TM1650
};

pub(crate) const FD6551: Chip = Chip {
    family: Family::Tm1650(Tm1650Commands {
        first_grid: 0x66,
        controls: &[0x0f, 0x0d, 0x0b, 0x09, 0x07, 0x05, 0x03, 0x01],
        needs_grids_after_on: false,
    }),
    max_brightness: 8,
    // The pulse of an ACK needs this long.
    minimum_times: MinimumTimes {
        pulse: Delta::from_micros(1),
        ..TM1650.minimum_times
    },
    ..FD655
};
