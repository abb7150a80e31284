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
const CAUTIOUS_HALF_PERIOD: Delta = Delta::from_nanos(166_667);

/// The host reads a rising line as high at a lower voltage than the chip does. The line takes about
/// three times as long to reach the chip's threshold, and this factor adds a margin to that.
const CHIP_RISE_MULTIPLIER: i64 = 4;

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

/// The result of releasing DIO and waiting until the host reads it as high.
#[derive(Clone, Copy)]
pub(super) enum RiseTime {
    /// The line took at most this long.
    Measured(Delta),
    /// The line was high at the first read, which took this long. It may be much faster than that.
    WithinOneRead(Delta),
    /// The line did not rise, or the kernel's clock is too coarse to tell how long it took.
    Unknown,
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

/// What is known about how fast a bus can go.
pub(crate) struct Speed {
    pub(super) minimum: MinimumTimes,
    /// Half a cycle of CLK at `clock-frequency`. If that is set, the rise time is never measured.
    fixed_half_period: Option<Delta>,
    /// `None` if the rise time has yet to be measured.
    pub(super) rise_time: Option<RiseTime>,
}

impl Speed {
    pub(crate) fn new(minimum: MinimumTimes, clock_hz: Option<u32>) -> Self {
        let half_period = |hz: u32| NANOS_PER_HALF_SECOND.div_ceil(hz.max(MIN_CLOCK_HZ));
        Self {
            minimum,
            fixed_half_period: clock_hz.map(|hz| Delta::from_nanos(half_period(hz).into())),
            rise_time: None,
        }
    }

    /// Whether the rise time must be measured before a transfer of this kind.
    pub(super) fn needs_rise_time(&self, kind: TransferKind) -> bool {
        kind != TransferKind::DrivenWrite
            && self.fixed_half_period.is_none()
            && self.rise_time.is_none()
    }

    pub(super) fn timing(&self, kind: TransferKind) -> Timing {
        let minimum = &self.minimum;
        let (half_period, rise) = match (kind, self.fixed_half_period) {
            (TransferKind::DrivenWrite, fixed) => (fixed.unwrap_or(Delta::ZERO), Delta::ZERO),
            (_, Some(fixed)) => (fixed, fixed),
            // The chip must still see a whole pulse after the line has risen.
            (_, None) => match self.rise_for_chip() {
                Some(rise) => (rise + minimum.pulse, rise),
                None => (CAUTIOUS_HALF_PERIOD, CAUTIOUS_HALF_PERIOD),
            },
        };

        let (period, shortest_half) = match kind {
            TransferKind::Read => (minimum.read_period, divide(minimum.read_period, 2)),
            _ => (minimum.period, Delta::ZERO),
        };
        Timing {
            half_period: half_period.max(minimum.pulse).max(shortest_half),
            period,
            rise,
            fall: divide(rise, RISE_TO_FALL_RATIO).min(LONGEST_FALL),
        }
    }

    /// Returns how long a released line takes to be high for the chip, if that is known.
    fn rise_for_chip(&self) -> Option<Delta> {
        match self.rise_time? {
            RiseTime::Measured(time) => Some(time * CHIP_RISE_MULTIPLIER),
            // If the read was that slow, the result describes the GPIO controller and not the line.
            RiseTime::WithinOneRead(time) => {
                Some(time * CHIP_RISE_MULTIPLIER).filter(|&rise| rise < CAUTIOUS_HALF_PERIOD)
            }
            RiseTime::Unknown => None,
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
        let mut speed = Speed::new(GN1637.minimum_times, None);
        for (rise_time, half_ns) in [
            (RiseTime::Measured(Delta::from_micros(40)), 160_400),
            (RiseTime::WithinOneRead(Delta::from_nanos(300)), 1_600),
            (RiseTime::WithinOneRead(Delta::from_micros(300)), 166_667),
            (RiseTime::Unknown, 166_667),
        ] {
            speed.rise_time = Some(rise_time);
            let timing = speed.timing(TransferKind::PulledUpWrite);
            assert_eq!(timing.half_period.as_nanos(), half_ns);
        }
        let timing = speed.timing(TransferKind::DrivenWrite);
        assert_eq!(timing.half_period.as_nanos(), 400);
    }
}
