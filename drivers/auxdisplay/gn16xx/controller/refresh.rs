// SPDX-License-Identifier: GPL-2.0

//! Deciding when to refresh, which means to send the whole frame again.
//!
//! A dip in its supply resets a chip unnoticed. The next refresh restores the display.

use super::Time;
use kernel::time::Delta;

#[derive(Default)]
enum State {
    #[default]
    Off,
    DueAt(Time),
    RunningSince(Time),
}

#[derive(Default)]
pub(super) struct RefreshSchedule {
    period_ms: u32,
    state: State,
}

impl RefreshSchedule {
    /// Sets the period, where 0 means never. A different period starts to count at `now`.
    pub(super) fn set_period(&mut self, period_ms: u32, now: Time) {
        if period_ms != self.period_ms {
            self.period_ms = period_ms;
            self.plan_next(Delta::ZERO, now);
        }
    }

    pub(super) fn due_at(&self) -> Option<Time> {
        match self.state {
            State::DueAt(time) => Some(time),
            State::Off | State::RunningSince(_) => None,
        }
    }

    /// Notes that a refresh has begun.
    pub(super) fn begin(&mut self, now: Time) {
        self.state = State::RunningSince(now);
    }

    /// Notes that a frame has been sent or has failed. If it was a refresh, this plans the next.
    pub(super) fn end_frame(&mut self, now: Time) {
        if let State::RunningSince(start) = self.state {
            self.plan_next(now - start, now);
        }
    }

    /// Plans the next refresh, given how long one takes.
    fn plan_next(&mut self, duration: Delta, now: Time) {
        // In the worst case, the chip is reset just after one refresh has begun. The display is
        // then wrong during that refresh, a pause and the next refresh, and all three must fit in
        // the period. The pause is cut by an eighth, because the kernel's timers can be that late.
        //
        // On a bus that is too slow for this, the pause is half of the period.
        let duration_ms = duration.as_millis_ceil().try_into().unwrap_or(u32::MAX);
        let spare_ms = self.period_ms.saturating_sub(duration_ms.saturating_mul(2));
        let pause_ms = (spare_ms / 8 * 7).max(self.period_ms / 2);

        self.state = match self.period_ms {
            0 => State::Off,
            _ => State::DueAt(now + Delta::from_millis(pause_ms.into())),
        };
    }
}
