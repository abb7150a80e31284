// SPDX-License-Identifier: GPL-2.0

//! The chip's serial port: edges in, bytes out, and a stopwatch on every edge.

use crate::{
    models::{Model, PW_STB, T_CLK_STB, T_HOLD, T_PLZ, T_SETUP},
    record::{Logged, Record, Violation},
    registers::{Keys, Next, Registers},
};

/// DIO as the chip finds it at a rising CLK.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sample {
    Low,
    Rising,
    High,
}

/// The state of one transfer.
#[derive(Default)]
struct Transfer {
    began: u64,
    /// Rising edges of CLK in the current byte, its ACK included.
    rises: u8,
    shift: u8,
    /// Whether the command was a key read, and its data has begun.
    reading: bool,
    /// Whether the chip has run out of key bytes.
    spent: bool,
    last_rise: Option<u64>,
    last_fall: Option<u64>,
    shortest_period: Option<u64>,
}

pub(crate) struct Serial {
    pub(crate) registers: Registers,
    transfer: Option<Transfer>,
    /// Whether the chip's transistor holds DIO low.
    pub(crate) pulling: bool,
    /// When it will surely have stopped doing so, if it has been told to.
    pub(crate) released_at: u64,
    /// The number of received bits after which one is inverted.
    pub(crate) corrupt_in: Option<u64>,
    /// The number of pulses of CLK after which one is missed.
    pub(crate) miss_clock_in: Option<u64>,
    /// Whether the chip goes silent at the command that reads the keys.
    pub(crate) ignores_key_reads: bool,
    /// Whether the chip works, but never gives an ACK.
    pub(crate) gives_no_ack: bool,
    /// The chip hears nothing before this time.
    awake_at: u64,
    /// Whether DIO is rising because the chip has ended its ACK, which it does not take for a stop.
    is_ending_ack: bool,
    clk_rose: u64,
    dio_moved: u64,
    stb_rose: u64,
}

impl Serial {
    pub(crate) fn new(model: &'static Model, now: u64) -> Self {
        Self {
            registers: Registers::new(model, now as u32),
            transfer: None,
            pulling: false,
            released_at: 0,
            corrupt_in: None,
            miss_clock_in: None,
            ignores_key_reads: false,
            gives_no_ack: false,
            awake_at: now + model.t_reset,
            is_ending_ack: false,
            clk_rose: 0,
            dio_moved: 0,
            stb_rose: 0,
        }
    }

    pub(crate) fn is_selected(&self) -> bool {
        self.transfer.is_some()
    }

    /// The number of clocks in a byte.
    fn byte_clocks(&self) -> u8 {
        8 + u8::from(self.registers.model.has_ack)
    }

    /// A stop condition needs one rising CLK that is not a bit.
    fn spare_clocks(&self) -> u8 {
        u8::from(!self.registers.model.has_stb)
    }

    fn pull(&mut self, low: bool, now: u64) {
        if self.pulling && !low {
            self.released_at = now + T_PLZ;
        }
        self.pulling = low;
    }

    fn begin(&mut self, now: u64, record: &mut Record) {
        self.end(now, record);
        if now < self.awake_at {
            return;
        }
        self.registers.next = Next::Command;
        self.transfer = Some(Transfer {
            began: now,
            ..Transfer::default()
        });
    }

    fn end(&mut self, now: u64, record: &mut Record) {
        self.pull(false, now);
        let Some(transfer) = self.transfer.take().filter(|t| t.last_rise.is_some()) else {
            return;
        };
        let whole = transfer.rises <= self.spare_clocks() || transfer.rises == self.byte_clocks();
        let lacks_data = matches!(self.registers.next, Next::Grid | Next::Control);
        record.violation_if(!whole || lacks_data, Violation::PartialByte);

        let model = self.registers.model;
        let period = transfer.shortest_period.unwrap_or(u64::MAX);
        record.violation_if(period < model.min_period, Violation::ClkRate);
        record.violation_if(
            transfer.reading && period < model.min_read_period,
            Violation::ReadRate,
        );

        record.log(Logged::End);
        record.transfers += 1;
    }

    pub(crate) fn stb(&mut self, high: bool, now: u64, record: &mut Record) {
        if high {
            let clocked = self.transfer.as_ref().and_then(|t| t.last_rise);
            record.violation_if(
                clocked.is_some_and(|at| now - at < T_CLK_STB),
                Violation::ClkStb,
            );
            self.end(now, record);
            self.stb_rose = now;
        } else {
            record.violation_if(now - self.stb_rose < PW_STB, Violation::StbHigh);
            self.begin(now, record);
        }
    }

    pub(crate) fn dio(&mut self, high: bool, clk_high: bool, now: u64, record: &mut Record) {
        if core::mem::take(&mut self.is_ending_ack) && high {
            return;
        }
        let listening = self.transfer.as_ref().is_some_and(|t| !t.reading);
        let start_or_stop = clk_high && !self.registers.model.has_stb;
        let too_soon = now - self.clk_rose < T_HOLD;
        record.violation_if(too_soon && (listening || start_or_stop), Violation::Hold);
        self.dio_moved = now;

        match (start_or_stop, high) {
            (true, false) => self.begin(now, record),
            (true, true) => self.end(now, record),
            (false, _) => {}
        }
    }

    pub(crate) fn clk_rise(&mut self, dio: Sample, now: u64, record: &mut Record) {
        let is_missed = self.miss_clock_in == Some(0);
        self.miss_clock_in = self.miss_clock_in.and_then(|pulses| pulses.checked_sub(1));
        if is_missed {
            return;
        }
        self.clk_rose = now;
        let (model, spare) = (self.registers.model, self.spare_clocks());
        let Some(transfer) = &mut self.transfer else {
            return;
        };
        record.clocks += 1;
        if let Some(fell) = transfer.last_fall {
            half(now - fell, model, Violation::ClkLow, record);
        }
        if let Some(rose) = transfer.last_rise.replace(now) {
            record.periods += 1;
            record.periods_ns += now - rose;
            lower(&mut transfer.shortest_period, now - rose);
        }

        transfer.rises += 1;
        if transfer.reading {
            record.violation_if(
                transfer.spent && transfer.rises == spare + 1,
                Violation::OverRead,
            );
        } else if transfer.rises <= 8 {
            let unsettled = dio == Sample::Rising || now - self.dio_moved < T_SETUP;
            record.violation_if(unsettled, Violation::Setup);

            let bit = (dio == Sample::High) != (self.corrupt_in == Some(0));
            self.corrupt_in = self.corrupt_in.and_then(|bits| bits.checked_sub(1));
            transfer.shift = transfer.shift >> 1 | u8::from(bit) << 7;
            if transfer.rises == 8 {
                record.last_byte = now;
                self.registers
                    .receive(in_order(model, transfer.shift), record);
            }
        }
        if transfer.rises == 9 && model.has_short_ack && self.pulling {
            self.is_ending_ack = true;
            self.pull(false, now);
        }
    }

    pub(crate) fn clk_fall(&mut self, keys: &Keys, now: u64, record: &mut Record) {
        if self.miss_clock_in == Some(0) {
            return;
        }
        self.is_ending_ack = false;
        let (model, byte_clocks) = (self.registers.model, self.byte_clocks());
        let Some(transfer) = &mut self.transfer else {
            return;
        };
        match transfer.last_rise {
            Some(rose) => half(now - rose, model, Violation::ClkHigh, record),
            None => record.violation_if(
                !model.has_stb && now - transfer.began < T_SETUP,
                Violation::Setup,
            ),
        }
        if let Some(fell) = transfer.last_fall.replace(now) {
            lower(&mut transfer.shortest_period, now - fell);
        }

        if transfer.rises == byte_clocks {
            transfer.rises = 0;
            record.violation_if(now - self.clk_rose < model.pw_ack, Violation::ClkHigh);
            if let Next::Key(index) = self.registers.next {
                record.violation_if(
                    index == 0 && now - self.clk_rose < model.t_wait,
                    Violation::Wait,
                );
                let byte = self.registers.key_byte(keys);
                if byte.is_some() {
                    record.log(Logged::Sent);
                }
                (transfer.reading, transfer.spent) = (true, byte.is_none());
                transfer.shift = in_order(model, byte.unwrap_or(0xff));
            }
        }

        let low = match transfer.rises {
            // The TM1650 family need not acknowledge a byte that it has sent.
            8 => !(self.gives_no_ack || transfer.reading && model.control.is_some()),
            bit => transfer.reading && transfer.shift >> bit & 1 == 0,
        };
        let silent = self.ignores_key_reads && matches!(self.registers.next, Next::Key(_));
        self.pull(low && !silent, now);
    }

    /// The host reads DIO, which to the host may still be on its way up.
    pub(crate) fn host_reads(&self, rising: bool, now: u64, record: &mut Record) {
        if let Some(Transfer {
            last_fall: Some(fell),
            ..
        }) = self.transfer
        {
            record.violation_if(rising || now - fell < T_PLZ, Violation::EarlyRead);
        }
    }
}

/// Converts between a byte's value and its bits in the order of the wire, lowest first.
fn in_order(model: &Model, byte: u8) -> u8 {
    model.control.map_or(byte, |_| byte.reverse_bits())
}

fn half(length: u64, model: &Model, violation: Violation, record: &mut Record) {
    record.violation_if(length < model.pw_clk, violation);
    lower(&mut record.shortest_half, length);
}

fn lower(least: &mut Option<u64>, value: u64) {
    *least = Some(least.map_or(value, |least| least.min(value)));
}
