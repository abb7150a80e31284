// SPDX-License-Identifier: GPL-2.0

//! The CLK line, and the limits on its speed that hold for every chip on it.

use super::{
    line::Line,
    rise,
    speed::{half_period, ClockLimits, RiseTime},
    stopwatch::Stopwatch,
};
use crate::chip::MinimumTimes;
use kernel::prelude::*;

/// Where the time that an edge of CLK takes comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum ClockEdges {
    /// CLK is as slow as the chip's DIO, or as `clock-frequency` says.
    Assumed,
    /// CLK is measured too. On a shared line, the capacitors of one module slow down every chip.
    Measured,
}

pub(super) struct Clock {
    pub(super) line: Line,
    pub(super) limits: ClockLimits,
    edges: ClockEdges,
    is_measured: bool,
}

impl Clock {
    pub(super) fn new(line: Line, edges: ClockEdges) -> Self {
        Self {
            line,
            limits: ClockLimits::new(MinimumTimes::NONE),
            edges,
            is_measured: false,
        }
    }

    /// Lowers the speed to what a chip with these times and this `clock-frequency` can take.
    pub(super) fn slow_down_for(&mut self, mut times: MinimumTimes, clock_hz: Option<u32>) {
        if let Some(hz) = clock_hz {
            times.pulse = times.pulse.max(half_period(hz));
        }
        self.limits.minimum = self.limits.minimum.longest(times);
    }

    pub(super) fn forget_rise_time(&mut self) {
        self.is_measured = false;
    }

    /// Measures the line if that is due, and leaves it high. The bus must be idle.
    pub(super) fn measure_if_needed(&mut self) -> Result {
        if self.edges == ClockEdges::Assumed || self.is_measured {
            return Ok(());
        }
        let (stopwatch, is_open_drain) = (&mut Stopwatch::start(), self.line.is_open_drain());
        let rise_time = match rise::of_clk(&mut self.line, stopwatch) {
            // A push-pull pin may be unable to be an input, and still work as a clock.
            Err(_) if !is_open_drain => RiseTime::Unknown,
            result => result?,
        };
        self.limits.set_rise_time(rise_time, is_open_drain);
        self.line.set(true)?;
        stopwatch.wait(self.limits.shortest_pulse());
        self.is_measured = true;
        Ok(())
    }
}
