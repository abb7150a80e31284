// SPDX-License-Identifier: GPL-2.0

//! The commands of the TM1650, the FD655 and the FD6551.
//!
//! Every write is a command and one byte. That byte is either the segments of one grid, or the
//! *control byte*, which turns the display on and sets its brightness. Three things decide what is
//! sent:
//!
//! - The RAM is random at power-on, and cannot be trusted after the display was off. So every grid
//!   is written before the display is turned on.
//! - The FD655's datasheet asks for the opposite order, so that chip gets its grids twice.
//! - A chip that is off does not scan its keys. So a panel with keys stays on at brightness 0, and
//!   all of its LEDs are made dark instead.

use super::{Fault, Frame, Protocol, Transport};
use crate::{
    chip::{Chip, KeyMatrix, Tm1650Commands},
    panel::key_set::KeySet,
};
use kernel::bits::{bit_u8, genmask_u8};

const SET_CONTROL: u8 = 0x48;
/// The datasheets also allow 0x49, but that fails on the FD650B.
const READ_KEYS: u8 = 0x4f;
/// The commands of two neighbouring grids are this far apart.
const GRID_COMMAND_STEP: u8 = 2;

/// The control byte of a display that is off.
const DISPLAY_OFF: u8 = 0;

const MAX_GRIDS: usize = 5;

// The fields of a key code.
const CODE_ALWAYS_CLEAR: u8 = bit_u8(7);
const CODE_PRESSED: u8 = bit_u8(6);
const CODE_COLUMN_MASK: u8 = genmask_u8(3..=5);
const CODE_SET_IF_PRESSED: u8 = bit_u8(2);
const CODE_ROW_MASK: u8 = genmask_u8(0..=1);

/// The value of the column field when the keys of the first two columns are both down.
const FIRST_TWO_COLUMNS: u8 = 7;

pub(super) struct Tm1650 {
    chip: &'static Chip,
    commands: Tm1650Commands,
    wanted_grids: [u8; MAX_GRIDS],
    wanted_control: u8,
    /// What the chip is known to hold. `None` means that a value is unknown.
    known_grids: [Option<u8>; MAX_GRIDS],
    known_control: Option<u8>,
}

/// The write that [`Protocol::send_next`] makes.
enum Step {
    Grid(u8),
    Control,
}

impl Tm1650 {
    pub(super) fn new(chip: &'static Chip, commands: Tm1650Commands) -> Self {
        Self {
            chip,
            commands,
            wanted_grids: [0; MAX_GRIDS],
            wanted_control: DISPLAY_OFF,
            known_grids: [None; MAX_GRIDS],
            known_control: None,
        }
    }

    fn next_step(&self) -> Option<Step> {
        let mut grids = (0..self.chip.grids()).zip(self.wanted_grids.iter().zip(&self.known_grids));
        match grids.find(|(_, (&wanted, &known))| known != Some(wanted)) {
            Some((grid, _)) if self.wanted_control != DISPLAY_OFF => Some(Step::Grid(grid)),
            _ => (self.known_control != Some(self.wanted_control)).then_some(Step::Control),
        }
    }

    fn send_grid(&mut self, transport: &mut dyn Transport, grid: u8) -> Result<(), Fault> {
        let mut grids = self.wanted_grids.iter().zip(&mut self.known_grids);
        if let Some((&segments, known)) = grids.nth(grid.into()) {
            let command = self.commands.first_grid + grid * GRID_COMMAND_STEP;
            transport.write(command, &[segments])?;
            *known = Some(segments);
        }
        Ok(())
    }

    fn send_control(&mut self, transport: &mut dyn Transport, control: u8) -> Result<(), Fault> {
        transport.write(SET_CONTROL, &[control])?;
        let before = self.known_control.replace(control);
        let may_have_been_off = before.is_none_or(|before| before == DISPLAY_OFF);
        if control == DISPLAY_OFF || (may_have_been_off && self.commands.needs_grids_after_on) {
            self.known_grids.fill(None);
        }
        Ok(())
    }
}

impl Protocol for Tm1650 {
    fn set_frame(&mut self, frame: &Frame) {
        for (grid, segments) in (0..frame.mode.grids).zip(&mut self.wanted_grids) {
            [*segments, _] = frame.lit.word(grid).to_le_bytes();
        }

        let controls = self.commands.controls;
        let control = match frame.brightness.checked_sub(1) {
            Some(level) => controls.get(usize::from(level)),
            None => {
                self.wanted_grids.fill(0);
                controls.first().filter(|_| frame.has_keys)
            }
        };
        self.wanted_control = control.copied().unwrap_or(DISPLAY_OFF);
    }

    fn forget_chip_state(&mut self) {
        self.known_grids.fill(None);
        self.known_control = None;
    }

    fn start_refresh(&mut self, _may_darken: bool) {
        self.forget_chip_state();
    }

    fn is_up_to_date(&self) -> bool {
        self.next_step().is_none()
    }

    fn send_next(&mut self, transport: &mut dyn Transport) -> Result<(), Fault> {
        match self.next_step() {
            None => Ok(()),
            Some(Step::Grid(grid)) => self.send_grid(transport, grid),
            Some(Step::Control) => self.send_control(transport, self.wanted_control),
        }
    }

    fn turn_off(&mut self, transport: &mut dyn Transport) -> Result<(), Fault> {
        self.send_control(transport, DISPLAY_OFF)
    }

    fn send_harmless_command(&mut self, transport: &mut dyn Transport) -> Result<(), Fault> {
        // Repeating the control byte could turn on a chip that has just lost its RAM.
        match self.wanted_control {
            DISPLAY_OFF => self.turn_off(transport),
            _ => self.send_grid(transport, 0),
        }
    }

    fn read_keys(&mut self, transport: &mut dyn Transport, _columns: u8) -> Result<KeySet, Fault> {
        let Some(matrix) = self.chip.keys else {
            return Ok(KeySet::EMPTY);
        };
        match *transport.read(READ_KEYS, &mut [0], 1)? {
            [code] => decode_keys(&matrix, code).ok_or(Fault::NoAnswer),
            _ => Err(Fault::NoAnswer),
        }
    }
}

/// Returns the keys that `code` shows as down, or `None` if no chip would send it.
fn decode_keys(matrix: &KeyMatrix, code: u8) -> Option<KeySet> {
    let mut keys = KeySet::EMPTY;
    if code & CODE_ALWAYS_CLEAR != 0 {
        return None;
    } else if code & CODE_PRESSED == 0 {
        return Some(keys);
    } else if code & CODE_SET_IF_PRESSED == 0 {
        return None;
    }

    let columns = match (code & CODE_COLUMN_MASK) >> CODE_COLUMN_MASK.trailing_zeros() {
        FIRST_TWO_COLUMNS => 0..=1,
        column => column..=column,
    };
    for column in columns {
        keys.set(matrix.scan_code(code & CODE_ROW_MASK, column), true);
    }
    Some(keys)
}

#[cfg(CONFIG_GN16XX_KUNIT_TEST)]
#[kernel::macros::kunit_tests(gn16xx_tm1650)]
mod tests {
    use super::*;
    use crate::chip::table::TM1650;

    fn decode(code: u8) -> Option<u64> {
        decode_keys(&TM1650.keys?, code).map(KeySet::bits)
    }

    #[test]
    fn the_datasheets_codes_decode_to_scan_codes() {
        assert_eq!(decode(0x44), Some(1));
        assert_eq!(decode(0x77), Some(1 << 30));
        assert_eq!(decode(0x7d), Some(1 << 8 | 1 << 9));
    }

    #[test]
    fn other_codes_are_no_key_or_are_dropped() {
        assert!((0..0x40).all(|code| decode(code) == Some(0)));
        assert_eq!((0x40..=0xff).filter_map(decode).count(), 32);
        assert_eq!([decode(0x40), decode(0xc4), decode(0xff)], [None; 3]);
    }
}
