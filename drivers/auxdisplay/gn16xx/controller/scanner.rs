// SPDX-License-Identifier: GPL-2.0

//! Deciding when to scan the keys, and turning the results of the scans into presses and releases.
//!
//! The chip does not remember a press, so a scan that comes late can miss one. Scans therefore have
//! priority over everything else on the bus. On a fast bus that makes no difference. On a slow one,
//! a frame is sent in parts, with a scan between them.

use super::{is_due, Time};
use crate::{
    panel::{debounce::Debouncer, key_set::KeySet},
    protocol::Fault,
};
use kernel::{prelude::*, time::Delta};

/// The keys are released when this many scans in a row have failed.
const FAILURE_LIMIT: u8 = 8;

/// A scan may be this late, so that a frame on a fast bus never has to be split.
const ALLOWED_LATENESS: Delta = Delta::from_millis(2);

/// Whoever wants to know about the keys.
pub(crate) trait KeyListener: Send {
    /// Returns how many columns of the key matrix have to be read, counted from the first.
    fn columns_in_use(&self) -> u8;

    /// Receives the keys that now count as pressed. They may be the same as last time.
    fn report(&mut self, pressed: KeySet);
}

pub(crate) struct Scanner {
    listener: KBox<dyn KeyListener>,
    debouncer: Debouncer,
    poll_interval: Delta,
    /// `None` while nobody listens.
    due_at: Option<Time>,
    /// How long the last scan took. It serves as an estimate for any other short transfer too.
    last_duration: Delta,
    failures_in_a_row: u8,
    /// The number of scans in a row that have left a change of some key unconfirmed.
    unconfirmed_scans: u8,
}

impl Scanner {
    #[inline(never)]
    pub(crate) fn new(
        listener: KBox<dyn KeyListener>,
        poll_interval: Delta,
        debounce_delay: Delta,
    ) -> Result<KBox<Self>> {
        let scanner = Self {
            listener,
            debouncer: Debouncer::new(debounce_delay),
            poll_interval,
            due_at: None,
            last_duration: Delta::ZERO,
            failures_in_a_row: 0,
            unconfirmed_scans: 0,
        };
        Ok(KBox::new(scanner, GFP_KERNEL)?)
    }

    pub(super) fn start(&mut self, now: Time) {
        self.due_at = Some(now);
        self.failures_in_a_row = 0;
    }

    pub(super) fn stop(&mut self) {
        self.due_at = None;
        // No scan would see a held key come up, so it would repeat for ever.
        self.debouncer.release_all();
        self.listener.report(KeySet::EMPTY);
    }

    pub(super) fn columns_in_use(&self) -> u8 {
        self.listener.columns_in_use()
    }

    /// Whether so many scans have failed that there is no point in more until the chip works again.
    fn has_given_up(&self) -> bool {
        self.failures_in_a_row >= FAILURE_LIMIT
    }

    /// Describes the next scan, or `None` if nobody listens.
    pub(super) fn next_scan(&self) -> Option<NextScan> {
        Some(NextScan {
            confirms_change: self.unconfirmed_scans == 1,
            has_given_up: self.has_given_up(),
            ..NextScan::new(self.due_at?, self.last_duration)
        })
    }

    /// Records the result of a scan that ran from `start` to `end`, and plans the next scan.
    pub(super) fn add_scan(&mut self, result: Result<KeySet, Fault>, start: Time, end: Time) {
        let mut time_to_confirm = None;
        match result {
            Ok(keys) => {
                self.failures_in_a_row = 0;
                self.debouncer.add_scan(keys, start);
                time_to_confirm = self.debouncer.time_to_confirm(end);
            }
            // A failed scan says nothing about the keys, so at first they stay as they are.
            Err(_) => self.failures_in_a_row = self.failures_in_a_row.saturating_add(1),
        }
        if self.has_given_up() {
            self.debouncer.release_all();
        }
        self.listener.report(self.debouncer.pressed());

        self.unconfirmed_scans = match time_to_confirm {
            Some(_) => self.unconfirmed_scans.saturating_add(1),
            None => 0,
        };
        self.last_duration = end - start;
        // Counting from the end of the scan leaves a slow bus some time for other things.
        let pause = time_to_confirm.map_or(self.poll_interval, |time| time.min(self.poll_interval));
        self.due_at = Some(end + pause);
    }
}

/// When the next scan is due, and what that means for other transfers.
#[derive(Clone, Copy)]
pub(super) struct NextScan {
    pub(super) due_at: Time,
    /// A transfer that starts after this time would probably delay the scan.
    last_transfer_start: Time,
    /// A transfer that is still running at this time should end as soon as it can.
    pub(super) transfer_deadline: Time,
    /// Whether the last scan was the first to see a change, which only this one can confirm.
    pub(super) confirms_change: bool,
    /// See [`Scanner::has_given_up`].
    pub(super) has_given_up: bool,
}

impl NextScan {
    /// Describes an ordinary scan, on a bus where a short transfer takes `transfer_time`.
    pub(super) fn new(due_at: Time, transfer_time: Delta) -> Self {
        Self {
            due_at,
            last_transfer_start: due_at + ALLOWED_LATENESS - transfer_time,
            transfer_deadline: due_at + ALLOWED_LATENESS,
            confirms_change: false,
            has_given_up: false,
        }
    }

    /// Whether there is still time for a transfer before the scan.
    pub(super) fn has_time_for_transfer(self, now: Time) -> bool {
        !is_due(self.last_transfer_start, now)
    }
}
