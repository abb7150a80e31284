// SPDX-License-Identifier: GPL-2.0

//! The three lines between the host and the chip.
//!
//! A released line reaches the chip's threshold after the rise time, and the host's after a third
//! of that. A driven one moves at once, but for a fiftieth of the rise time a falling CLK cannot be
//! relied on to be low. A level shifter delays even a driven rise, but only for the chip. Nothing happens between calls, so each call first plays out the rises that
//! have ended since the last.

use crate::{
    models::Model,
    record::{Record, Violation},
    registers::Keys,
    serial::{Sample, Serial},
    sys::gpio::Drive,
    wide::divide,
};

pub(crate) const CLK: usize = 0;
pub(crate) const DIO: usize = 1;
pub(crate) const STB: usize = 2;

#[derive(Clone, Copy)]
struct Line {
    drive: Drive,
    /// The level that the chip sees.
    high: bool,
    /// When a low line began to rise.
    rising_since: Option<u64>,
}

pub(crate) struct Socket {
    lines: [Line; 3],
    /// For each line. `None` is no pull-up: a released line stays where it was.
    pub(crate) rise: [Option<u64>; 3],
    /// How long the far side of a level shifter takes to rise, or 0 if there is none.
    pub(crate) shifter: u64,
    /// Whether STB sinks, and so selects the chip, when the host does not drive it.
    stb_sinks: bool,
    /// `None` while nothing is plugged in.
    pub(crate) chip: Option<Serial>,
    /// Whether something other than the chip holds DIO low.
    shorted: bool,
    /// Whether the switch in the chip's supply is off.
    unpowered: bool,
    /// When CLK, if it is falling, will surely be low.
    clk_low_at: u64,
    /// Whether the host reads 0 from a line that it drives, as some controllers do.
    pub(crate) outputs_read_0: bool,
    pub(crate) keys: Keys,
    pub(crate) record: Record,
}

impl Socket {
    pub(crate) fn new(record: Record) -> Self {
        let idle = Line {
            drive: Drive::Off,
            high: true,
            rising_since: None,
        };
        Self {
            lines: [idle; 3],
            rise: [Some(0); 3],
            shifter: 0,
            stb_sinks: false,
            chip: None,
            shorted: false,
            unpowered: false,
            clk_low_at: 0,
            outputs_read_0: false,
            keys: Keys::default(),
            record,
        }
    }

    /// Plugs in a chip that is fresh from power-on, or with `None` pulls it out.
    pub(crate) fn plug(&mut self, model: Option<&'static Model>, now: u64) {
        self.catch_up(now);
        self.chip = model.map(|model| Serial::new(model, now));
        if let (Some(chip), false) = (&mut self.chip, self.lines[STB].high) {
            if self.stb_sinks && chip.registers.model.has_stb {
                chip.stb(false, now, &mut self.record);
            }
        }
        self.settle(DIO, now);
    }

    /// Moves the switch in the supply of `model`.
    pub(crate) fn power(&mut self, model: Option<&'static Model>, on: bool, now: u64) {
        let is_fed = self.lines.iter().any(|line| line.drive == Drive::High);
        self.record
            .violation_if(!on && is_fed, Violation::Unpowered);
        if core::mem::replace(&mut self.unpowered, !on) == on {
            self.plug(model.filter(|_| on), now);
        }
    }

    pub(crate) fn driven_lines(&self) -> usize {
        (0..self.lines.len())
            .filter(|&line| !self.is_released(line))
            .count()
    }

    pub(crate) fn short(&mut self, shorted: bool, now: u64) {
        self.catch_up(now);
        self.shorted = shorted;
        self.settle(DIO, now);
    }

    pub(crate) fn let_stb_sink(&mut self, now: u64) {
        self.stb_sinks = true;
        self.settle(STB, now);
    }

    pub(crate) fn is_idle(&self) -> bool {
        self.lines.iter().all(|line| line.high)
            && !self.chip.as_ref().is_some_and(Serial::is_selected)
    }

    pub(crate) fn is_released(&self, line: usize) -> bool {
        self.lines[line].drive == Drive::Off
    }

    pub(crate) fn drive(&mut self, line: usize, drive: Drive, now: u64) {
        self.catch_up(now);
        self.record.idle_calls += u64::from(self.lines[line].drive == drive);
        self.record
            .violation_if(self.unpowered && drive == Drive::High, Violation::Unpowered);
        if line == CLK && drive == Drive::Low {
            self.clk_low_at = now + divide(self.rise[CLK].unwrap_or(0), 50);
        } else if line == DIO && now < self.clk_low_at {
            let two_wires = self
                .chip
                .as_ref()
                .is_some_and(|chip| !chip.registers.model.has_stb);
            self.record.violation_if(two_wires, Violation::EarlyData);
        }
        self.lines[line].drive = drive;
        self.settle(line, now);
    }

    pub(crate) fn read(&mut self, line: usize, now: u64) -> bool {
        self.catch_up(now);
        let Line {
            high, rising_since, ..
        } = self.lines[line];
        let host_sees_at = rising_since
            .zip(self.rise[line])
            .map(|(since, rise)| since + divide(rise, 3));
        let is_driven_up = rising_since.is_some() && !self.is_released(line);
        let high = high || is_driven_up || host_sees_at.is_some_and(|at| at <= now);

        if let (DIO, Some(chip)) = (line, &self.chip) {
            chip.host_reads(!high && rising_since.is_some(), now, &mut self.record);
        }
        high && (self.is_released(line) || !self.outputs_read_0)
    }

    #[inline]
    pub(crate) fn catch_up(&mut self, now: u64) {
        if self.lines.iter().any(|line| line.rising_since.is_some()) {
            self.finish_rises(now);
        }
    }

    /// Returns when a rising line will reach the chip.
    fn high_at(&self, line: usize) -> Option<u64> {
        let own = if self.is_released(line) {
            self.rise[line]?
        } else {
            0
        };
        Some(self.lines[line].rising_since? + own.max(self.shifter))
    }

    fn finish_rises(&mut self, now: u64) {
        while let Some((at, line)) = (0..3)
            .filter_map(|line| Some((self.high_at(line)?, line)))
            .min()
            .filter(|&(at, _)| at <= now)
        {
            self.set_level(line, true, at);
        }
    }

    /// Works out where a line goes, now that the host or the chip has changed its mind.
    fn settle(&mut self, line: usize, now: u64) {
        let (pulling, released_at) = match &self.chip {
            Some(chip) if line == DIO => (chip.pulling, chip.released_at),
            _ => (false, 0),
        };
        let Line {
            drive,
            high,
            rising_since,
        } = self.lines[line];
        let opposed = pulling || now < released_at;
        self.record
            .violation_if(drive == Drive::High && opposed, Violation::Contention);

        let sinks = line == STB && self.stb_sinks && drive == Drive::Off;
        if drive == Drive::Low || sinks || pulling || line == DIO && self.shorted {
            self.record
                .violation_if(line != DIO && rising_since.is_some(), Violation::Runt);
            self.set_level(line, false, now);
        } else if drive == Drive::High && self.shifter == 0 {
            self.set_level(line, true, now);
        } else if drive == Drive::High && !high {
            self.lines[line].rising_since = Some(now);
        } else if !high && rising_since.is_none() {
            self.lines[line].rising_since = Some(now.max(released_at));
        }
    }

    fn set_level(&mut self, line: usize, high: bool, now: u64) {
        self.lines[line].rising_since = None;
        let moved = core::mem::replace(&mut self.lines[line].high, high) != high;
        let Some(chip) = self.chip.as_mut().filter(|_| moved) else {
            return;
        };

        let (record, was_pulling) = (&mut self.record, chip.pulling);
        match line {
            CLK if high => {
                let dio = match self.lines[DIO] {
                    Line { high: true, .. } => Sample::High,
                    Line {
                        rising_since: Some(_),
                        ..
                    } => Sample::Rising,
                    _ => Sample::Low,
                };
                chip.clk_rise(dio, now, record);
            }
            CLK => chip.clk_fall(&self.keys, now, record),
            DIO => chip.dio(high, self.lines[CLK].high, now, record),
            _ if chip.registers.model.has_stb => chip.stb(high, now, record),
            _ => {}
        }
        if chip.pulling != was_pulling {
            self.settle(DIO, now);
        }
    }
}
