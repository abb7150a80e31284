// SPDX-License-Identifier: GPL-2.0

//! Moving bits over CLK and DIO at the right pace, which both kinds of bus do in the same way.
//!
//! Moving a line does not wait afterwards. It records the earliest time for the next edge, and that
//! edge does the waiting. So the time that the code in between takes is not added to a pulse.

use super::{
    clock::Clock,
    line::Line,
    rise,
    speed::{ClockLimits, Speed, Timing, TransferKind},
    stopwatch::Stopwatch,
};
use kernel::{prelude::*, task::might_sleep, time::Delta};

/// DIO must not change for this long before and after the rising edge of CLK.
pub(super) const SETUP_AND_HOLD: Delta = Delta::from_nanos(100);

/// A transfer whose length cannot be measured counts as this long.
const UNKNOWN_TIME: Delta = Delta::from_secs(1);

/// Times the edges of one transfer. All points in time here are readings of `stopwatch`.
pub(super) struct Pacer<'a> {
    pub(super) clk: &'a mut Line,
    pub(super) dio: &'a mut Line,
    pub(super) speed: &'a mut Speed,
    pub(super) limits: &'a ClockLimits,
    timing: Timing,
    stopwatch: Stopwatch,
    /// When CLK last moved.
    last_edge: Delta,
    /// The earliest time for the next edge of CLK.
    next_edge: Delta,
    /// The earliest time for the edge after that, which is a whole period after the last one.
    edge_after_next: Delta,
    /// The earliest time at which the chip may read DIO.
    data_ready: Delta,
}

impl<'a> Pacer<'a> {
    /// Starts the timing of one transfer. [`Self::use_speed_for`] must come before its first edge.
    pub(super) fn new(clock: &'a mut Clock, dio: &'a mut Line, speed: &'a mut Speed) -> Self {
        Self {
            clk: &mut clock.line,
            dio,
            speed,
            limits: &clock.limits,
            timing: Timing::UNSET,
            stopwatch: Stopwatch::start(),
            last_edge: Delta::ZERO,
            next_edge: Delta::ZERO,
            edge_after_next: Delta::ZERO,
            data_ready: Delta::ZERO,
        }
    }

    /// Sets the speed, which may change in the middle of a transfer.
    pub(super) fn use_speed_for(&mut self, kind: TransferKind) {
        self.timing = self.speed.timing(kind, self.limits);
    }

    /// Moves CLK as soon as the chip allows. Does nothing if CLK is at that level already.
    pub(super) fn set_clk(&mut self, level: bool) -> Result {
        if self.clk.is_set_to(level) {
            return Ok(());
        }
        let due = match level {
            true => self.next_edge.max(self.data_ready),
            false => self.next_edge,
        };
        let stopwatch = &mut self.stopwatch;
        self.clk.set_after(level, || stopwatch.wait_until(due))?;

        // The frequency counts from the call, so that the flush takes no time of its own.
        let called_at = stopwatch.now();
        let mut now = called_at;
        if self.timing.flushes {
            self.clk.flush();
            now = stopwatch.now();
        }
        let pulse_end = (called_at + self.timing.half_period).max(now + self.timing.pulse);
        self.last_edge = now;
        self.next_edge = stopwatch
            .after(pulse_end, Delta::ZERO)
            .max(self.edge_after_next);
        self.edge_after_next = stopwatch.after(now, self.timing.period);
        Ok(())
    }

    /// Waits until the last change of DIO or STB has reached its pin, if the speed allows for that.
    ///
    /// It reads CLK, since the chip's answer on DIO may not be ready to be read.
    #[inline(always)]
    pub(super) fn flush(&self) {
        if self.timing.flushes {
            self.clk.flush();
        }
    }

    /// Sets DIO, and holds back the next rising edge of CLK until DIO is stable.
    pub(super) fn set_dio(&mut self, level: bool) -> Result {
        if !self.dio.is_set_to(level) {
            if self.timing.fall > Delta::ZERO {
                self.wait_for_clk_to_fall();
            }
            self.dio.set_after(level, || ())?;
            self.note_dio_changed();
        }
        Ok(())
    }

    /// Stops driving DIO, so that the chip can.
    pub(super) fn release_dio(&mut self) -> Result {
        if !self.dio.is_released() {
            self.wait_for_clk_to_fall();
            self.dio.release()?;
            self.note_dio_changed();
        }
        Ok(())
    }

    #[inline(always)]
    fn note_dio_changed(&mut self) {
        self.flush();
        let now = self.stopwatch.now();
        let setup = match self.dio.is_released() {
            true => self.timing.rise + SETUP_AND_HOLD,
            false => SETUP_AND_HOLD,
        };
        self.data_ready = self.stopwatch.after(now, setup);
    }

    /// Sends a byte with its lowest bit first, and leaves CLK high after its last bit.
    pub(super) fn send_byte(&mut self, byte: u8) -> Result {
        // Short waits spin, and a long transfer has many of them. Let other tasks run in between.
        might_sleep();
        for bit in 0..u8::BITS {
            self.set_clk(false)?;
            self.set_dio(byte >> bit & 1 != 0)?;
            self.set_clk(true)?;
        }
        Ok(())
    }

    /// Gives one cycle of CLK, and reads DIO once the line has had twice its time to rise.
    pub(super) fn receive_bit(&mut self) -> Result<bool> {
        self.set_clk(false)?;
        let risen_at = self.last_edge + self.timing.rise * 2;
        self.release_dio()?;
        self.set_clk(true)?;
        self.stopwatch.wait_until(risen_at);
        self.dio.get()
    }

    /// Gives one cycle of CLK, and reads DIO just before the rising edge, where some chips let go.
    pub(super) fn receive_bit_early(&mut self) -> Result<bool> {
        self.set_clk(false)?;
        self.release_dio()?;
        self.stopwatch
            .wait_until(self.next_edge.max(self.data_ready));
        let bit = self.dio.get()?;
        self.set_clk(true)?;
        Ok(bit)
    }

    /// Reads a byte with its lowest bit first.
    pub(super) fn receive_byte(&mut self) -> Result<u8> {
        might_sleep();
        (0..u8::BITS).try_fold(0, |byte, bit| {
            Ok(byte | u8::from(self.receive_bit()?) << bit)
        })
    }

    /// Waits until CLK may move again.
    pub(super) fn finish_pulse(&mut self) {
        self.stopwatch.wait_until(self.next_edge);
    }

    /// If CLK has just been set low, waits until the chip is sure to see it low.
    ///
    /// On a two-wire bus, the chip would take an earlier change of DIO for a start or a stop.
    pub(super) fn wait_for_clk_to_fall(&mut self) {
        if self.clk.is_set_to(false) {
            let deadline = self.stopwatch.after(self.last_edge, self.timing.fall);
            self.stopwatch.wait_until(deadline);
        }
    }

    /// Waits until `time` after the chip has seen the last edge of CLK.
    pub(super) fn wait_after_clk_edge(&mut self, mut time: Delta) {
        if self.clk.is_set_to(true) {
            time += self.timing.rise;
        }
        let deadline = self.stopwatch.after(self.last_edge, time);
        self.stopwatch.wait_until(deadline);
    }

    /// Waits until a line that has just been set high has been high for `time`.
    pub(super) fn wait_after_rise(&mut self, time: Delta) {
        self.flush();
        self.stopwatch.wait(self.timing.rise + time);
    }

    pub(super) fn wait_half_period(&mut self) {
        self.stopwatch
            .wait(self.timing.half_period.max(self.timing.pulse));
    }

    /// Returns the time since the transfer began, or a long time if there is no way to tell.
    pub(super) fn elapsed(&self) -> Delta {
        // A stopwatch that cannot measure leaves out the GPIO calls, which are slow if they sleep.
        if !self.stopwatch.can_measure() && (self.clk.can_sleep() || self.dio.can_sleep()) {
            return UNKNOWN_TIME;
        }
        self.stopwatch.now()
    }

    /// Measures the rise time of DIO, and leaves DIO released.
    ///
    /// This moves DIO, so the caller must make sure that the chip ignores that line meanwhile.
    pub(super) fn measure_rise_time(&mut self) -> Result {
        if let Some(rise_time) = rise::of_dio(self.dio, &mut self.stopwatch)? {
            self.speed.rise_time = rise_time;
        }
        self.speed.is_measured = true;
        Ok(())
    }
}
