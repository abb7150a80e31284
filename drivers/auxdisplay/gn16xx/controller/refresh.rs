// SPDX-License-Identifier: GPL-2.0

//! Deciding when to refresh, which means to send the whole frame again.
//!
//! A dip in its supply resets a chip unnoticed. The next refresh restores the display.

use super::Time;
use kernel::time::Delta;

/// The mode command turns some chips off until the next command. A longer gap can be seen.
const LONGEST_UNSEEN_GAP: Delta = Delta::from_millis(1);

/// Where the gap can be seen, only refreshes that are this far apart have it.
const VISIBLE_GAP_INTERVAL: Delta = Delta::from_secs(60);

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
    /// When the chip was last sent its mode, unless it may have lost that since.
    mode_sent_at: Option<Time>,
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

    /// Begins a refresh, and returns whether it may turn the display off for the time `gap`.
    pub(super) fn begin(&mut self, gap: Delta, now: Time) -> bool {
        self.state = State::RunningSince(now);
        let is_long_ago = |then| now - then >= VISIBLE_GAP_INTERVAL;
        let may_darken = gap <= LONGEST_UNSEEN_GAP || self.mode_sent_at.is_none_or(is_long_ago);
        if may_darken {
            self.note_mode_sent(now);
        }
        may_darken
    }

    pub(super) fn note_mode_sent(&mut self, now: Time) {
        self.mode_sent_at = Some(now);
    }

    /// Makes the next refresh send the mode, even if that can be seen.
    pub(super) fn doubt_mode(&mut self) {
        self.mode_sent_at = None;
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
