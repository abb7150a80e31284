// SPDX-License-Identifier: GPL-2.0

//! A system that is too busy to wake the driver on time.

use guest::{chips::GN1637, panel::Panel, set_nice, setup::Setup, sleep_ms, socket::SLEEPING};
use std::{
    thread,
    time::{Duration, Instant},
};

/// Returns the clock's period with the rise time that was measured last.
fn period_ns(panel: &Panel) -> u64 {
    panel.set("refresh_ms", "0");
    panel.displays("1234", "1234");
    sleep_ms(1000);
    let state = panel.record(|| panel.displays("5678", "5678"));
    state.number("mean-period")
}

/// Asserts that the clock is the same after the refreshes that happen during `disturb`.
#[track_caller]
fn keeps_its_clock(setup: Setup, disturb: impl FnOnce(&Panel)) {
    let panel = setup.open_drain().bind();
    // The probe resets the chip at 3 kHz, before it has measured this line, which is too slow for that.
    panel.forgive(&["early-read", "partial-byte"]);
    let before = period_ns(&panel);
    panel.set("refresh_ms", "50");
    assert!(panel.socket.settle().number("transfers") > 0);
    disturb(&panel);
    let after = period_ns(&panel);
    assert!(
        after.abs_diff(before) < before / 4,
        "{before} ns, and then {after} ns"
    );
}

#[test]
fn a_late_wakeup_is_no_rise_time() {
    for socket in [0, SLEEPING] {
        keeps_its_clock(Setup::new(GN1637).at(socket).told("rise 330000"), |panel| {
            panel.socket.tell("late-wakeups 20000");
            sleep_ms(2000);
        });
    }
}

#[test]
fn nor_is_it_if_every_read_is_late() {
    let setup = Setup::new(GN1637).at(SLEEPING).told("rise 330000");
    keeps_its_clock(setup, |panel| {
        panel.socket.tell("late-reads 20000");
        sleep_ms(2000);
        panel.set("refresh_ms", "0");
        sleep_ms(60_000);
        panel.socket.tell("late-reads 0");
    });
}

/// The line goes on rising during the interrupt, so that part of its rise can go uncounted.
#[test]
fn an_interrupt_does_not_make_a_line_seem_faster() {
    keeps_its_clock(Setup::new(GN1637).told("rise 30000"), |panel| {
        for delay in 1..12 {
            panel.socket.tell(&format!("late-releases {delay}"));
            sleep_ms(300);
        }
    });
}

#[test]
fn a_slow_line_keeps_its_clock_while_other_tasks_take_the_cpu() {
    keeps_its_clock(Setup::new(GN1637).told("rise 330000"), |panel| {
        let end = Instant::now() + Duration::from_millis(1500);
        thread::scope(|scope| {
            for _ in 0..4 {
                scope.spawn(|| {
                    set_nice(-5);
                    while Instant::now() < end {}
                    panel.set("refresh_ms", "0");
                });
            }
        });
    });
}
