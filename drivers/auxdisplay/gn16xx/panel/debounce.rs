// SPDX-License-Identifier: GPL-2.0

//! Debouncing: a key counts as pressed or released only when it has stayed so for some time.
//!
//! A change always has to be seen in two scans, even if that time is zero. So one garbled scan
//! never presses a key.

use super::key_set::{KeySet, MAX_KEYS};
use kernel::time::{Delta, Instant, Monotonic};

pub(crate) struct Debouncer {
    delay: Delta,
    pressed: KeySet,
    /// For each key that the last scan found different from `pressed`, when that was first seen.
    changed_at: [Option<Instant<Monotonic>>; MAX_KEYS],
}

impl Debouncer {
    pub(crate) fn new(delay: Delta) -> Self {
        Self {
            delay,
            pressed: KeySet::EMPTY,
            changed_at: [None; MAX_KEYS],
        }
    }

    /// Returns the keys that count as pressed.
    pub(crate) fn pressed(&self) -> KeySet {
        self.pressed
    }

    /// Releases every key at once.
    pub(crate) fn release_all(&mut self) {
        self.pressed = KeySet::EMPTY;
        self.changed_at.fill(None);
    }

    /// Records the keys that a scan has just found down.
    pub(crate) fn add_scan(&mut self, scan: KeySet, now: Instant<Monotonic>) {
        for (key, changed_at) in (0..MAX_KEYS as u8).zip(&mut self.changed_at) {
            let is_down = scan.contains(key);
            *changed_at = match *changed_at {
                _ if is_down == self.pressed.contains(key) => None,
                None => Some(now),
                Some(then) if now - then < self.delay => Some(then),
                Some(_) => {
                    self.pressed.set(key, is_down);
                    None
                }
            };
        }
    }

    /// Returns how soon a scan could confirm a change, if any key is changing.
    pub(crate) fn time_to_confirm(&self, now: Instant<Monotonic>) -> Option<Delta> {
        let ages = self.changed_at.iter().flatten().map(|&then| now - then);
        ages.max().map(|age| (self.delay - age).max(Delta::ZERO))
    }
}

#[cfg(CONFIG_GN16XX_KUNIT_TEST)]
#[kernel::macros::kunit_tests(gn16xx_debounce)]
mod tests {
    use super::*;

    /// A debouncer, with times in milliseconds from `start`.
    struct Fixture {
        debouncer: Debouncer,
        start: Instant<Monotonic>,
    }

    impl Fixture {
        fn new(delay_ms: i64) -> Self {
            Self {
                debouncer: Debouncer::new(Delta::from_millis(delay_ms)),
                start: Instant::now(),
            }
        }

        /// Adds scans, each with the keys that are down and its time. Returns the pressed keys.
        fn after(&mut self, scans: &[(&[u8], i64)]) -> u64 {
            for &(keys, ms) in scans {
                let mut scan = KeySet::EMPTY;
                keys.iter().for_each(|&key| scan.set(key, true));
                let now = self.start + Delta::from_millis(ms);
                self.debouncer.add_scan(scan, now);
            }
            self.debouncer.pressed().bits()
        }

        fn ms_to_confirm(&self, ms: i64) -> Option<i64> {
            let now = self.start + Delta::from_millis(ms);
            self.debouncer.time_to_confirm(now).map(Delta::as_millis)
        }
    }

    #[test]
    fn a_change_must_hold_for_the_delay() {
        let mut keys = Fixture::new(10);
        assert_eq!(keys.after(&[(&[0], 0), (&[0], 9)]), 0);
        assert_eq!(keys.ms_to_confirm(9), Some(1));
        assert_eq!(keys.after(&[(&[0], 10)]), 0b1);
        assert_eq!(keys.ms_to_confirm(10), None);
    }

    #[test]
    fn a_bounce_restarts_only_its_own_key() {
        let (mut keys, both) = (Fixture::new(10), &[0, 1][..]);
        let scans = [(both, 0), (&[1], 4), (both, 6), (both, 12)];
        assert_eq!(keys.after(&scans), 0b10);
        assert_eq!(keys.after(&[(both, 16)]), 0b11);
    }

    #[test]
    fn one_scan_is_never_enough() {
        assert_eq!(Fixture::new(0).after(&[(&[0], 0)]), 0);
        assert_eq!(Fixture::new(0).after(&[(&[0], 0), (&[0], 0)]), 0b1);
    }
}
