// SPDX-License-Identifier: GPL-2.0

//! KUnit tests of the commands that are sent, and of the keys that are decoded.

#![allow(clippy::indexing_slicing)]

use super::*;
use crate::{
    chip::table::{FD620, FW1628A, GN1628, GN1637, GS1629B, TM1618, TM1630, TM1638, TM1651},
    panel::image::Image,
};

/// Follows each transfer in a recording.
const END: u16 = 0x100;

/// A transport that records what it is given.
struct Recorder {
    sent: KVec<u16>,
    /// The most bytes of data that one transfer takes.
    data_limit: usize,
    /// The answer to each read. A read fails if this is empty.
    answer: &'static [u8],
}

impl Recorder {
    fn new() -> Self {
        Self {
            sent: KVec::new(),
            data_limit: usize::MAX,
            answer: &[],
        }
    }

    fn transfers(&self) -> impl Iterator<Item = &[u16]> {
        let transfers = self.sent.split(|&byte| byte == END);
        transfers.filter(|transfer| !transfer.is_empty())
    }

    fn commands_are(&self, commands: &[u16]) -> bool {
        self.transfers().map(|t| t[0]).eq(commands.iter().copied())
    }

    /// Returns what the recorded transfers make of a RAM that starts as zeros.
    fn ram(&self) -> [u8; MAX_RAM_LEN] {
        let mut ram = [0; MAX_RAM_LEN];
        for transfer in self.transfers().filter(|transfer| transfer[0] >= 0xc0) {
            for (n, &byte) in transfer[1..].iter().enumerate() {
                ram[usize::from(transfer[0] - 0xc0) + n] = byte as u8;
            }
        }
        ram
    }
}

impl Transport for Recorder {
    fn write(&mut self, command: u8, data: &[u8]) -> Result<usize, Fault> {
        let data = &data[..data.len().min(self.data_limit)];
        let mut record = |entry| self.sent.push(entry, GFP_KERNEL).map_err(Error::from);
        record(command.into())?;
        data.iter().try_for_each(|&byte| record(byte.into()))?;
        record(END)?;
        Ok(data.len())
    }

    fn write_pair(&mut self, commands: [u8; 2]) -> Result<(), Fault> {
        let send = |command| self.write(command, &[]).map(drop);
        commands.into_iter().try_for_each(send)
    }

    fn read<'a>(&mut self, command: u8, buffer: &'a mut [u8], _: usize) -> Result<&'a [u8], Fault> {
        self.write(command, &[])?;
        if self.answer.is_empty() {
            return Err(Fault::NoAnswer);
        }
        let filled = &mut buffer[..self.answer.len()];
        filled.copy_from_slice(self.answer);
        Ok(filled)
    }
}

/// Sets a frame in the chip's first mode, with one of `words` for each grid.
fn set(protocol: &mut Tm16xx, words: &[u16], brightness: u8) {
    let mut lit = Image::default();
    for (grid, &word) in (0..).zip(words) {
        lit.set_word(grid, word);
    }
    protocol.set_frame(&Frame {
        mode: protocol.chip.modes[0],
        lit,
        brightness,
        has_keys: false,
    });
}

/// Records all that the protocol has to send.
fn flush(protocol: &mut Tm16xx) -> Result<Recorder> {
    let mut recorder = Recorder::new();
    while !protocol.is_up_to_date() {
        protocol.send_next(&mut recorder).or(Err(EIO))?;
    }
    Ok(recorder)
}

/// Returns the protocol of a chip that has been sent a frame already.
fn showing(chip: &'static Chip, words: &[u16], brightness: u8) -> Result<Tm16xx> {
    let mut protocol = Tm16xx::new(chip);
    set(&mut protocol, words, brightness);
    flush(&mut protocol)?;
    Ok(protocol)
}

/// A cost in clocks: so many for each byte, and so many more for each transfer.
type Price = (u32, u32);

/// Returns the least that it can cost to write the addresses whose bits are set in `changed`.
///
/// It tries every set of addresses that includes those. Each run of neighbours is one transfer.
fn cheapest(changed: u16, (per_byte, per_transfer): Price) -> u32 {
    let mut best = u32::MAX;
    let mut extra = !changed;
    loop {
        let written = changed | extra;
        let runs = (written & !(written << 1)).count_ones();
        best = best.min((written.count_ones() + runs) * per_byte + runs * per_transfer);
        if extra == 0 {
            return best;
        }
        extra = (extra - 1) & !changed;
    }
}

fn decode(chip: &Chip, answer: &[u8]) -> Option<u64> {
    chip.keys.map(|matrix| decode_keys(&matrix, answer).bits())
}

#[kunit_tests(gn16xx_tm16xx)]
mod suite {
    use super::*;

    #[test]
    fn an_unknown_chip_gets_its_ram_before_display_on() -> Result {
        let mut protocol = Tm16xx::new(&GN1628);
        set(&mut protocol, &[0x1234], 8);
        let recorder = flush(&mut protocol)?;
        assert!(recorder.commands_are(&[0x00, 0x40, 0xc0, 0x8f]));
        assert_eq!(recorder.ram()[..3], [0x34, 0x12, 0]);
        assert_eq!(recorder.transfers().nth(2).map(<[_]>::len), Some(15));
        Ok(())
    }

    #[test]
    fn display_off_comes_first() -> Result {
        let mut protocol = showing(&GN1637, &[1], 8)?;
        set(&mut protocol, &[2], 0);
        assert_eq!(flush(&mut protocol)?.sent, [0x80, END, 0xc0, 2, END]);
        Ok(())
    }

    #[test]
    fn the_fd620_has_seg8_in_bit_13() -> Result {
        let mut protocol = Tm16xx::new(&FD620);
        set(&mut protocol, &[0x81], 1);
        assert_eq!(flush(&mut protocol)?.ram()[..2], [0x01, 0x20]);
        Ok(())
    }

    #[test]
    fn a_refresh_never_leaves_the_panel_dark() -> Result {
        for (chip, may_darken, commands) in [
            (&GN1628, false, &[0x00, 0x40, 0xc0, 0x88][..]),
            (&FW1628A, true, &[0x40, 0xc0, 0x00, 0x88, 0xc0]),
            (&FW1628A, false, &[0x40, 0xc0, 0x88]),
        ] {
            let mut protocol = showing(chip, &[1], 1)?;
            protocol.start_refresh(may_darken);
            assert!(flush(&mut protocol)?.commands_are(commands));
        }
        Ok(())
    }

    #[test]
    fn a_forgotten_chip_gets_the_whole_frame() -> Result {
        let mut protocol = showing(&GN1637, &[1], 8)?;
        protocol.forget_chip_state();
        assert!(flush(&mut protocol)?.commands_are(&[0x40, 0xc0, 0x8f]));
        Ok(())
    }

    #[test]
    fn a_refresh_ends_even_if_a_key_read_interrupts_every_byte() -> Result {
        let mut protocol = showing(&FW1628A, &[0x0102, 3, 4, 0x2005], 1)?;
        let mut recorder = Recorder::new();
        (recorder.data_limit, recorder.answer) = (1, &[0]);

        protocol.start_refresh(true);
        // That is the 14 bytes of RAM twice, and the mode command in between.
        for _ in 0..29 {
            assert!(!protocol.is_up_to_date());
            assert!(protocol.send_next(&mut recorder).is_ok());
            assert!(protocol.read_keys(&mut recorder, 1).is_ok());
        }
        assert!(protocol.is_up_to_date());
        assert_eq!(recorder.ram()[..8], [2, 1, 3, 0, 4, 0, 5, 0x20]);

        for (first, second) in recorder.transfers().zip(recorder.transfers().skip(1)) {
            assert!((first[0] == 0x00) == (second[0] == 0x88));
            assert!((first[0] == 0x40) == (second[0] >= 0xc0));
        }
        Ok(())
    }

    #[test]
    fn a_change_is_written_correctly_and_in_the_fewest_clocks() -> Result {
        let mut seed = 1628_u32;
        for round in 0..600 {
            seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            let dense = (seed >> 16) as u16;
            let sparse = dense & seed as u16;
            let changed = if round % 2 == 0 { dense } else { sparse };

            let mut protocol = showing(&GS1629B, &[], 8)?;
            protocol.wanted.ram =
                core::array::from_fn(|n| (changed >> n & 1) as u8 * (n as u8 + 1));
            let recorder = flush(&mut protocol)?;
            assert_eq!(recorder.ram(), protocol.wanted.ram);

            // The prices on three wires, on two with an ACK, and on two without. A stop costs one.
            for price in [(8, 0), (9, 1), (8, 1)] {
                let cost = |transfer: &[u16]| transfer.len() as u32 * price.0 + price.1;
                let clocks: u32 = recorder.transfers().map(cost).sum();
                assert_eq!(clocks, cheapest(changed, price));
            }
        }
        Ok(())
    }

    #[test]
    fn another_command_comes_between_two_reads_that_may_see_the_same_key() {
        for (answer, commands) in [
            (&[0xf7][..], &[0x42, 0x40, 0x42][..]),
            (&[], &[0x42, 0x40, 0x42]),
            (&[0xff], &[0x42, 0x42]),
        ] {
            let (mut protocol, mut recorder) = (Tm16xx::new(&GN1637), Recorder::new());
            recorder.answer = answer;
            for _ in 0..2 {
                let keys = protocol.read_keys(&mut recorder, 8);
                assert_eq!(keys.is_err(), answer.is_empty());
            }
            assert!(recorder.commands_are(commands));
        }
    }

    #[test]
    fn bitmaps_decode_to_scan_codes() {
        // K2 with KS10, and K1 with KS1.
        assert_eq!(decode(&GN1628, &[1, 0, 0, 0, 0x10]), Some(1 << 25 | 1));
        // K0 with KS2.
        assert_eq!(decode(&GS1629B, &[0x80]), Some(1 << 1));
        // K3 with KS3.
        assert_eq!(decode(&TM1638, &[0, 1]), Some(1 << 18));
    }

    #[test]
    fn undefined_bits_are_not_keys() {
        assert_eq!(decode(&GN1628, &[0xe4; 5]), Some(0));
        assert_eq!(decode(&GS1629B, &[0x33; 4]), Some(0));
        // The chip has no KS6.
        assert_eq!(decode(&TM1618, &[0, 0, 0x10]), Some(0));
        // This one has no KS1, and the next no K2 and no KS8.
        assert_eq!(decode(&TM1630, &[0x02]), Some(0));
        assert_eq!(decode(&TM1651, &[0xef, 0xf0]), Some(0));
    }

    #[test]
    fn only_sixteen_codes_are_keys() {
        assert_eq!(decode(&GN1637, &[0xf7]), Some(1));
        assert_eq!(decode(&GN1637, &[0xe8]), Some(1 << 15));
        let keys = (0..=255).filter(|&code| decode(&GN1637, &[code]) != Some(0));
        assert_eq!(keys.count(), 16);
    }
}
