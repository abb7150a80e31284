// SPDX-License-Identifier: GPL-2.0

//! The emulator's sockets. `tools/emulator/module/control.rs` lists their commands.

use crate::{chips::Chip, eventually, read, sleep_ms, wiring::Leds, write};
use std::collections::{BTreeMap, HashMap};

/// The pins of CLK, DIO and STB, here and in the ready overlays.
pub const PINS: [u32; 3] = [17, 27, 22];

/// The socket whose controller sleeps in every call.
pub const SLEEPING: u32 = 16;

/// The socket whose controller has two banks of 16 pins.
pub const TWO_BANKS: u32 = 17;

const FIRST_ON_BUS: u32 = 18;

/// The violations that a transfer can leave when it is cut off half way.
pub const CUT_OFF: &[&str] = &["partial-byte"];

#[derive(Clone, Copy)]
pub struct Socket(pub u32);

impl Socket {
    /// Returns one of the eight sockets that are on the pins of one controller.
    pub fn on_bus(n: u32) -> Self {
        Self(FIRST_ON_BUS + n)
    }

    /// Returns the number of the socket's GPIO controller.
    pub fn controller(self) -> u32 {
        self.0.min(FIRST_ON_BUS)
    }

    fn path(self) -> String {
        let path = format!("/sys/kernel/debug/led-chip/socket{}", self.controller());
        match self.0 - self.controller() {
            0 => path,
            n => format!("{path}-{n}"),
        }
    }

    #[track_caller]
    pub fn tell(self, command: &str) {
        write(self.path(), command);
    }

    /// Starts afresh with the chip of this name, or with `none`.
    pub fn wire(self, name: &str) {
        self.wire_to(name, PINS);
    }

    pub fn wire_to(self, name: &str, [clk, dio, stb]: [u32; 3]) {
        self.tell(&format!("wire {name} {clk} {dio} {stb}"));
    }

    /// Binds or unbinds the GPIO controller.
    pub fn set_bound(self, bound: bool) {
        let file = if bound { "bind" } else { "unbind" };
        write(
            format!("/sys/bus/platform/drivers/led-chip/{file}"),
            format!("socket{}", self.0),
        );
    }

    pub fn set_key(self, chip: &Chip, (row, column): (u32, u32), down: bool) {
        let verb = if down { "press" } else { "release" };
        self.tell(&format!(
            "{verb} {} {}",
            chip.k_pins[row as usize],
            column + 1
        ));
    }

    pub fn state(self) -> State {
        let text = read(self.path());
        let fields = text.lines().filter_map(|line| line.split_once('='));
        State(
            fields
                .map(|(name, value)| (name.into(), value.trim().into()))
                .collect(),
        )
    }

    /// Waits for a pause on the bus, and returns the state then.
    pub fn settle(self) -> State {
        let mut state = self.state();
        eventually(true, || {
            let calls = self.state().number("calls");
            sleep_ms(6);
            state = self.state();
            state.number("calls") == calls
        });
        state
    }
}

/// What a socket has seen since it was last cleared, and what its chip shows now.
#[derive(Debug)]
pub struct State(HashMap<String, String>);

impl State {
    pub fn text(&self, name: &str) -> &str {
        &self.0[name]
    }

    pub fn number(&self, name: &str) -> u64 {
        self.text(name).parse().unwrap()
    }

    pub fn lit(&self) -> Leds {
        let words = self.text("lit").split_whitespace();
        let words = words.map(|word| u16::from_str_radix(word, 16).unwrap());
        let grid = |(grid, word)| {
            (0..16)
                .filter(move |seg| word >> seg & 1 != 0)
                .map(move |seg| (grid, seg))
        };
        (0..).zip(words).flat_map(grid).collect()
    }

    /// Returns the count of every kind of violation, zeros included.
    pub fn counters(&self) -> BTreeMap<&str, u32> {
        let pairs = self
            .text("violations")
            .split(' ')
            .filter_map(|pair| pair.split_once(':'));
        pairs
            .map(|(name, count)| (name, count.parse().unwrap()))
            .collect()
    }

    /// Returns the kinds of violation that have happened.
    pub fn violations(&self) -> Vec<&str> {
        let counters = self.counters().into_iter();
        counters
            .filter(|&(_, count)| count > 0)
            .map(|(name, _)| name)
            .collect()
    }

    /// Returns the transfers, as hexadecimal bytes with `rd` for each byte that the chip sent.
    pub fn transfers(&self) -> Vec<&str> {
        self.text("log")
            .split_terminator(';')
            .map(str::trim)
            .collect()
    }

    /// Returns the first byte of each transfer.
    pub fn commands(&self) -> Vec<&str> {
        self.transfers()
            .iter()
            .map(|t| t.get(..2).unwrap_or(""))
            .collect()
    }
}
