// SPDX-License-Identifier: GPL-2.0

//! The commands and the key codes of the TM1650 family.

use crate::{
    models::Control,
    record::{Record, Violation},
    registers::{Keys, Next, Registers},
};

/// The key code from power-on until the first key.
pub(crate) const FIRST_KEY_CODE: u8 = 0x2e;

impl Registers {
    pub(crate) fn tm1650_command(&mut self, byte: u8, record: &mut Record) {
        // A chip with five grids has DIG0 as well.
        let first = 0x70 - 2 * self.model.grids;
        match byte {
            0x48 => self.next = Next::Control,
            0x4f if self.model.has_keys() => self.next = Next::Key(0),
            _ if (first..=0x6e).contains(&byte) && byte & 1 == 0 => {
                self.expect_one_byte(usize::from(byte - first) / 2);
            }
            _ => record.violation_if(true, Violation::BadCommand),
        }
    }

    pub(crate) fn tm1650_control(&mut self, control: Control, byte: u8, record: &mut Record) {
        let (on, was_on) = (byte & 1 != 0, self.duty() != 0);
        let level = usize::from(byte >> control.level_shift) % control.duties.len();
        let has_other_bits = byte & !1 != (level as u8) << control.level_shift;
        let duty = control.duties[level];
        record.violation_if(has_other_bits || duty == 0, Violation::BadCommand);

        self.set_display(on, duty, record);
        if was_on && !on {
            self.lose_ram();
        } else if on && !was_on && control.wants_on_first {
            self.scramble_ram();
        }
    }

    pub(crate) fn tm1650_key_code(&mut self, keys: &Keys) -> u8 {
        self.last_key_code &= !0x40;
        let row = (1..=4).find(|&dig| keys[dig] != 0 && self.duty() != 0);
        if let Some(dig) = row {
            let column = match keys[dig] {
                0b110 => 7,
                pins => pins.trailing_zeros() as u8 - 1,
            };
            self.last_key_code = 0x44 | column << 3 | (dig as u8 - 1);
        }
        self.last_key_code
    }
}
