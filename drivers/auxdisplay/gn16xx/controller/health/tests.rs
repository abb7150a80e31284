// SPDX-License-Identifier: GPL-2.0

//! KUnit tests of every transition of the chip's health.

use super::*;
use kernel::prelude::*;

const READ_FAILED: Event = Event::ReadFailed(Fault::NoAnswer);
const WRITE_FAILED: Event = Event::WriteFailed(Fault::Host(EIO));

/// Returns the first letter of the state that each event leads to, with `F` for `WritesFail`.
fn successors(state: Health) -> [u8; 6] {
    let events = [
        Event::Started,
        Event::Stopped,
        Event::ReadWorked,
        READ_FAILED,
        Event::FrameSent,
        WRITE_FAILED,
    ];
    events.map(|event| match state.after(event, Time::now()) {
        Health::Stopped => b'S',
        Health::Working => b'W',
        Health::ReadsFail(_) => b'R',
        Health::WritesFail(_) => b'F',
    })
}

/// Applies events to a working chip, each at its time. Returns the time of the next retry.
fn retry_ms_after(events: &[(Event, i64)]) -> Option<i64> {
    let start = Time::now();
    let health = events.iter().fold(Health::Working, |health, &(event, ms)| {
        health.after(event, start + Delta::from_millis(ms))
    });
    Some((health.outage()?.retry_at - start).as_millis())
}

#[kunit_tests(gn16xx_health)]
mod suite {
    use super::*;

    #[test]
    fn each_event_leads_to_the_right_state() {
        let after = |event| Health::Working.after(event, Time::now());
        assert_eq!(&successors(Health::Stopped), b"WSSSSS");
        assert_eq!(&successors(Health::Working), b"WSWRWF");
        assert_eq!(&successors(after(READ_FAILED)), b"WSWRRF");
        assert_eq!(&successors(after(WRITE_FAILED)), b"WSFFWF");
    }

    #[test]
    fn retries_back_off_to_one_a_second() {
        for failure in [READ_FAILED, WRITE_FAILED] {
            assert_eq!(retry_ms_after(&[(failure, 0)]), Some(25));
            for (ms, retry_ms) in [(25, 50), (50, 100), (800, 1600), (1600, 2600)] {
                let events = [(failure, 0), (failure, ms)];
                assert_eq!(retry_ms_after(&events), Some(retry_ms));
            }
        }
    }

    #[test]
    fn a_second_kind_of_failure_continues_the_outage() {
        let events = [(READ_FAILED, 0), (WRITE_FAILED, 400)];
        assert_eq!(retry_ms_after(&events), Some(800));
    }

    #[test]
    fn failed_reads_do_not_postpone_the_retry_of_a_write() {
        let events = [(WRITE_FAILED, 0), (READ_FAILED, 20)];
        assert_eq!(retry_ms_after(&events), Some(25));
    }

    #[test]
    fn a_new_outage_starts_with_a_short_pause() {
        let events = [
            (READ_FAILED, 0),
            (Event::ReadWorked, 5000),
            (READ_FAILED, 6000),
        ];
        assert_eq!(retry_ms_after(&events), Some(6025));
    }
}
