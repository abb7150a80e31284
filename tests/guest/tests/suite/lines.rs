// SPDX-License-Identifier: GPL-2.0

//! Slow lines and `clock-frequency`. The host also runs these on boards with a coarse clock.

use guest::{
    chips::{Chip, GN1628, GN1637, MAIN, TM1638, TM1640, TM1650},
    eventually, log,
    panel::Panel,
    setup::Setup,
    shared_bus::{child, pins, SharedBus},
    sleep_ms,
};

fn exercise(setup: Setup) -> Panel {
    let panel = setup.all_keys().bind();
    panel.displays("8.1.-0", "8.1.-0");
    let all = panel.chip.keys();
    if let (Some(&first), Some(&last)) = (all.first(), all.last()) {
        let mut keys = panel.open_keys();
        panel.reports(&mut keys, first);
        panel.reports(&mut keys, last);
    }
    panel.displays("5678", "5678");
    panel
}

#[test]
fn the_timing_holds_at_any_speed_of_gpio() {
    for chip in MAIN {
        for pad in [0, 7, 30, 100, 1000] {
            exercise(Setup::new(chip).told(&format!("pad {pad}")));
        }
    }
}

#[test]
fn a_controller_need_not_read_its_outputs() {
    for chip in MAIN {
        exercise(Setup::new(chip).told("outputs-read-0"));
    }
}

#[test]
fn two_wire_works_on_any_line() {
    for chip in [GN1637, TM1640, TM1650] {
        for rise in [100, 700, 1200, 5000, 30_000, 120_000] {
            let setup = Setup::new(chip).told(&format!("rise {rise}"));
            exercise(setup.clone());
            exercise(setup.open_drain());
        }
    }
}

#[test]
fn three_wire_works_on_any_line() {
    for chip in MAIN.into_iter().filter(|chip| chip.has_stb) {
        for rise in [700, 3000, 30_000] {
            let setup = Setup::new(chip).told(&format!("rise {rise}"));
            exercise(setup.clone());
            exercise(setup.open_drain());
        }
    }
}

#[test]
fn the_default_clock_is_250_khz_or_what_the_maker_advises() {
    for (name, hz) in [
        ("gn1628", 250_000),
        ("tm1637", 250_000),
        ("fd628", 100_000),
        ("tm1650", 100_000),
    ] {
        let setup = Setup::new(Chip::named(name));
        let half_ns = |setup| exercise(setup).socket.state().number("shortest-half");
        let default_ns = half_ns(setup.clone());
        assert!(default_ns >= 500_000_000 / hz, "{name}");
        let raised = setup.with("clock-frequency = <500000>;");
        assert!(half_ns(raised) < default_ns, "{name}");
    }
}

#[test]
fn a_level_shifter_needs_no_setting() {
    for chip in MAIN.into_iter().chain([TM1638, TM1650]) {
        let setup = Setup::new(chip).told("shifter 1000");
        exercise(setup.clone());
        exercise(setup.open_drain());
    }
    let children = [0, 1].map(|n| child(n, TM1638).all_keys().told("shifter 1000"));
    SharedBus::apply(&pins(false), &children).check(0..2);
}

#[test]
fn posted_writes_shorten_no_pulse() {
    for chip in [GN1628, GN1637, TM1638] {
        for wake_ns in [1500, 4000, 30_000] {
            let setup = Setup::new(chip).told(&format!("posted {wake_ns}"));
            exercise(setup.clone().told("shifter 1000"));
            exercise(setup.clone().with("clock-frequency = <100000>;"));
            exercise(setup.open_drain());
        }
    }
}

/// This shows that the two tests above can fail.
#[test]
fn the_chips_own_limit_is_too_fast_for_a_shifter_or_for_posted_writes() {
    for command in ["shifter 1000", "posted 30000"] {
        let setup = Setup::new(TM1638).with("clock-frequency = <1000000>;");
        let panel = setup.told(command).bind();
        panel.unbind();
        assert_ne!(panel.socket.settle().violations(), [""; 0], "{command}");
        panel.socket.tell("clear");
    }
}

#[test]
fn clk_may_be_slower_than_dio() {
    for chip in [GN1628, GN1637] {
        exercise(Setup::new(chip).open_drain().told("clk-rise 120000"));
    }
}

#[test]
fn clock_frequency_is_a_ceiling_for_writes_and_reads() {
    for chip in [GN1628, GN1637] {
        for hz in [2_000, 50_000] {
            let panel = exercise(Setup::new(chip).with(&format!("clock-frequency = <{hz}>;")));
            assert!(panel.socket.state().number("shortest-half") >= 500_000_000 / hz);
        }
    }
}

#[test]
fn the_chips_limits_hold_above_any_clock_frequency() {
    for chip in MAIN {
        exercise(Setup::new(chip).with("clock-frequency = <0xffffffff>;"));
    }
}

#[test]
fn a_line_that_cannot_be_timed_gets_3_khz() {
    // With no pull-up at all, a push-pull host can still write.
    let panel = Setup::new(TM1640).told("rise never").bind();
    panel.displays("1234", "1234");
    assert!(panel.socket.state().number("shortest-half") >= 166_666);
}

#[test]
fn a_line_that_becomes_slower_is_timed_again() {
    let panel = exercise(Setup::new(GN1637).open_drain().told("rise 1200"));
    panel.socket.settle();
    panel.socket.tell("rise 120000");
    panel.set("message", "1234");
    sleep_ms(1100);
    panel.shows("1234");
    eventually("ok", || panel.get("status"));

    // Whatever was sent before that was too fast for the line.
    panel.socket.settle();
    panel.socket.tell("clear");
    log::allow(&["the chip does not answer"]);
    panel.displays("5678", "5678");
}
