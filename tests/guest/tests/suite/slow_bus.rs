// SPDX-License-Identifier: GPL-2.0

//! Key scans on a bus that is too slow for everything, and readers of `status` that want it too.

use guest::{
    chips::{GN1628, GN1637},
    eventually, log,
    panel::Panel,
    setup::Setup,
    sleep_ms,
    slow_bus::{on_expander, overload, presses_seen, slow_1637, PRESSES},
};
use std::{
    fs,
    sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed},
    thread,
};

/// Runs `f` while eight threads read `status` in a loop. Also returns how many reads they made.
fn with_status_loops<T>(panel: &Panel, f: impl FnOnce() -> T) -> (T, u32) {
    struct SetOnDrop<'a>(&'a AtomicBool);
    impl Drop for SetOnDrop<'_> {
        fn drop(&mut self) {
            self.0.store(true, Relaxed);
        }
    }

    let (path, done, reads) = (
        panel.path("status"),
        AtomicBool::new(false),
        AtomicU32::new(0),
    );
    let result = thread::scope(|scope| {
        let _end = SetOnDrop(&done);
        for _ in 0..8 {
            scope.spawn(|| {
                while !done.load(Relaxed) && fs::read(&path).is_ok() {
                    reads.fetch_add(1, Relaxed);
                }
            });
        }
        f()
    });
    (result, reads.into_inner())
}

#[test]
fn no_press_is_lost_behind_scrolling_and_refreshes() {
    let panel = slow_1637(120);
    overload(&panel);
    assert_eq!(presses_seen(&panel, 100), PRESSES);
}

#[test]
fn no_press_is_lost_on_the_slowest_line() {
    let panel = slow_1637(330);
    assert_eq!(presses_seen(&panel, 200), PRESSES);
    overload(&panel);
    assert_eq!(presses_seen(&panel, 200), PRESSES);
}

#[test]
fn no_press_is_lost_on_a_gpio_expander() {
    for chip in [GN1628, GN1637] {
        let panel = on_expander(chip);
        assert_eq!(presses_seen(&panel, 200), PRESSES, "{}", chip.name());
        overload(&panel);
        assert_eq!(presses_seen(&panel, 200), PRESSES, "{}", chip.name());
    }
}

#[test]
fn a_frame_is_split_for_scans_and_still_arrives() {
    let panel = Setup::new(GN1628)
        .all_keys()
        .with("clock-frequency = <500>; poll-interval = <1>;")
        .bind();
    panel.set("refresh_ms", "0");
    panel.shows("    ");
    panel.has_duty(14);
    let _keys = panel.open_keys();
    panel.socket.tell("clear");
    panel.displays("1234", "1234");

    let state = panel.socket.state();
    let mut writes = state.transfers();
    writes.retain(|transfer| transfer.starts_with('c'));
    assert_eq!(writes[..3], ["c0 06", "c2 5b", "c4 4f"]);
}

#[test]
fn a_key_that_keeps_bouncing_does_not_stop_the_drawing() {
    let panel = Setup::new(GN1637)
        .all_keys()
        .with("debounce-delay-ms = <60000>; clock-frequency = <500>;")
        .bind();
    let _keys = panel.open_keys();
    panel.press((0, 0));
    panel.displays("1234", "1234");
}

#[test]
fn the_last_digit_is_drawn_while_the_first_keeps_changing() {
    let panel = slow_1637(330);
    let _keys = panel.open_keys();
    let mut first = 0;
    eventually(true, || {
        for _ in 0..20 {
            first = (first + 1) % 7;
            panel.set("message", &format!("{first}009"));
            sleep_ms(5);
        }
        panel.text().ends_with('9')
    });
}

#[test]
fn key_reads_that_often_fail_do_not_stop_the_drawing() {
    let panel = Setup::new(GN1637)
        .all_keys()
        .with("clock-frequency = <500>;")
        .bind();
    panel.has_duty(14);
    let _keys = panel.open_keys();
    let fail_a_read = || {
        for ignore in [1, 0] {
            panel.socket.tell(&format!("ignore-key-reads {ignore}"));
            sleep_ms(150);
        }
    };
    (0..3).for_each(|_| fail_a_read());

    // The brightness comes last in a frame.
    panel.set("brightness", "1");
    eventually(1, || {
        fail_a_read();
        panel.socket.state().number("duty")
    });
    log::expect_some("the chip does not answer");
}

#[test]
fn readers_of_status_cost_no_press() {
    let panel = slow_1637(120);
    let (presses, reads) = with_status_loops(&panel, || presses_seen(&panel, 100));
    assert_eq!(presses, PRESSES);
    assert!(reads > 100, "{reads}");
}

#[test]
fn readers_of_status_share_twenty_transfers_a_second() {
    let panel = Setup::new(GN1628).bind_quiet();
    let ((), reads) = with_status_loops(&panel, || sleep_ms(2000));
    let transfers = panel.socket.settle().number("transfers");
    assert!((20..=43).contains(&transfers), "{transfers}");
    assert!(u64::from(reads) > 6 * transfers, "{reads}");
}

#[test]
fn status_is_never_older_than_the_read() {
    for keys_are_open in [false, true] {
        let panel = slow_1637(120);
        let _keys = keys_are_open.then(|| panel.open_keys());
        with_status_loops(&panel, || {
            for pause in 0..20 {
                sleep_ms(pause * 3);
                panel.socket.tell("unplug");
                assert_eq!(panel.get("status"), "no-answer");
                panel.socket.tell("power-on");
                eventually("ok", || panel.get("status"));
            }
        });
        // The chip was plugged in in the middle of transfers.
        panel.shows("    ");
        panel.socket.tell("clear");
        log::allow(&["the chip does not answer"]);
    }
}

#[test]
fn unbind_does_not_wait_for_the_readers_of_status() {
    let panel = slow_1637(330);
    with_status_loops(&panel, || {
        sleep_ms(200);
        panel.unbind();
    });
    assert!(!panel.is_bound());
}
