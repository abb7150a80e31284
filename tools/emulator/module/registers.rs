// SPDX-License-Identifier: GPL-2.0

//! The chip behind its serial port: commands, display RAM and keys.

use crate::{
    models::{KeyBit, KeyScan, Model},
    record::{Logged, Record, Violation},
    tm1650::FIRST_KEY_CODE,
};

/// The pulse widths of the display control command, in sixteenths.
const DUTIES: [u8; 8] = [1, 2, 4, 10, 11, 12, 13, 14];

/// What the next byte of a transfer is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Next {
    Command,
    Data,
    /// The one byte that must follow a grid's command in the TM1650 family.
    Grid,
    /// The same for its control byte.
    Control,
    /// The key byte of this index.
    Key(usize),
    Nothing,
}

/// For each K pin, bit n is set while its key on KS n is down.
pub(crate) type Keys = [u16; 5];

pub(crate) struct Registers {
    pub(crate) model: &'static Model,
    pub(crate) next: Next,
    ram: [u8; 16],
    /// The bits of a grid's RAM that have a pin in some mode.
    used_bits: u16,
    /// Bit n is set while byte n is as power-on left it, or as a change of mode did.
    power_on_bytes: u16,
    lost_bytes: u16,
    bytes_per_grid: usize,
    mode: u8,
    /// Whether the chip has only one mode, and has not had the command for it that it needs.
    lacks_mode: bool,
    on: bool,
    /// When a mode command turned the display off, if it has not been turned on or off since.
    darkened_at: Option<u64>,
    duty: u8,
    /// How far the address moves with each byte, while writing is selected.
    stride: Option<usize>,
    address: usize,
    /// Whether a key code has been read, with no other command since.
    code_taken: bool,
    pub(crate) last_key_code: u8,
    noise: u32,
}

impl Registers {
    /// Powers a chip up.
    pub(crate) fn new(model: &'static Model, seed: u32) -> Self {
        let mut this = Self {
            model,
            next: Next::Command,
            ram: [0; 16],
            used_bits: model.segments(0).fold(0, |bits, (_, bit)| bits | 1 << bit),
            power_on_bytes: !0,
            lost_bytes: 0,
            mode: model.shared.len() as u8,
            lacks_mode: model.mode_commands.len() == 1,
            bytes_per_grid: model.bytes_per_grid(),
            on: false,
            darkened_at: None,
            duty: DUTIES[0],
            stride: None,
            address: 0,
            code_taken: false,
            last_key_code: FIRST_KEY_CODE,
            noise: seed | 1,
        };
        this.scramble_ram();
        this
    }

    pub(crate) fn scramble_ram(&mut self) {
        self.ram = core::array::from_fn(|_| self.random());
    }

    /// The same, and the display must not be turned on before the RAM is written again.
    pub(crate) fn lose_ram(&mut self) {
        self.scramble_ram();
        self.lost_bytes = !self.power_on_bytes;
    }

    /// Has the next byte, and no more, stored at `address`.
    pub(crate) fn expect_one_byte(&mut self, address: usize) {
        (self.address, self.stride, self.next) = (address, Some(0), Next::Grid);
    }

    fn random(&mut self) -> u8 {
        self.noise ^= self.noise << 13;
        self.noise ^= self.noise >> 17;
        self.noise ^= self.noise << 5;
        (self.noise >> 8) as u8
    }

    pub(crate) fn grids(&self) -> usize {
        usize::from(self.model.grids + self.mode)
    }

    pub(crate) fn segments(&self) -> usize {
        self.model.segments(self.mode).count()
    }

    /// Returns the pulse width in sixteenths, or 0 if the display is off.
    pub(crate) fn duty(&self) -> u8 {
        self.duty * u8::from(self.on)
    }

    /// Returns the segments that are lit on a grid, bit n being SEG n+1. `grid` counts from 0.
    pub(crate) fn lit(&self, grid: usize) -> u16 {
        let bytes = self.ram.chunks(self.bytes_per_grid).nth(grid);
        let word = bytes
            .unwrap_or_default()
            .iter()
            .rfold(0, |w, &b| w << 8 | u16::from(b));
        let segments = self
            .model
            .segments(self.mode)
            .filter(|_| self.on && !self.lacks_mode);
        segments.fold(0, |lit, (seg, bit)| lit | (word >> bit & 1) << (seg - 1))
    }

    pub(crate) fn receive(&mut self, byte: u8, record: &mut Record) {
        record.log(Logged::Received(byte));
        let next = core::mem::replace(&mut self.next, Next::Nothing);
        match (next, self.model.control) {
            (Next::Command, None) => self.command(byte, record),
            (Next::Command, Some(_)) => self.tm1650_command(byte, record),
            (Next::Control, Some(control)) => self.tm1650_control(control, byte, record),
            (Next::Grid, _) => self.store(byte, record),
            (Next::Data, _) => {
                self.next = Next::Data;
                self.store(byte, record);
            }
            _ => record.violation_if(true, Violation::ExtraData),
        }
    }

    fn command(&mut self, byte: u8, record: &mut Record) {
        let model = self.model;
        self.code_taken &= byte == 0x42;
        record.flickers += u64::from(self.darkened_at.is_some() && byte & 0xf8 != 0x88);

        match byte {
            0x00..=0x03 => match model.mode_commands.iter().position(|&mode| mode == byte) {
                Some(mode) => self.set_mode(mode as u8, record.last_byte),
                None => record.violation_if(true, Violation::BadCommand),
            },
            0x40 => self.stride = Some(1),
            0x44 => self.stride = Some(0),
            0x42 if model.has_keys() => {
                (self.stride, self.next) = (None, Next::Key(0));
            }
            0x80..=0x8f => self.set_display(byte & 8 != 0, DUTIES[usize::from(byte & 7)], record),
            0xc0..=0xcf => (self.address, self.next) = (usize::from(byte & 0xf), Next::Data),
            _ => record.violation_if(true, Violation::BadCommand),
        }
    }

    fn set_mode(&mut self, mode: u8, now: u64) {
        if mode != self.mode || self.model.any_mode_darkens {
            self.darkened_at = self.darkened_at.or(self.on.then_some(now));
            self.on = false;
        }
        if mode != self.mode {
            self.lose_ram();
        }
        (self.mode, self.lacks_mode) = (mode, false);
    }

    pub(crate) fn set_display(&mut self, on: bool, duty: u8, record: &mut Record) {
        if on && !self.on {
            let shown = ((1_u32 << (self.grids() * self.bytes_per_grid)) - 1) as u16;
            record.violation_if(self.power_on_bytes & shown != 0, Violation::PowerOnRam);
            record.violation_if(self.lost_bytes & shown != 0, Violation::LostRam);
            record.lightings += 1;
        }
        if let Some(since) = self.darkened_at.take() {
            record.longest_dark = record.longest_dark.max(record.last_byte - since);
        }
        (self.on, self.duty) = (on, duty);
    }

    fn store(&mut self, byte: u8, record: &mut Record) {
        let Some(stride) = self.stride else {
            return record.violation_if(true, Violation::NotWriting);
        };
        let address = self.address;
        if address >= self.model.ram_bytes {
            return record.violation_if(true, Violation::BadAddress);
        }
        let used = self.used_bits >> (address % self.bytes_per_grid * 8);
        record.violation_if(byte & !(used as u8) != 0, Violation::UnusedBit);

        self.ram[address] = byte;
        self.power_on_bytes &= !(1 << address);
        self.lost_bytes &= !(1 << address);
        self.address += stride;
    }

    /// Returns the next key byte, if the chip has one more.
    pub(crate) fn key_byte(&mut self, keys: &Keys) -> Option<u8> {
        let Next::Key(index) = self.next else {
            return None;
        };
        let down = |k: u8, ks: usize| u8::from(keys[usize::from(k)] >> ks & 1 != 0);

        let byte = match self.model.keys {
            KeyScan::Bytes(count, bits) if index < count => {
                let noise = self.random();
                (0..8).zip(bits).fold(0, |byte, (n, bit)| {
                    byte | match bit {
                        KeyBit::First(k) => down(k, 2 * index + 1),
                        KeyBit::Second(k) => down(k, 2 * index + 2),
                        KeyBit::X => noise >> n & 1,
                        KeyBit::Zero => 0,
                    } << n
                })
            }
            // The worst that has been reported: a repeated read shows no key.
            KeyScan::Codes(codes) if index == 0 => {
                let rows = (1..).zip(codes);
                let mut all = rows.flat_map(|(k, row)| (1..).zip(*row).map(move |key| (k, key)));
                let key = all.find(|&(k, (ks, _))| down(k, ks) != 0 && !self.code_taken);
                self.code_taken |= key.is_some();
                key.map_or(0xff, |(_, (_, code))| code.reverse_bits())
            }
            KeyScan::Tm1650 if index == 0 => self.tm1650_key_code(keys),
            _ => return None,
        };
        self.next = Next::Key(index + 1);
        Some(byte)
    }
}
