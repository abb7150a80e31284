// SPDX-License-Identifier: GPL-2.0

//! The commands of the TM1628, the TM1637 and their relatives.
//!
//! A chip of this family has a display mode, up to 16 bytes of RAM with one bit for each LED, and a
//! display control that turns the display on and sets its brightness. Three things decide the order
//! of the commands:
//!
//! - The RAM is random at power-on. So the display is turned on last, and turned off first.
//! - A change of mode turns the display off, and may lose the RAM.
//! - The chip takes data only after [`SELECT_WRITING`], and a key read cancels that command.

#[cfg(CONFIG_GN16XX_KUNIT_TEST)]
mod tests;

use super::{Fault, Frame, Protocol, Transport};
use crate::{
    chip::{Chip, KeyFormat, KeyMatrix, RamLayout},
    panel::key_set::KeySet,
};
use core::ops::Range;
use kernel::{
    bits::{bit_u16, genmask_u8},
    prelude::*,
};

/// Makes the chip take data, and advance its address after each byte.
const SELECT_WRITING: u8 = 0x40;
const READ_KEYS: u8 = 0x42;
const DISPLAY_OFF: u8 = 0x80;
/// Turns the display on, with the brightness in [`BRIGHTNESS_MASK`].
const DISPLAY_ON: u8 = 0x88;
const BRIGHTNESS_MASK: u8 = genmask_u8(0..=2);
/// Sets the address in [`ADDRESS_MASK`]. The data follows in the same transfer.
const SET_ADDRESS: u8 = 0xc0;
const ADDRESS_MASK: u8 = genmask_u8(0..=3);

const MAX_RAM_LEN: usize = 16;
const MAX_KEY_ANSWER_LEN: usize = 5;

// The two positions of SEG8 in a word of RAM.
const USUAL_SEG8: u16 = bit_u16(7);
const MOVED_SEG8: u16 = bit_u16(13);

// The fields of the answer in `KeyFormat::Code`. The column is stored with its bits inverted.
const CODE_ROW_MASK: u8 = genmask_u8(3..=7);
const CODE_ROW_K1: u8 = 0xf0;
const CODE_ROW_K2: u8 = 0xe8;
const CODE_COLUMN_MASK: u8 = genmask_u8(0..=2);

/// A frame, as the values that the chip should hold.
struct Registers {
    /// The mode command. `None` on a chip that has none.
    mode: Option<u8>,
    ram: [u8; MAX_RAM_LEN],
    /// The display control command.
    control: u8,
}

/// What the chip is known to hold. `None` means that a value is unknown.
#[derive(Default)]
struct Known {
    mode: Option<u8>,
    ram: [Option<u8>; MAX_RAM_LEN],
    control: Option<u8>,
    is_writing_selected: bool,
    /// Whether a refresh has yet to repeat the mode command, on a chip where that turns the display
    /// off.
    must_repeat_mode: bool,
}

/// The commands that [`Protocol::send_next`] sends in one go.
enum Step {
    Control,
    Mode(u8),
    Ram(Range<usize>),
    /// The mode command and then the display control, so that the panel is dark only in between.
    RepeatMode(u8),
}

pub(super) struct Tm16xx {
    chip: &'static Chip,
    wanted: Registers,
    known: Known,
    /// Whether the chip may have reported a key in [`KeyFormat::Code`], and has had no other
    /// command since. A TM1637 in that state has been seen to answer "no key" although the key is
    /// down.
    needs_command_before_read: bool,
}

impl Tm16xx {
    pub(super) fn new(chip: &'static Chip) -> Self {
        Self {
            chip,
            wanted: Registers {
                mode: None,
                ram: [0; MAX_RAM_LEN],
                control: DISPLAY_OFF,
            },
            known: Known::default(),
            needs_command_before_read: false,
        }
    }

    fn bytes_per_grid(&self) -> usize {
        match self.chip.ram {
            RamLayout::Byte => 1,
            RamLayout::Word | RamLayout::WordWithSeg8InBit13 => 2,
        }
    }

    fn next_step(&self) -> Option<Step> {
        let (wanted, known) = (&self.wanted, &self.known);
        let control_differs = known.control != Some(wanted.control);

        if control_differs && wanted.control == DISPLAY_OFF {
            return Some(Step::Control);
        }
        if let Some(mode) = wanted.mode.filter(|&mode| known.mode != Some(mode)) {
            return Some(Step::Mode(mode));
        }
        if let Some(addresses) = self.next_addresses_to_write() {
            return Some(Step::Ram(addresses));
        }
        if let Some(mode) = wanted.mode.filter(|_| known.must_repeat_mode) {
            return Some(Step::RepeatMode(mode));
        }
        control_differs.then_some(Step::Control)
    }

    /// Returns the first range of RAM that has to be written.
    ///
    /// A new transfer costs an address byte and a little more. So it is cheaper to rewrite one
    /// unchanged byte between two changes, and cheaper to start a new transfer if there are two.
    fn next_addresses_to_write(&self) -> Option<Range<usize>> {
        let ram_len = usize::from(self.chip.grids()) * self.bytes_per_grid();
        let differs = |&address: &usize| match self.known.ram.get(address) {
            Some(known) => known.as_ref() != self.wanted.ram.get(address),
            None => false,
        };

        let start = (0..ram_len).find(differs)?;
        let mut end = start + 1;
        while let Some(address) = (end..ram_len).take(2).find(differs) {
            end = address + 1;
        }
        Some(start..end)
    }

    fn forget_ram(&mut self) {
        self.known.ram.fill(None);
    }

    /// Sends any command but a key read. Returns how much of `data` was sent.
    fn send(
        &mut self,
        transport: &mut dyn Transport,
        command: u8,
        data: &[u8],
    ) -> Result<usize, Fault> {
        let sent = transport.write(command, data)?;
        self.needs_command_before_read = false;
        Ok(sent)
    }

    fn send_control(&mut self, transport: &mut dyn Transport, control: u8) -> Result<(), Fault> {
        self.send(transport, control, &[])?;
        self.known.control = Some(control);
        Ok(())
    }

    fn select_writing(&mut self, transport: &mut dyn Transport) -> Result<(), Fault> {
        self.send(transport, SELECT_WRITING, &[])?;
        self.known.is_writing_selected = true;
        Ok(())
    }

    fn send_ram(
        &mut self,
        transport: &mut dyn Transport,
        addresses: Range<usize>,
    ) -> Result<(), Fault> {
        if !self.known.is_writing_selected {
            self.select_writing(transport)?;
        }
        let (first, ram) = (addresses.start, self.wanted.ram);
        let data = ram.get(addresses).unwrap_or_default();
        let sent = self.send(transport, SET_ADDRESS | (first as u8 & ADDRESS_MASK), data)?;

        for (known, &byte) in self.known.ram.iter_mut().skip(first).zip(data).take(sent) {
            *known = Some(byte);
        }
        Ok(())
    }
}

impl Protocol for Tm16xx {
    fn set_frame(&mut self, frame: &Frame) {
        let mut ram = [0; MAX_RAM_LEN];
        let mut bytes_of_grids = ram.chunks_exact_mut(self.bytes_per_grid());
        for grid in 0..frame.mode.grids {
            let word = match (self.chip.ram, frame.lit.word(grid)) {
                (RamLayout::WordWithSeg8InBit13, word) if word & USUAL_SEG8 != 0 => {
                    word & !USUAL_SEG8 | MOVED_SEG8
                }
                (_, word) => word,
            };
            match bytes_of_grids.next() {
                Some([low, high]) => [*low, *high] = word.to_le_bytes(),
                Some([only]) => [*only, _] = word.to_le_bytes(),
                _ => {}
            }
        }

        self.wanted = Registers {
            mode: frame.mode.command,
            ram,
            control: match frame.brightness.checked_sub(1) {
                Some(level) => DISPLAY_ON | (level & BRIGHTNESS_MASK),
                None => DISPLAY_OFF,
            },
        };
    }

    fn forget_chip_state(&mut self) {
        self.known = Known::default();
    }

    fn start_refresh(&mut self, may_darken: bool) {
        let mode = self.known.mode;
        let should_stay_lit = mode == self.wanted.mode && self.wanted.control != DISPLAY_OFF;
        self.forget_chip_state();

        // The usual order starts with the mode command, which would leave this chip dark until the
        // whole RAM has been sent. So send the RAM first, and repeat the mode command after it.
        if self.chip.mode_command_turns_display_off && should_stay_lit {
            self.known.mode = mode;
            self.known.must_repeat_mode = may_darken;
        }
    }

    fn is_up_to_date(&self) -> bool {
        self.next_step().is_none()
    }

    fn send_next(&mut self, transport: &mut dyn Transport) -> Result<(), Fault> {
        match self.next_step() {
            None => {}
            Some(Step::Control) => self.send_control(transport, self.wanted.control)?,
            Some(Step::Ram(addresses)) => self.send_ram(transport, addresses)?,
            Some(Step::Mode(mode)) => {
                self.send(transport, mode, &[])?;
                self.known = Known {
                    mode: Some(mode),
                    // A display that was off is still off.
                    control: self.known.control.filter(|&control| control == DISPLAY_OFF),
                    ..Known::default()
                };
            }
            Some(Step::RepeatMode(mode)) => {
                transport.write_pair([mode, self.wanted.control])?;
                self.needs_command_before_read = false;
                self.known.control = Some(self.wanted.control);
                self.known.must_repeat_mode = false;
                // If the chip had been reset, that was a change of mode, which may lose the RAM.
                self.forget_ram();
            }
        }
        Ok(())
    }

    fn turn_off(&mut self, transport: &mut dyn Transport) -> Result<(), Fault> {
        self.send_control(transport, DISPLAY_OFF)
    }

    fn send_harmless_command(&mut self, transport: &mut dyn Transport) -> Result<(), Fault> {
        self.select_writing(transport)
    }

    fn read_keys(&mut self, transport: &mut dyn Transport, columns: u8) -> Result<KeySet, Fault> {
        let Some(matrix) = self.chip.keys else {
            return Ok(KeySet::EMPTY);
        };
        if self.needs_command_before_read {
            self.send_harmless_command(transport)?;
        }
        // The chip may act on the command even if the read then fails.
        self.known.is_writing_selected = false;
        self.needs_command_before_read = matches!(matrix.format, KeyFormat::Code);

        let mut buffer = [0; MAX_KEY_ANSWER_LEN];
        let whole = buffer.get_mut(..answer_len(&matrix, matrix.columns));
        let needed = answer_len(&matrix, columns);
        let answer = transport.read(READ_KEYS, whole.unwrap_or_default(), needed)?;

        let keys = decode_keys(&matrix, answer);
        self.needs_command_before_read &= keys != KeySet::EMPTY;
        Ok(keys)
    }
}

/// Returns the number of bytes to read in order to see the first `columns` columns of keys.
fn answer_len(matrix: &KeyMatrix, columns: u8) -> usize {
    match matrix.format {
        KeyFormat::Bitmap { .. } => columns.div_ceil(2).into(),
        KeyFormat::Code => 1,
    }
}

/// Returns the keys that the answer to a key read shows as down.
fn decode_keys(matrix: &KeyMatrix, answer: &[u8]) -> KeySet {
    let mut keys = KeySet::EMPTY;
    let mut press = |row, column| {
        if matrix.has_key(row, column) {
            keys.set(matrix.scan_code(row, column), true);
        }
    };
    match matrix.format {
        KeyFormat::Bitmap {
            row_bits,
            second_column_shift,
        } => {
            let two_columns = |&byte: &u8| [byte, byte.wrapping_shr(second_column_shift.into())];
            for (column, bits) in (0..matrix.columns).zip(answer.iter().flat_map(two_columns)) {
                for (row, &bit) in (0..matrix.rows).zip(row_bits) {
                    if bits.wrapping_shr(bit.into()) & 1 != 0 {
                        press(row, column);
                    }
                }
            }
        }
        KeyFormat::Code => {
            for &code in answer {
                let row = match code & CODE_ROW_MASK {
                    CODE_ROW_K1 => 0,
                    CODE_ROW_K2 => 1,
                    _ => continue,
                };
                press(row, !code & CODE_COLUMN_MASK);
            }
        }
    }
    keys
}
