// SPDX-License-Identifier: GPL-2.0

//! KUnit tests of the worker's decisions. Each is made at the same instant, 0 ms.

use super::{Action::*, CheckAfter::*, Drawing::*, *};
use crate::{controller::health::Event, protocol::Fault};
use kernel::prelude::*;

const SCAN: Action = Scan { is_check: true };
const DRAW: Action = Draw(NewFrame, No);

const READ_FAILED: Event = Event::ReadFailed(Fault::NoAnswer);
const WRITE_FAILED: Event = Event::WriteFailed(Fault::Host(EIO));

fn sleep(ms: i64) -> Action {
    Sleep(Some(Delta::from_millis(ms)))
}

/// A state and the time of the decision. The methods take times in milliseconds from then.
#[derive(Clone, Copy)]
struct Case(State, Time);

impl Case {
    /// A working chip that is up to date, with no keys, refresh or reader of `status`.
    fn idle() -> Self {
        let state = State {
            previous: None,
            health: Health::Working,
            scan: None,
            does_scan_read: false,
            is_mid_frame: false,
            needs_new_frame: false,
            refresh_at: None,
            check_at: None,
        };
        // The clock has no negative times, and the tests may run just after boot.
        Self(state, Time::now() + Delta::from_secs(1))
    }

    fn changed() -> Self {
        Self::idle().with(|state| state.needs_new_frame = true)
    }

    fn with(mut self, edit: impl FnOnce(&mut State)) -> Self {
        edit(&mut self.0);
        self
    }

    fn time(self, ms: i64) -> Time {
        self.1 + Delta::from_millis(ms)
    }

    /// A scan takes 10 ms, so there is time for a transfer only if it is more than 8 ms away.
    fn scan_at(self, ms: i64) -> Self {
        let scan = NextScan::new(self.time(ms), Delta::from_millis(10));
        self.with(|state| (state.scan, state.does_scan_read) = (Some(scan), true))
    }

    fn with_scan(self, edit: impl FnOnce(&mut NextScan)) -> Self {
        self.with(|state| _ = state.scan.as_mut().map(edit))
    }

    fn refresh_at(self, ms: i64) -> Self {
        self.with(|state| state.refresh_at = Some(self.time(ms)))
    }

    fn check_at(self, ms: i64) -> Self {
        self.with(|state| state.check_at = Some(self.time(ms)))
    }

    /// The first retry comes 25 ms after a failure.
    fn retry_at(self, ms: i64, failure: Event) -> Self {
        self.with(|state| state.health = Health::Working.after(failure, self.time(ms - 25)))
    }

    fn first(self) -> Action {
        self.0.next_action(self.1)
    }

    fn after(self, action: Action) -> Action {
        self.with(|state| state.previous = Some(action)).first()
    }
}

#[kunit_tests(gn16xx_schedule)]
mod suite {
    use super::*;

    #[test]
    fn an_idle_or_stopped_worker_sets_no_timer() {
        assert_eq!(Case::idle().first(), Sleep(None));
        let busy = Case::changed().scan_at(0).refresh_at(0).check_at(0);
        let stopped = busy.with(|state| state.health = Health::Stopped);
        assert_eq!(stopped.first(), Sleep(None));
    }

    #[test]
    fn a_sleep_ends_when_the_first_work_is_due() {
        for (scan, refresh, check, retry, action) in [
            (20, 30, 40, 50, SCAN),
            (50, 20, 30, 40, Draw(Refresh, No)),
            (40, 50, 20, 30, Draw(NewFrame, Yes)),
            (30, 40, 50, 20, Draw(NewFrame, IfReadsFail)),
        ] {
            let case = Case::idle().scan_at(scan).refresh_at(refresh);
            let case = case.check_at(check).retry_at(retry, READ_FAILED);
            assert_eq!(case.first(), sleep(20));
            assert_eq!(Case(case.0, case.time(20)).first(), action);
        }
    }

    #[test]
    fn a_run_scans_draws_and_checks_once_each() {
        let case = Case::changed().scan_at(0).check_at(0);
        let case = case.with(|state| state.does_scan_read = false);
        let (scan, draw) = (Scan { is_check: false }, Draw(NewFrame, Yes));
        assert_eq!(case.first(), scan);
        assert_eq!(case.after(scan), draw);
        assert_eq!(case.after(draw), Check);
        assert_eq!(case.after(Check), sleep(0));
    }

    #[test]
    fn drawing_waits_for_a_scan_that_it_would_delay() {
        assert_eq!(Case::changed().scan_at(9).first(), DRAW);
        assert_eq!(Case::changed().scan_at(8).first(), sleep(8));
    }

    #[test]
    fn a_slow_bus_draws_after_a_scan_unless_a_key_is_changing() {
        assert_eq!(Case::changed().scan_at(5).after(SCAN), DRAW);
        for (ms, action) in [(5, sleep(5)), (20, DRAW)] {
            let case = Case::changed().scan_at(ms);
            let case = case.with_scan(|scan| scan.confirms_change = true);
            assert_eq!(case.after(SCAN), action);
        }
    }

    #[test]
    fn a_frame_is_finished_before_another_begins() {
        let case = Case::changed().refresh_at(0);
        let case = case.with(|state| state.is_mid_frame = true);
        assert_eq!(case.first(), Draw(RestOfFrame, No));
    }

    #[test]
    fn a_change_that_a_run_has_not_drawn_gets_another_run() {
        assert_eq!(Case::changed().after(Draw(RestOfFrame, No)), sleep(0));
        assert_eq!(Case::idle().after(DRAW), Sleep(None));
    }

    #[test]
    fn a_change_waits_for_the_retry_only_if_writes_fail() {
        assert_eq!(Case::changed().retry_at(20, READ_FAILED).first(), DRAW);
        let case = Case::changed().retry_at(20, WRITE_FAILED);
        assert_eq!(case.first(), sleep(20));
        assert_eq!(case.refresh_at(0).first(), Draw(Refresh, No));
        assert_eq!(case.check_at(0).first(), Draw(NewFrame, Yes));
    }

    #[test]
    fn a_retry_ends_with_a_check_only_if_reads_fail() {
        let (case, retry) = (Case::idle(), Draw(NewFrame, IfReadsFail));
        assert_eq!(case.retry_at(20, READ_FAILED).after(retry), Check);
        assert_eq!(case.retry_at(20, WRITE_FAILED).after(retry), sleep(20));
        assert_eq!(case.after(retry), Sleep(None));
    }

    #[test]
    fn a_reader_who_arrives_during_a_frame_waits_for_the_next_run() {
        assert_eq!(Case::idle().check_at(0).after(DRAW), sleep(0));
    }

    #[test]
    fn a_scan_that_is_near_replaces_a_check_unless_writes_fail() {
        let (case, draw) = (Case::idle().check_at(0), Draw(NewFrame, Yes));
        assert_eq!(case.scan_at(20).after(draw), Check);
        assert_eq!(case.scan_at(5).after(draw), sleep(5));
        let case = case.retry_at(20, WRITE_FAILED);
        assert_eq!(case.scan_at(5).after(draw), Check);
        assert_eq!(case.scan_at(0).first(), Scan { is_check: false });
    }

    #[test]
    fn scans_that_keep_failing_stop_until_the_chip_works() {
        let case = Case::idle().scan_at(0);
        let case = case.with_scan(|scan| scan.has_given_up = true);
        assert_eq!(case.retry_at(20, READ_FAILED).first(), sleep(20));
        assert_eq!(case.first(), SCAN);
    }
}
