// SPDX-License-Identifier: GPL-2.0

//! The CLK line, and the limits on its speed that hold for every chip on it.

use super::{
    line::Line,
    rise,
    speed::{ClockLimits, RiseTime},
    stopwatch::Stopwatch,
};
use kernel::prelude::*;

/// Where the time that an edge of CLK takes comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum ClockEdges {
    /// CLK is as slow as the chip's DIO, or as `clock-frequency` says.
    Assumed,
    /// CLK is measured too, because it has a pull-up of its own or the capacitors of other modules.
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
        let mut limits = ClockLimits::NONE;
        if edges == ClockEdges::Measured {
            limits.set_rise_time(RiseTime::Unknown, line.is_open_drain());
        }
        Self {
            line,
            limits,
            edges,
            is_measured: false,
        }
    }

    pub(super) fn remeasure_rise_time(&mut self) {
        self.is_measured = false;
    }

    pub(super) fn needs_measuring(&self) -> bool {
        self.edges == ClockEdges::Measured && !self.is_measured
    }

    /// Measures the line, and leaves it high. The bus must be idle.
    pub(super) fn measure(&mut self) -> Result {
        let (stopwatch, is_open_drain) = (&mut Stopwatch::start(), self.line.is_open_drain());
        let rise_time = match rise::of_clk(&mut self.line, stopwatch) {
            // A push-pull pin may be unable to be an input, and still work as a clock.
            Err(_) if !is_open_drain => Some(RiseTime::Unknown),
            result => result?,
        };
        if let Some(rise_time) = rise_time {
            self.limits.set_rise_time(rise_time, is_open_drain);
        }
        self.line.set(true)?;
        self.line.flush();
        stopwatch.wait(self.limits.usual_pulse());
        self.is_measured = true;
        Ok(())
    }
}
