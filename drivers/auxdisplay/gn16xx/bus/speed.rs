// SPDX-License-Identifier: GPL-2.0

//! Choosing the speed of a transfer.
//!
//! Three things limit it: the chip's datasheet, the clock's frequency, and the *rise time*, which
//! is how long the pull-up takes to make a released line high. Many modules have capacitors on
//! their lines that make the rise a hundred times slower than the chip.
//!
//! At the default frequency and below, a transfer also allows for what the host cannot see: a level
//! shifter that delays each rising edge, and a GPIO controller that delays its writes.

use crate::chip::{MinimumTimes, DEFAULT_CLOCK_HZ};
use kernel::time::Delta;

/// At a lower frequency, unbind and suspend would have to wait for seconds behind one refresh.
pub(crate) const MIN_CLOCK_HZ: u32 = 100;

const NANOS_PER_HALF_SECOND: u32 = 500_000_000;

/// Half a cycle of CLK when the rise time is unknown. 3 kHz suits even the slowest modules.
pub(super) const CAUTIOUS_HALF_PERIOD: Delta = Delta::from_nanos(166_667);

/// The host reads a rising line as high at a lower voltage than the chip does. The line takes about
/// three times as long to reach the chip's threshold, and this factor adds a margin to that.
pub(super) const CHIP_RISE_MULTIPLIER: i64 = 4;

/// A line that rises slowly also falls slowly, but about this many times faster.
const RISE_TO_FALL_RATIO: i64 = 16;

/// How long the slowest line takes to fall: that is 10 nF on a pin that can sink little current.
pub(super) const LONGEST_FALL: Delta = Delta::from_micros(8);

/// How long the far side of a level shifter takes to rise, even if the host drives its own side.
const SHIFTER_RISE: Delta = Delta::from_micros(1);

/// The times for one transfer.
#[derive(Clone, Copy)]
pub(super) struct Timing {
    /// The least time between the calls for two edges of CLK, which sets the frequency.
    pub(super) half_period: Delta,
    /// The least time between the two edges themselves, which the chip needs.
    pub(super) pulse: Delta,
    /// The least time from one edge of CLK to the next one in the same direction.
    pub(super) period: Delta,
    /// The time that a line is given to become high for whoever reads it.
    pub(super) rise: Delta,
    /// The time that a line is given to become low for the chip.
    pub(super) fall: Delta,
    /// Whether each edge is [flushed](super::Line::flush) before it is timed.
    pub(super) flushes: bool,
}

impl Timing {
    /// The times of a transfer whose speed has yet to be chosen.
    pub(super) const UNSET: Self = Self {
        half_period: CAUTIOUS_HALF_PERIOD,
        pulse: CAUTIOUS_HALF_PERIOD,
        period: Delta::ZERO,
        rise: CAUTIOUS_HALF_PERIOD,
        fall: LONGEST_FALL,
        flushes: true,
    };
}

/// The result of releasing a line and waiting until the host reads it as high.
#[derive(Clone, Copy)]
pub(super) enum RiseTime {
    /// The line took at most this long.
    Measured(Delta),
    /// The line was high at the first read, which took this long. It may be much faster than that.
    WithinOneRead(Delta),
    /// The line did not rise, or the kernel's clock is too coarse to tell how long it took.
    Unknown,
}

impl RiseTime {
    /// Returns how long the line takes to be high for the chip, if that is known.
    fn for_chip(self) -> Option<Delta> {
        match self {
            Self::Measured(time) => Some(time * CHIP_RISE_MULTIPLIER),
            // If the read was that slow, the result describes the GPIO controller and not the line.
            Self::WithinOneRead(time) => {
                Some(time * CHIP_RISE_MULTIPLIER).filter(|&rise| rise < CAUTIOUS_HALF_PERIOD)
            }
            Self::Unknown => None,
        }
    }
}

/// What a transfer needs from the lines.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum TransferKind {
    /// A write in which the host drives every edge, so that the rise time does not matter.
    DrivenWrite,
    /// A write that relies on a pull-up for some of its edges.
    PulledUpWrite,
    /// A read in which only the chip's answer relies on a pull-up.
    DrivenRead,
    /// A read in which the host's own edges do too.
    PulledUpRead,
}

/// Returns half a cycle of CLK at the frequency `hz`.
fn half_period(hz: u32) -> Delta {
    Delta::from_nanos(NANOS_PER_HALF_SECOND.div_ceil(hz.max(MIN_CLOCK_HZ)).into())
}

/// Returns how long a driven edge takes, on a line that takes `rise` to reach the chip by itself.
fn fall_time(rise: Delta) -> Delta {
    divide(rise, RISE_TO_FALL_RATIO).min(LONGEST_FALL)
}

/// The limits on CLK, which hold for every chip on it.
pub(super) struct ClockLimits {
    /// The times of the slowest chip.
    pub(super) minimum: MinimumTimes,
    /// The lowest frequency that any chip has.
    hz: u32,
    /// Half a cycle at that frequency, or zero if the chips' own times are as long.
    half_period: Delta,
    /// How long CLK takes to become high by its pull-up, if it relies on that and is measured.
    rise: Delta,
    /// How long an edge that the host drives takes, if CLK is measured.
    fall: Delta,
}

impl ClockLimits {
    pub(super) const NONE: Self = Self {
        minimum: MinimumTimes::NONE,
        hz: u32::MAX,
        half_period: Delta::ZERO,
        rise: Delta::ZERO,
        fall: Delta::ZERO,
    };

    /// Lowers the speed to what a chip with these times and this frequency can take.
    pub(super) fn slow_down_for(&mut self, times: MinimumTimes, hz: u32) {
        self.minimum = self.minimum.longest(times);
        self.hz = self.hz.min(hz);
        self.half_period = self.unless_implied(half_period(self.hz));
    }

    /// Returns `half_period`, or zero if the chips' own shortest period keeps to it anyway.
    fn unless_implied(&self, half_period: Delta) -> Delta {
        if half_period * 2 > self.minimum.period {
            half_period
        } else {
            Delta::ZERO
        }
    }

    /// Whether to allow for what the host cannot see. Whoever raises the frequency rules that out.
    fn is_cautious(&self) -> bool {
        self.hz <= DEFAULT_CLOCK_HZ
    }

    fn unseen_rise(&self) -> Delta {
        if self.is_cautious() {
            SHIFTER_RISE
        } else {
            Delta::ZERO
        }
    }

    /// Records how CLK rises when it is released.
    pub(super) fn set_rise_time(&mut self, rise_time: RiseTime, is_open_drain: bool) {
        let rise = match (rise_time, is_open_drain) {
            (_, true) => rise_time.for_chip().unwrap_or(CAUTIOUS_HALF_PERIOD),
            (RiseTime::Measured(_), false) => rise_time.for_chip().unwrap_or(Delta::ZERO),
            // The modules that have capacitors have pull-ups too, so this line has none.
            (RiseTime::WithinOneRead(_) | RiseTime::Unknown, false) => Delta::ZERO,
        };
        self.rise = if is_open_drain { rise } else { Delta::ZERO };
        self.fall = fall_time(rise);
    }

    /// Returns the least time between two edges that lets every chip see a whole pulse.
    fn shortest_pulse(&self) -> Delta {
        self.minimum.pulse + self.rise.max(self.fall).max(self.unseen_rise())
    }

    /// Returns the length of a pulse that also keeps to the frequency.
    pub(super) fn usual_pulse(&self) -> Delta {
        self.shortest_pulse().max(self.half_period)
    }
}

/// What is known about how fast the data line of one chip can go.
pub(super) struct Speed {
    /// Half a cycle of CLK at `clock-frequency`. If that is set, the rise time is never measured.
    fixed_half_period: Option<Delta>,
    /// The result of the last measurement that had one.
    pub(super) rise_time: RiseTime,
    /// Whether the line has been measured since that was last asked for.
    pub(super) is_measured: bool,
}

impl Speed {
    pub(super) fn new(clock_hz: Option<u32>) -> Self {
        Self {
            fixed_half_period: clock_hz.map(half_period),
            rise_time: RiseTime::Unknown,
            is_measured: false,
        }
    }

    /// Whether the rise time must be measured before a transfer of this kind.
    pub(super) fn needs_rise_time(&self, kind: TransferKind) -> bool {
        kind != TransferKind::DrivenWrite && self.fixed_half_period.is_none() && !self.is_measured
    }

    pub(super) fn timing(&self, kind: TransferKind, clock: &ClockLimits) -> Timing {
        use TransferKind::*;

        let minimum = &clock.minimum;
        let (pulse, rise) = match (kind, self.fixed_half_period, self.rise_time.for_chip()) {
            (DrivenWrite, None, _) => (Delta::ZERO, Delta::ZERO),
            (DrivenWrite, Some(fixed), _) => (clock.unless_implied(fixed), Delta::ZERO),
            (_, Some(fixed), _) => (fixed, fixed),
            (_, None, None) => (CAUTIOUS_HALF_PERIOD, CAUTIOUS_HALF_PERIOD),
            // Only the host reads such a line, and it needs less time than the chip.
            (DrivenRead, None, Some(rise)) => (divide(rise, 2), divide(rise, 2)),
            // The chip must still see a whole pulse after the line has risen.
            (_, None, Some(rise)) => (rise + minimum.pulse, rise),
        };

        let (period, shortest_half) = match kind {
            DrivenRead | PulledUpRead => (minimum.read_period, divide(minimum.read_period, 2)),
            DrivenWrite | PulledUpWrite => (minimum.period, Delta::ZERO),
        };
        Timing {
            half_period: clock.half_period,
            pulse: pulse.max(clock.shortest_pulse()).max(shortest_half),
            period,
            rise: rise.max(clock.rise).max(clock.unseen_rise()),
            fall: fall_time(rise).max(clock.fall),
            flushes: clock.is_cautious(),
        }
    }
}

/// Divides through `Delta`, because Rust's own 64-bit division panics on 32-bit ARM.
#[inline(always)]
fn divide(time: Delta, divisor: i64) -> Delta {
    Delta::from_nanos(time / Delta::from_nanos(divisor))
}

#[cfg(CONFIG_GN16XX_KUNIT_TEST)]
#[kernel::macros::kunit_tests(gn16xx_speed)]
mod tests {
    use super::*;
    use crate::chip::table::GN1637;

    fn limits(hz: u32) -> ClockLimits {
        let mut limits = ClockLimits::NONE;
        limits.slow_down_for(GN1637.minimum_times, hz);
        limits
    }

    #[test]
    fn the_clock_follows_the_rise_time() {
        let (mut speed, clock) = (Speed::new(None), limits(DEFAULT_CLOCK_HZ));
        for (rise_time, pulse_ns) in [
            (RiseTime::Measured(Delta::from_micros(40)), 160_400),
            (RiseTime::WithinOneRead(Delta::from_nanos(300)), 1_600),
            (RiseTime::WithinOneRead(Delta::from_micros(300)), 166_667),
            (RiseTime::Unknown, 166_667),
        ] {
            speed.rise_time = rise_time;
            let timing = speed.timing(TransferKind::PulledUpWrite, &clock);
            assert_eq!(timing.pulse.as_nanos(), pulse_ns);
        }
    }

    #[test]
    fn only_a_raised_frequency_gives_up_the_allowances() {
        for (fixed, expected) in [
            (None, (2_000, 1_400, true)),
            (Some(100_000), (5_000, 5_000, true)),
            (Some(400_000), (1_250, 1_250, false)),
            (Some(500_000), (0, 400, false)),
        ] {
            let clock = limits(fixed.unwrap_or(DEFAULT_CLOCK_HZ));
            let timing = Speed::new(fixed).timing(TransferKind::DrivenWrite, &clock);
            let (half_ns, pulse_ns) = (timing.half_period.as_nanos(), timing.pulse.as_nanos());
            assert_eq!((half_ns, pulse_ns, timing.flushes), expected);
        }
    }
}
