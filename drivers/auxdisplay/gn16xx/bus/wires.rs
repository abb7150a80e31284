// SPDX-License-Identifier: GPL-2.0

//! The CLK and DIO lines, which both kinds of bus use in the same way to move bits.
//!
//! Moving a line does not wait afterwards. It records the earliest time for the next edge, and that
//! edge does the waiting. So the time that the code in between takes is not added to a pulse.

use super::{
    line::Line,
    speed::{RiseTime, Speed, Timing, TransferKind, LONGEST_FALL},
    stopwatch::Stopwatch,
};
use kernel::{prelude::*, task::might_sleep, time::Delta};

/// DIO must not change for this long before and after the rising edge of CLK.
pub(super) const SETUP_AND_HOLD: Delta = Delta::from_nanos(100);

/// The rise time is measured this many times.
const RISE_SAMPLES: usize = 3;

/// A rising line is read without a pause for this long, and after that at intervals.
const RISE_BUSY_POLL: Delta = Delta::from_micros(100);
const RISE_POLL_INTERVAL: Delta = Delta::from_micros(25);

/// A line that is still low after this long is taken to have no pull-up.
const RISE_TIMEOUT: Delta = Delta::from_millis(1);

/// One measurement of the rise time.
struct RiseSample {
    result: RiseTime,
    /// How long the whole measurement took, including the call that released the line.
    duration: Delta,
}

/// All points in time here are readings of `stopwatch`.
pub(super) struct Wires {
    pub(super) clk: Line,
    pub(super) dio: Line,
    pub(super) speed: Speed,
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

impl Wires {
    pub(super) fn new(clk: Line, dio: Line, speed: Speed) -> Self {
        Self {
            clk,
            dio,
            timing: speed.timing(TransferKind::Read),
            speed,
            stopwatch: Stopwatch::start(),
            last_edge: Delta::ZERO,
            next_edge: Delta::ZERO,
            edge_after_next: Delta::ZERO,
            data_ready: Delta::ZERO,
        }
    }

    /// Starts the timing of a transfer. All waits of the previous one must have ended.
    pub(super) fn start_timing(&mut self, kind: TransferKind) {
        self.stopwatch = Stopwatch::start();
        self.last_edge = Delta::ZERO;
        self.next_edge = Delta::ZERO;
        self.edge_after_next = Delta::ZERO;
        self.data_ready = Delta::ZERO;
        self.use_speed_for(kind);
    }

    /// Changes the speed in the middle of a transfer.
    pub(super) fn use_speed_for(&mut self, kind: TransferKind) {
        self.timing = self.speed.timing(kind);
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

        let now = stopwatch.now();
        let pulse_end = stopwatch.after(now, self.timing.half_period);
        self.last_edge = now;
        self.next_edge = pulse_end.max(self.edge_after_next);
        self.edge_after_next = stopwatch.after(now, self.timing.period);
        Ok(())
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

    /// Stops driving both lines. If one pin fails, the other is still released.
    pub(super) fn release_pins(&mut self) {
        let _ = self.dio.release();
        let _ = self.clk.release();
    }

    #[inline(always)]
    fn note_dio_changed(&mut self) {
        let now = self.stopwatch.now();
        let setup = match self.dio.is_released() {
            true => self.timing.rise + SETUP_AND_HOLD,
            false => SETUP_AND_HOLD,
        };
        self.data_ready = self.stopwatch.after(now, setup);
    }

    /// Sends a byte, and leaves CLK high after its last bit.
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

    /// Gives one cycle of CLK, and reads DIO at its end, when the line has had longest to rise.
    pub(super) fn receive_bit(&mut self) -> Result<bool> {
        self.set_clk(false)?;
        self.release_dio()?;
        self.set_clk(true)?;
        self.finish_pulse();
        self.dio.get()
    }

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
        if self.clk.is_released() {
            time += self.timing.rise;
        }
        let deadline = self.stopwatch.after(self.last_edge, time);
        self.stopwatch.wait_until(deadline);
    }

    /// Waits until a line that has just been released has been high for `time`.
    pub(super) fn wait_after_rise(&mut self, time: Delta) {
        self.stopwatch.wait(self.timing.rise + time);
    }

    pub(super) fn wait_half_period(&mut self) {
        self.stopwatch.wait(self.timing.half_period);
    }

    /// Measures the rise time of DIO, and leaves DIO released.
    ///
    /// This moves DIO, so the caller must make sure that the chip ignores that line meanwhile.
    pub(super) fn measure_rise_time(&mut self) -> Result {
        // An interrupt can make a result too long or too short, but it always makes the whole
        // measurement longer. So the quickest measurement is the one to trust.
        let mut best: Option<RiseSample> = None;
        for _ in 0..RISE_SAMPLES {
            let Some(sample) = self.sample_rise_time()? else {
                break;
            };
            if best
                .as_ref()
                .is_none_or(|best| sample.duration < best.duration)
            {
                best = Some(sample);
            }
        }
        self.speed.rise_time = Some(best.map_or(RiseTime::Unknown, |best| best.result));
        Ok(())
    }

    /// Returns `None` if the line does not rise, or if the stopwatch cannot measure.
    fn sample_rise_time(&mut self) -> Result<Option<RiseSample>> {
        let (dio, stopwatch) = (&mut self.dio, &mut self.stopwatch);
        if !stopwatch.can_measure() {
            return dio.release().map(|()| None);
        }
        dio.set(false)?;
        stopwatch.wait(LONGEST_FALL);

        let started_at = stopwatch.now();
        dio.release()?;
        let released_at = stopwatch.now();

        let mut is_first_read = true;
        loop {
            let waited = stopwatch.now() - released_at;
            if dio.get()? {
                break;
            } else if waited >= RISE_TIMEOUT {
                return Ok(None);
            } else if waited >= RISE_BUSY_POLL {
                stopwatch.wait(RISE_POLL_INTERVAL);
            }
            is_first_read = false;
        }

        let high_at = stopwatch.after(stopwatch.now(), Delta::ZERO);
        Ok(Some(RiseSample {
            result: match is_first_read {
                true => RiseTime::WithinOneRead(high_at - released_at),
                false => RiseTime::Measured(high_at - released_at),
            },
            duration: high_at - started_at,
        }))
    }
}
