// SPDX-License-Identifier: GPL-2.0

//! Deciding what goes over the bus next, and when. Nothing here does I/O or reads the clock.
//!
//! There are three kinds of work, in this order of priority:
//!
//! 1. A *scan* reads the keys for the input device.
//! 2. *Drawing* sends the parts of a frame that the chip does not have yet. A refresh is drawing
//!    too.
//! 3. A *check* makes a transfer only to learn whether the chip answers.
//!
//! One *run* of the worker does at most one of each, in that order. If a scan becomes due while a
//! frame is being sent, the run ends, and the next run goes on with that frame after the scan.

#[cfg(CONFIG_GN16XX_KUNIT_TEST)]
mod tests;

use super::{health::Health, is_due, scanner::NextScan, Time};
use kernel::time::Delta;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Action {
    /// Scan the keys. If `is_check` is set, the result also serves the readers of `status`.
    Scan {
        is_check: bool,
    },
    Draw(Drawing, CheckAfter),
    Check,
    /// End the run. The next one is due after this time, which is negative if it is overdue. With
    /// `None`, there is nothing to do until a user asks for something.
    Sleep(Option<Delta>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Drawing {
    /// Begin the newest frame, and send what the chip lacks of it. That may be nothing.
    NewFrame,
    /// Begin the newest frame, and send all of it.
    Refresh,
    /// Go on with a frame that is partly sent. It is finished before a newer one is begun, or else
    /// a text that changes quickly would keep the last digits from ever being drawn.
    RestOfFrame,
}

/// Whether a check is to follow some drawing.
///
/// This is settled beforehand. Drawing that fails postpones the retry, and a reader of `status` who
/// arrives meanwhile must not get the result of a frame that began earlier.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum CheckAfter {
    No,
    /// A retry is due.
    IfReadsFail,
    /// A reader of `status` is due for an answer.
    Yes,
}

/// Everything that the worker's next action depends on, apart from the time.
#[derive(Clone, Copy)]
pub(super) struct State {
    /// The last action of this run, or `None` at its beginning.
    pub(super) previous: Option<Action>,
    pub(super) health: Health,
    /// `None` if nobody listens to the keys.
    pub(super) scan: Option<NextScan>,
    /// Whether a scan makes a transfer. It makes none if no key in the keymap has a code.
    pub(super) does_scan_read: bool,
    pub(super) is_mid_frame: bool,
    /// Whether the chip may need something that no frame has been begun for.
    pub(super) needs_new_frame: bool,
    pub(super) refresh_at: Option<Time>,
    /// The earliest time for a check, if a reader of `status` is waiting for one.
    pub(super) check_at: Option<Time>,
}

impl State {
    /// Returns what the worker has to do at `now`.
    pub(super) fn next_action(&self, now: Time) -> Action {
        if matches!(self.health, Health::Stopped) {
            return Action::Sleep(None);
        }
        let do_reads_fail = matches!(self.health, Health::ReadsFail(_));
        let do_writes_fail = matches!(self.health, Health::WritesFail(_));

        // The same times decide what is due now and how long to sleep.
        let scan = self.next_scan();
        let scan_at = scan.map(|scan| scan.due_at);
        let retry_at = self.health.outage().map(|outage| outage.retry_at);
        let has_unsent_data = self.is_mid_frame || (self.needs_new_frame && !do_writes_fail);
        // A check follows drawing, because only a frame can show that writes work again.
        let draw_at = [
            has_unsent_data.then_some(now),
            self.refresh_at,
            retry_at,
            self.check_at,
        ];
        let has_come = |time: Option<Time>| time.is_some_and(|time| is_due(time, now));

        let has_time = scan.is_none_or(|scan| scan.has_time_for_transfer(now));
        let is_scan_a_check = self.does_scan_read && !do_writes_fail;
        let may_draw = match self.previous {
            None => has_time,
            // On a slow bus there is never enough time before the next scan. So that the display is
            // drawn at all, it gets a turn after each scan, unless a key awaits confirmation.
            Some(Action::Scan { .. }) => has_time || scan.is_some_and(|scan| !scan.confirms_change),
            Some(_) => false,
        };
        let needs_check = match self.previous {
            Some(Action::Draw(_, CheckAfter::Yes)) => true,
            Some(Action::Draw(_, CheckAfter::IfReadsFail)) => do_reads_fail,
            _ => false,
        };

        if self.previous.is_none() && has_come(scan_at) {
            Action::Scan {
                is_check: is_scan_a_check,
            }
        } else if may_draw && draw_at.into_iter().any(has_come) {
            let drawing = if self.is_mid_frame {
                Drawing::RestOfFrame
            } else if has_come(self.refresh_at) {
                Drawing::Refresh
            } else {
                Drawing::NewFrame
            };
            let check = if has_come(self.check_at) {
                CheckAfter::Yes
            } else if has_come(retry_at) {
                CheckAfter::IfReadsFail
            } else {
                CheckAfter::No
            };
            Action::Draw(drawing, check)
        } else if needs_check && (has_time || !is_scan_a_check) {
            Action::Check
        } else {
            // Work for which there is no time before the scan has to wait for it.
            let times = draw_at.into_iter().filter(|_| has_time).chain([scan_at]);
            Action::Sleep(times.flatten().map(|time| time - now).min())
        }
    }

    /// Returns the scan that other work has to make way for.
    pub(super) fn next_scan(&self) -> Option<NextScan> {
        // It is left to the retries, which back off, to notice that the chip is back.
        let is_failing = self.health.outage().is_some();
        self.scan.filter(|scan| !(is_failing && scan.has_given_up))
    }
}
