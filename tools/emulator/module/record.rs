// SPDX-License-Identifier: GPL-2.0

//! What the emulator has seen since it was last cleared.

use crate::wide::{divide, Decimal};
use kernel::{fmt, prelude::*};

macro_rules! violations {
    ($($(#[$doc:meta])* $variant:ident = $name:literal,)*) => {
        /// A way in which the host can break the datasheet.
        #[derive(Clone, Copy)]
        pub(crate) enum Violation { $($(#[$doc])* $variant,)* }

        const VIOLATIONS: &[&str] = &[$($name),*];
    };
}

violations! {
    ClkLow = "clk-low",
    ClkHigh = "clk-high",
    ClkRate = "clk-rate",
    ReadRate = "read-rate",
    Setup = "setup",
    Hold = "hold",
    /// On two wires, DIO moved while CLK was still on its way down.
    EarlyData = "early-data",
    StbHigh = "stb-high",
    ClkStb = "clk-stb",
    Wait = "wait",
    /// CLK or STB was pulled low again before the chip had seen it high.
    Runt = "runt",
    /// DIO was read before the chip's output was valid.
    EarlyRead = "early-read",
    /// The host drove DIO high while the chip pulled it low.
    Contention = "contention",
    PartialByte = "partial-byte",
    OverRead = "over-read",
    /// A command that the chip lacks, or one with a reserved or test bit.
    BadCommand = "bad-command",
    /// Data after a command that takes none.
    ExtraData = "extra-data",
    BadAddress = "bad-address",
    /// Data without a write command since power-on or the last key read.
    NotWriting = "not-writing",
    /// A bit of RAM that has no pin was set.
    UnusedBit = "unused-bit",
    /// The display was turned on over RAM that had not been written since power-on.
    PowerOnRam = "power-on-ram",
    /// The same, since a change of mode.
    LostRam = "lost-ram",
    /// A GPIO call after the controller was suspended or shut down.
    Asleep = "asleep",
    /// The host drove a line high while the chip's supply was off.
    Unpowered = "unpowered",
}

/// An entry in the log of transfers.
#[derive(Clone, Copy)]
pub(crate) enum Logged {
    Received(u8),
    Sent,
    End,
}

#[derive(Default)]
pub(crate) struct Record {
    violations: [u32; VIOLATIONS.len()],
    /// GPIO calls, and those among them that changed nothing.
    pub(crate) calls: u64,
    pub(crate) idle_calls: u64,
    pub(crate) transfers: u64,
    /// Rising edges of CLK within transfers.
    pub(crate) clocks: u64,
    /// The times from one of those to the next: their number and their sum.
    pub(crate) periods: u64,
    pub(crate) periods_ns: u64,
    /// The shortest time that CLK was high or low within a transfer.
    pub(crate) shortest_half: Option<u64>,
    /// When the chip took in its last byte.
    pub(crate) last_byte: u64,
    /// How often the display went from off to on.
    pub(crate) lightings: u64,
    /// Commands that came between a mode command that darkened the display and display-on.
    pub(crate) flickers: u64,
    /// The longest time from such a mode command to display-on.
    pub(crate) longest_dark: u64,
    /// As many entries as its capacity allows, since it grows under a spinlock.
    log: KVec<Logged>,
}

impl Record {
    pub(crate) fn new() -> Result<Self> {
        Ok(Self {
            log: KVec::with_capacity(2048, GFP_KERNEL)?,
            ..Self::default()
        })
    }

    pub(crate) fn clear(&mut self) {
        let mut log = core::mem::take(&mut self.log);
        log.clear();
        *self = Self {
            log,
            ..Self::default()
        };
    }

    /// Counts `violation` if `happened`.
    #[inline]
    pub(crate) fn violation_if(&mut self, happened: bool, violation: Violation) {
        if happened {
            self.violations[violation as usize] += 1;
        }
    }

    pub(crate) fn log(&mut self, entry: Logged) {
        let _ = self.log.push_within_capacity(entry);
    }

    pub(crate) fn report(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (name, value) in [
            ("calls", self.calls),
            ("idle-calls", self.idle_calls),
            ("transfers", self.transfers),
            ("clocks", self.clocks),
            ("mean-period", divide(self.periods_ns, self.periods.max(1))),
            ("shortest-half", self.shortest_half.unwrap_or(0)),
            ("last-byte", self.last_byte),
            ("lightings", self.lightings),
            ("flickers", self.flickers),
            ("longest-dark", self.longest_dark),
        ] {
            writeln!(f, "{name}={}", Decimal(value))?;
        }

        write!(f, "violations=")?;
        for (name, count) in VIOLATIONS.iter().zip(self.violations) {
            write!(f, "{name}:{count} ")?;
        }
        write!(f, "\nlog=")?;
        for entry in &self.log {
            match entry {
                Logged::Received(byte) => write!(f, "{byte:02x} "),
                Logged::Sent => write!(f, "rd "),
                Logged::End => write!(f, ";"),
            }?;
        }
        writeln!(f)
    }
}
