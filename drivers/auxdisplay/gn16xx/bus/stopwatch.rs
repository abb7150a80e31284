// SPDX-License-Identifier: GPL-2.0

//! Timing the short waits within a transfer, however coarse the kernel's clock and timers are.
//!
//! A pulse is counted from the return of the GPIO call that began it to the start of the call that
//! ends it. An interrupt or a slow GPIO controller can then only make it longer, which is harmless.
//! But each instruction between a reading of the clock and one of those calls also makes it longer,
//! and that is why so much in this folder is inlined.

use crate::sys::time::{clock_step, timer_step};
use kernel::{
    processor::cpu_relax,
    task::might_sleep,
    time::{
        delay::{fsleep, udelay},
        Delta, Instant, Monotonic,
    },
};

/// Waiting on a clock with a coarser resolution than this would waste more time than `udelay()`.
const LONGEST_USEFUL_STEP: Delta = Delta::from_micros(2);

/// A wait of at most this length is never worth sleeping for. `fsleep()` has the same limit.
const SHORT_WAIT: Delta = Delta::from_micros(10);

/// A wait sleeps only if that adds at most this many times its length.
const SLEEP_STRETCH_LIMIT: i64 = 4;

/// A wait that cannot sleep lets other tasks run at least this often.
const LONGEST_SPIN: Delta = Delta::from_micros(100);

/// Where a stopwatch gets the time from.
enum Source {
    /// The kernel's clock, which showed this time when the stopwatch started.
    Clock(Instant<Monotonic>),
    /// The sum of all waits so far. This stands in for a clock that is too coarse to use.
    SumOfWaits(Delta),
}

/// The time within one transfer. Every point in time is given as the time since the start.
pub(super) struct Stopwatch {
    source: Source,
    /// How far a reading can be behind the true time.
    lag: Delta,
}

impl Stopwatch {
    /// The kernel can switch to another clock at any time, so each transfer starts a new stopwatch.
    pub(super) fn start() -> Self {
        match clock_step() {
            step if step > LONGEST_USEFUL_STEP => Self::start_without_clock(),
            step => Self {
                source: Source::Clock(Instant::now()),
                lag: step,
            },
        }
    }

    pub(super) fn start_without_clock() -> Self {
        Self {
            source: Source::SumOfWaits(Delta::ZERO),
            lag: Delta::ZERO,
        }
    }

    /// Whether the stopwatch can measure how long something took. Otherwise it can only wait.
    pub(super) fn can_measure(&self) -> bool {
        matches!(self.source, Source::Clock(_))
    }

    #[inline(always)]
    pub(super) fn now(&self) -> Delta {
        match self.source {
            Source::Clock(start) => start.elapsed(),
            Source::SumOfWaits(sum) => sum,
        }
    }

    /// Returns the first time that is certainly `length` after `reading`, a result of `now()`.
    #[inline(always)]
    pub(super) fn after(&self, reading: Delta, length: Delta) -> Delta {
        reading + length + self.lag
    }

    /// Waits for at least `length`.
    pub(super) fn wait(&mut self, length: Delta) {
        self.wait_until(self.after(self.now(), length));
    }

    #[inline(always)]
    pub(super) fn wait_until(&mut self, deadline: Delta) {
        loop {
            match deadline - self.now() {
                left if left <= Delta::ZERO => return,
                left if left <= SHORT_WAIT && self.can_measure() => cpu_relax(),
                left => self.pause(left),
            }
        }
    }

    /// Lets some or all of the time `left` go by, and gives up the CPU where that makes sense.
    #[inline(never)]
    fn pause(&mut self, left: Delta) {
        // Without high-resolution timers, even the shortest sleep lasts until the next tick.
        let overshoot = timer_step() + clock_step();
        let should_sleep = left > SHORT_WAIT && left * SLEEP_STRETCH_LIMIT >= overshoot;
        if left > SHORT_WAIT && !should_sleep {
            might_sleep();
        }

        match &mut self.source {
            Source::Clock(_) if should_sleep => fsleep(left),
            Source::Clock(_) => cpu_relax(),
            Source::SumOfWaits(sum) if should_sleep => {
                // The same coarse clock times the sleep, which can therefore end one step early.
                fsleep(left + clock_step());
                *sum += left;
            }
            Source::SumOfWaits(sum) => {
                let spin = left.min(LONGEST_SPIN);
                udelay(spin);
                *sum += spin;
            }
        }
    }
}
