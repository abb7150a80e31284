// SPDX-License-Identifier: GPL-2.0

//! Debian's kernel on QEMU's Raspberry Pi 3, with its own devicetree and its own driver for the pins.
//!
//! No chip is emulated. The test works out what a TM1638 would show from the writes to the GPIO registers.

use crate::job::{run, Job, Verdict};

/// The pins in the ready overlay.
const CLK: u32 = 1 << 17;
const STB: u32 = 1 << 22;
const DIO: u32 = 1 << 27;

/// The registers that set and clear the first 32 pins.
const SET: u32 = 0x3f20001c;
const CLEAR: u32 = 0x3f200028;

/// Returns the register and the value in a line of QEMU's trace.
fn write(line: &str) -> Option<(u32, u32)> {
    let number = |name: &str| {
        let word = line.split_once(name)?.1.split(' ').next()?;
        u32::from_str_radix(word, 16).ok()
    };
    number("addr 0x").zip(number("value 0x"))
}

/// Returns the bytes of each transfer. STB is low for one, and the chip reads DIO when CLK rises.
fn transfers(trace: &str) -> Vec<Vec<u8>> {
    let (mut levels, mut bits, mut all) = (STB, Vec::new(), Vec::new());
    for (register, pins) in trace.lines().filter_map(write) {
        let before = levels;
        match register {
            SET => levels |= pins,
            CLEAR => levels &= !pins,
            _ => {}
        }
        let risen = levels & !before;
        if risen & CLK != 0 && levels & STB == 0 {
            bits.push(u8::from(levels & DIO != 0));
        }
        if risen & STB != 0 {
            let byte = |bits: &[u8]| bits.iter().rev().fold(0, |byte, bit| byte << 1 | bit);
            all.push(bits.chunks(8).map(byte).collect());
            bits.clear();
        }
    }
    all
}

fn shows_the_time() -> Verdict {
    let trace = run(&["tests/host/cases/boot-a-raspberry-pi"])?;
    let (mut memory, mut is_on) = ([0xff; 16], false);
    for transfer in transfers(&trace) {
        match transfer[..] {
            [control @ 0x80..0x90] => is_on = control & 8 != 0,
            [address @ 0xc0..0xd0, ref data @ ..] => {
                memory[usize::from(address & 15)..][..data.len()].copy_from_slice(data)
            }
            _ => {}
        }
    }
    // Each digit has two bytes. The module has no colon, so the dot after the 2 stands for it.
    let expected = [0x06, 0, 0xdb, 0, 0x4f, 0, 0x66, 0, 0, 0, 0, 0, 0, 0, 0, 0];
    match is_on && memory == expected {
        true => Ok(()),
        false => Err(format!(
            "on: {is_on}, memory: {memory:x?}\n{:x?}",
            transfers(&trace)
        )),
    }
}

pub fn job() -> Job {
    Job::single("a Raspberry Pi 3 shows 12:34", shows_the_time).needing("build-image debian")
}
