// SPDX-License-Identifier: GPL-2.0

//! The facts that set one chip apart from another.
//!
//! A chip lights a matrix of LEDs. Each LED lies between a GRID pin and a SEG (segment) pin, and
//! usually one grid is one digit. A chip with keys scans a second matrix, in which each key lies
//! between a K (key input) pin and a KS (key scan output) pin. The datasheets count all of these
//! pins from 1, and the driver counts them from 0.
//!
//! This file has the types, and [`table`] has the values for each chip.

pub(crate) mod table;

use kernel::{fmt, time::Delta};

/// The usual clock, unless the devicetree gives another. The chips can go faster, but not through a
/// level shifter, and their datasheets give no timing for a supply of 3.3 V.
pub(crate) const DEFAULT_CLOCK_HZ: u32 = 250_000;

/// The facts about one kind of chip.
pub(crate) struct Chip {
    pub(crate) family: Family,
    pub(crate) bus: BusKind,
    /// The display modes, from the fewest grids to the most.
    pub(crate) modes: &'static [Mode],
    /// The number of brightness levels, not counting "off".
    pub(crate) max_brightness: u8,
    pub(crate) ram: RamLayout,
    /// Whether a mode command may turn the display off even if it selects the current mode.
    pub(crate) mode_command_turns_display_off: bool,
    /// `None` if the chip cannot scan keys.
    pub(crate) keys: Option<KeyMatrix>,
    pub(crate) minimum_times: MinimumTimes,
    /// [`DEFAULT_CLOCK_HZ`], or what the chip's maker advises if that is less.
    pub(crate) default_clock_hz: u32,
    /// For how long after power-on the chip ignores the bus.
    pub(crate) reset_time: Delta,
}

impl Chip {
    /// Returns the number of GRID pins, including those that are SEG pins in some modes.
    pub(crate) fn grids(&self) -> u8 {
        self.modes.last().map_or(0, |mode| mode.grids)
    }

    /// Whether the chip has any way to show that it is there.
    pub(crate) fn can_answer(&self) -> bool {
        self.keys.is_some() || matches!(self.bus, BusKind::TwoWire(Ack::Optional | Ack::Always, _))
    }

    /// Whether the chip has this SEG pin, in at least one mode.
    pub(crate) fn has_segment(&self, segment: u32) -> bool {
        let pins = self.modes.first().map_or(0, |mode| mode.segments);
        kernel::bits::checked_bit_u16(segment).is_some_and(|pin| pins & pin != 0)
    }
}

/// A group of chips that take the same commands. Each has one file in `protocol/`.
#[derive(Clone, Copy)]
pub(crate) enum Family {
    Tm16xx,
    Tm1650(Tm1650Commands),
}

/// What differs between the commands of the chips in the TM1650 family.
#[derive(Clone, Copy)]
pub(crate) struct Tm1650Commands {
    /// The command that writes the first grid.
    pub(crate) first_grid: u8,
    /// For each brightness level from the dimmest, the control byte that turns the display on.
    pub(crate) controls: &'static [u8],
    /// Whether the grids must be written again once the display is on.
    pub(crate) needs_grids_after_on: bool,
}

/// The wires that connect a chip to the host.
#[derive(Clone, Copy)]
pub(crate) enum BusKind {
    /// CLK (clock), DIO (data in and out) and STB (strobe, which selects the chip).
    ThreeWire,
    /// CLK and DIO.
    TwoWire(Ack, BitOrder),
}

/// The order in which the bits of a byte travel. On three wires, the lowest is always first.
#[derive(Clone, Copy)]
pub(crate) enum BitOrder {
    LowestFirst,
    HighestFirst,
}

/// Whether a two-wire chip acknowledges a byte, by pulling DIO low for a ninth clock cycle.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ack {
    /// There is no ninth clock cycle.
    Never,
    /// The chip needs the ninth clock cycle, but a working chip may leave DIO high in it.
    Optional,
    /// A chip that leaves DIO high in the ninth clock cycle is absent or faulty.
    Always,
}

/// How the segments of one grid are stored in the chip's RAM.
#[derive(Clone, Copy)]
pub(crate) enum RamLayout {
    /// One byte, with SEG1 in bit 0.
    Byte,
    /// Two bytes, the low one first, with SEG1 in bit 0.
    Word,
    /// The same as [`Self::Word`], except that SEG8 is in bit 13.
    WordWithSeg8InBit13,
}

/// A display mode. Some pins can be a GRID pin or a SEG pin, and the mode says which they are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Mode {
    /// The command that selects this mode. `None` on a chip that has no mode command.
    pub(crate) command: Option<u8>,
    /// The number of grids, which start at GRID1.
    pub(crate) grids: u8,
    /// Bit n is set if SEG n+1 exists.
    pub(crate) segments: u16,
}

impl Mode {
    /// Returns the number of grids and the number of segments.
    pub(crate) fn size(&self) -> (u32, u32) {
        (self.grids.into(), self.segments.count_ones())
    }
}

/// Prints the mode's name, such as `7x10`.
impl fmt::Display for Mode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (grids, segments) = self.size();
        write!(f, "{grids}x{segments}")
    }
}

/// The keys that a chip can scan: a row for each K pin, and a column for each KS pin.
#[derive(Clone, Copy)]
pub(crate) struct KeyMatrix {
    pub(crate) rows: u8,
    pub(crate) columns: u8,
    /// The chip has no pins for the columns before this one.
    pub(crate) first_column: u8,
    pub(crate) format: KeyFormat,
}

impl KeyMatrix {
    /// Each row has at least this many scan codes, so that most chips number their keys alike.
    const SHORTEST_ROW: u8 = 8;

    /// Returns the number that identifies a key to the input core, as `MATRIX_SCAN_CODE()` does.
    pub(crate) fn scan_code(&self, row: u8, column: u8) -> u8 {
        let row_length = self.columns.checked_next_power_of_two().unwrap_or(0);
        row.wrapping_mul(row_length.max(Self::SHORTEST_ROW)) | column
    }

    /// Whether the chip has the pins for this key.
    pub(crate) fn has_key(&self, row: u8, column: u8) -> bool {
        row < self.rows && (self.first_column..self.columns).contains(&column)
    }

    /// Returns a number that is greater than every scan code.
    pub(crate) fn scan_code_limit(&self) -> u8 {
        self.scan_code(self.rows, 0)
    }
}

/// How a chip answers when its keys are read.
#[derive(Clone, Copy)]
pub(crate) enum KeyFormat {
    /// One bit for each key, and two columns in each byte. Bits that are not keys have any value.
    ///
    /// For example, with `row_bits` of `[0, 1]` and a shift of 3, bits 0 and 1 of a byte are the
    /// two keys of one column, and bits 3 and 4 are those of the next.
    Bitmap {
        /// For each row, the position of its bit in the first column of a byte.
        row_bits: &'static [u8],
        /// How much higher the bits of the second column are.
        second_column_shift: u8,
    },
    /// One byte, which is the code of one pressed key. Each family has its own codes.
    Code,
}

/// The shortest times that a chip's datasheet allows.
#[derive(Clone, Copy)]
pub(crate) struct MinimumTimes {
    /// CLK stays high, and stays low, for at least this long.
    pub(crate) pulse: Delta,
    /// One whole cycle of CLK.
    pub(crate) period: Delta,
    /// One whole cycle of CLK while keys are read.
    pub(crate) read_period: Delta,
    /// The pause between a read command and its answer, which the datasheets call tWAIT. It runs
    /// from the last rising edge of CLK in the command to the next falling edge.
    pub(crate) read_wait: Delta,
}

impl MinimumTimes {
    /// Times that set no limit.
    pub(crate) const NONE: Self = Self {
        pulse: Delta::ZERO,
        period: Delta::ZERO,
        read_period: Delta::ZERO,
        read_wait: Delta::ZERO,
    };

    /// Returns the times that satisfy both of two chips.
    pub(crate) fn longest(self, other: Self) -> Self {
        Self {
            pulse: self.pulse.max(other.pulse),
            period: self.period.max(other.period),
            read_period: self.read_period.max(other.read_period),
            read_wait: self.read_wait.max(other.read_wait),
        }
    }
}
