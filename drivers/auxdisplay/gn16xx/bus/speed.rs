// SPDX-License-Identifier: GPL-2.0

//! Choosing the speed of a transfer.
//!
//! Three things limit it: the chip's datasheet, the `clock-frequency` property, and the *rise
//! time*, which is how long the pull-up takes to make a released line high. Many modules have
//! capacitors on their lines that make the rise a hundred times slower than the chip.

use crate::chip::MinimumTimes;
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

/// The times for one transfer.
#[derive(Clone, Copy)]
pub(super) struct Timing {
    /// CLK stays high, and stays low, for at least this long.
    pub(super) half_period: Delta,
    /// The least time from one edge of CLK to the next one in the same direction.
    pub(super) period: Delta,
    /// The time that a released line is given to become high for the chip.
    pub(super) rise: Delta,
    /// The time that a line is given to become low for the chip.
    pub(super) fall: Delta,
}

impl Timing {
    /// The times of a transfer whose speed has yet to be chosen.
    pub(super) const UNSET: Self = Self {
        half_period: CAUTIOUS_HALF_PERIOD,
        period: Delta::ZERO,
        rise: CAUTIOUS_HALF_PERIOD,
        fall: LONGEST_FALL,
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
    /// A read. It always relies on a pull-up, and some chips need it to be slower than a write.
    Read,
}

/// Returns half a cycle of CLK at the frequency `hz`.
pub(super) fn half_period(hz: u32) -> Delta {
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
    /// How long CLK takes to become high by its pull-up, if it relies on that and is measured.
    rise: Delta,
    /// How long an edge that the host drives takes, if CLK is measured.
    fall: Delta,
}

impl ClockLimits {
    pub(super) fn new(minimum: MinimumTimes) -> Self {
        Self {
            minimum,
            rise: Delta::ZERO,
            fall: Delta::ZERO,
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
    pub(super) fn shortest_pulse(&self) -> Delta {
        self.minimum.pulse + self.rise.max(self.fall)
    }
}

/// What is known about how fast the data line of one chip can go.
pub(super) struct Speed {
    /// Half a cycle of CLK at `clock-frequency`. If that is set, the rise time is never measured.
    fixed_half_period: Option<Delta>,
    /// `None` if the rise time has yet to be measured.
    pub(super) rise_time: Option<RiseTime>,
}

impl Speed {
    pub(super) fn new(clock_hz: Option<u32>) -> Self {
        Self {
            fixed_half_period: clock_hz.map(half_period),
            rise_time: None,
        }
    }

    /// Whether the rise time must be measured before a transfer of this kind.
    pub(super) fn needs_rise_time(&self, kind: TransferKind) -> bool {
        kind != TransferKind::DrivenWrite
            && self.fixed_half_period.is_none()
            && self.rise_time.is_none()
    }

    pub(super) fn timing(&self, kind: TransferKind, clock: &ClockLimits) -> Timing {
        let minimum = &clock.minimum;
        let (half_period, rise) = match (kind, self.fixed_half_period) {
            (TransferKind::DrivenWrite, fixed) => (fixed.unwrap_or(Delta::ZERO), Delta::ZERO),
            (_, Some(fixed)) => (fixed, fixed),
            // The chip must still see a whole pulse after the line has risen.
            (_, None) => match self.rise_time.and_then(RiseTime::for_chip) {
                Some(rise) => (rise + minimum.pulse, rise),
                None => (CAUTIOUS_HALF_PERIOD, CAUTIOUS_HALF_PERIOD),
            },
        };

        let (period, shortest_half) = match kind {
            TransferKind::Read => (minimum.read_period, divide(minimum.read_period, 2)),
            _ => (minimum.period, Delta::ZERO),
        };
        Timing {
            half_period: half_period.max(clock.shortest_pulse()).max(shortest_half),
            period,
            rise: rise.max(clock.rise),
            fall: fall_time(rise).max(clock.fall),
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

    #[test]
    fn the_clock_follows_the_rise_time() {
        let (mut speed, clock) = (Speed::new(None), ClockLimits::new(GN1637.minimum_times));
        for (rise_time, half_ns) in [
            (RiseTime::Measured(Delta::from_micros(40)), 160_400),
            (RiseTime::WithinOneRead(Delta::from_nanos(300)), 1_600),
            (RiseTime::WithinOneRead(Delta::from_micros(300)), 166_667),
            (RiseTime::Unknown, 166_667),
        ] {
            speed.rise_time = Some(rise_time);
            let timing = speed.timing(TransferKind::PulledUpWrite, &clock);
            assert_eq!(timing.half_period.as_nanos(), half_ns);
        }
        let timing = speed.timing(TransferKind::DrivenWrite, &clock);
        assert_eq!(timing.half_period.as_nanos(), 400);
    }
}
