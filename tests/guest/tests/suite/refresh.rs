// SPDX-License-Identifier: GPL-2.0

//! Refreshing a chip that its mode command turns off, until the next command turns it on again.

use guest::{
    chips::{GN1628, TM1628, TM1638},
    log,
    panel::Panel,
    setup::Setup,
    shared_bus::{child, pins, SharedBus},
    sleep_ms,
    slow_bus::overload,
    suspend,
};

const SLOW: &str = "clock-frequency = <3000>;";

/// Returns how often the display goes dark and comes on again within that time.
fn flickers_in(panel: &Panel, seconds: u64) -> u64 {
    panel
        .record(|| sleep_ms(seconds * 1000))
        .number("lightings")
}

#[test]
fn a_gap_that_cannot_be_seen_is_in_every_refresh() {
    let panel = Setup::new(TM1628).bind();
    let state = panel.record(|| sleep_ms(5000));
    assert!(state.number("lightings") >= 5);
    assert!(state.number("longest-dark") < 1_000_000);
}

#[test]
fn a_longer_gap_comes_once_a_minute_and_after_a_fault_or_a_resume() {
    let panel = Setup::new(TM1628).with(SLOW).bind();
    panel.displays("1234", "1234");
    assert_eq!(flickers_in(&panel, 55), 0);
    assert_eq!(flickers_in(&panel, 10), 1);

    // The frame that restores the chip lights it once, and the first refresh after that again.
    let resumed = panel.record(|| {
        suspend();
        sleep_ms(10_000);
    });
    assert_eq!(resumed.number("lightings"), 2);

    panel.socket.tell("unplug");
    assert_eq!(panel.get("status"), "no-answer");
    let plugged_in = panel.record(|| {
        panel.socket.tell("power-on");
        assert_eq!(panel.get("status"), "ok");
        sleep_ms(10_000);
    });
    assert_eq!(plugged_in.number("lightings"), 2);
    panel.shows("1234");
    log::expect(&["the chip does not answer"]);
}

#[test]
fn a_refresh_without_the_mode_still_restores_the_text() {
    let panel = Setup::new(TM1628).with(SLOW).bind();
    panel.displays("1234", "1234");
    panel.socket.settle();
    panel.socket.tell("power-on");
    sleep_ms(1000);
    assert_eq!(panel.text(), "1234");
    sleep_ms(61_000);
    assert_eq!(panel.socket.settle().text("mode"), "4x13");
    panel.forgive(TM1628.violations_after_a_dip());
}

#[test]
fn no_other_panel_gets_a_turn_in_the_gap() {
    let children = [child(0, TM1628), child(1, TM1638), child(2, GN1628)];
    let bus = SharedBus::apply(&(pins(false) + "clock-frequency = <20000>;"), &children);
    bus.panels[1..].iter().for_each(overload);
    sleep_ms(4000);
    let state = bus.panels[0].socket.state();
    assert!(state.number("lightings") >= 3, "{state:?}");
    assert!(state.number("longest-dark") < 1_000_000, "{state:?}");
}
