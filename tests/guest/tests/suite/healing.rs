// SPDX-License-Identifier: GPL-2.0

//! Supply dips, garbled frames, absent chips and failing GPIOs.

use guest::{
    chips::{ALL, FD655, FD6551, FW1628A, GN1620, GN1628, GN1637, MAIN, TM1650},
    eventually, log,
    panel::Panel,
    setup::Setup,
    sleep_ms,
    socket::CUT_OFF,
};

const SILENT: &str = "the chip does not answer";

fn lit_up(setup: Setup) -> Panel {
    let panel = setup.bind();
    panel.set("brightness", "3");
    let text = panel.chip.dotted("12.34");
    panel.displays(&text, &text);
    panel
}

#[track_caller]
fn assert_right(panel: &Panel) {
    let seen = (panel.text(), panel.socket.state().number("duty"));
    let chip = panel.chip;
    assert_eq!(
        seen,
        (chip.dotted("12.34"), chip.duties[3]),
        "{}",
        chip.name()
    );
}

#[test]
fn a_supply_dip_heals_within_a_period() {
    for &chip in ALL.iter().filter(|chip| chip.reset_ms == 0) {
        let panel = lit_up(Setup::new(chip));
        assert_eq!(panel.get("refresh_ms"), "1000");
        for period in [1000, 50, 5000] {
            panel.set("refresh_ms", &period.to_string());
            // The worst moment is just after a refresh.
            panel.record(|| ());
            eventually(true, || panel.socket.state().number("transfers") > 0);
            panel.socket.settle();
            panel.socket.tell("power-on");
            sleep_ms(period);
            assert_right(&panel);
            panel.forgive(chip.violations_after_a_dip());
        }
    }
}

#[test]
fn a_chip_that_is_slow_to_wake_heals_within_a_period_of_waking() {
    for chip in [TM1650, FD655, FD6551] {
        let panel = lit_up(Setup::new(chip));
        panel.set("refresh_ms", "200");
        for pause in (0..200).step_by(9) {
            sleep_ms(pause);
            panel.socket.tell("power-on");
            sleep_ms(chip.reset_ms + 200);
            assert_right(&panel);
        }
        // The chip can wake in the middle of a frame, and is then turned on too early.
        panel.forgive(&["power-on-ram"]);
        log::allow(&[SILENT]);
    }
}

#[test]
fn any_misheard_bit_heals_within_a_period() {
    for chip in MAIN {
        let panel = lit_up(Setup::new(chip));
        panel.set("refresh_ms", "100");
        for bit in (0..200).step_by(3) {
            panel.socket.tell(&format!("corrupt {bit}"));
            eventually("0", || panel.socket.state().text("corrupting").to_owned());
            sleep_ms(100);
            assert_right(&panel);
            panel.socket.settle();
            panel.socket.tell("clear");
        }
        log::allow(&[SILENT]);
    }
}

#[test]
fn a_chip_that_is_late_with_its_ack_does_not_block_the_bus() {
    let setup = Setup::new(GN1637).open_drain();
    let panel = lit_up(setup.with("clock-frequency = <100000>;"));
    panel.set("refresh_ms", "100");
    for pulse in 0..40 {
        panel.socket.settle();
        panel.socket.tell(&format!("miss-clock {pulse}"));
        sleep_ms(400);
        assert_eq!(panel.get("status"), "ok", "pulse {pulse}");
        assert_right(&panel);
        panel.socket.settle();
        panel.socket.tell("clear");
    }
    log::allow(&[SILENT]);
}

#[test]
fn a_refresh_cannot_be_seen() {
    for &chip in ALL {
        let panel = lit_up(Setup::new(chip));
        let state = panel.record(|| sleep_ms(3000));
        assert!(state.number("transfers") >= 9);
        assert_eq!(state.number("flickers"), 0, "{}", chip.name());
        assert_right(&panel);
    }
}

#[test]
fn display_on_follows_a_mode_command_that_darkens() {
    let panel = lit_up(Setup::new(FW1628A));
    let state = panel.record(|| sleep_ms(1000));
    assert_eq!(state.commands()[..5], ["40", "c0", "00", "8a", "c0"]);
}

#[test]
fn a_refresh_never_turns_a_panel_on() {
    for chip in MAIN {
        let panel = lit_up(Setup::new(chip));
        panel.set("brightness", "0");
        let state = panel.record(|| {
            sleep_ms(2000);
            panel.socket.tell("power-on");
            sleep_ms(2000);
        });
        assert!(state.number("transfers") > 0);
        assert_eq!(state.number("lightings"), 0);
    }
}

#[test]
fn an_unplugged_chip_is_logged_once_and_restored() {
    for chip in [GN1628, GN1637] {
        for refresh_ms in ["1000", "0"] {
            let panel = lit_up(Setup::new(chip).all_keys().with_lan_icon());
            panel.set("refresh_ms", refresh_ms);
            let mut keys = panel.open_keys();
            panel.press((0, 0));
            keys.expect(&["scan 0", "down 100"]);

            panel.socket.tell("unplug");
            keys.expect(&["scan 0", "up 100"]);
            panel.set("lan/brightness", "1");
            sleep_ms(5000);
            assert_eq!(panel.get("status"), "no-answer");
            keys.expect_nothing();
            log::expect(&[SILENT]);

            panel.socket.settle();
            panel.socket.tell("power-on");
            keys.expect(&["scan 0", "down 100"]);
            panel.shows("12.34 +lan");
            panel.has_duty(4);
            assert_eq!(panel.get("status"), "ok");
        }
    }
}

#[test]
fn retries_back_off() {
    let panel = Setup::new(GN1637).bind_quiet();
    panel.socket.tell("unplug");
    panel.set("message", "1");
    let calls_in = |ms| panel.record(|| sleep_ms(ms)).number("calls");
    let early = calls_in(1000);
    calls_in(3000);
    let late = calls_in(3000);
    assert!(
        0 < late && late < early,
        "{early} calls in the first second, {late} in a later three"
    );
    log::expect(&[SILENT]);
}

#[test]
fn a_chip_that_is_absent_at_probe_is_picked_up_later() {
    for (chip, status) in [
        (GN1637, "no-answer"),
        (GN1628, "no-answer"),
        (GN1620, "unknown"),
    ] {
        let panel = Setup::new(chip).told("unplug").bind();
        panel.set("message", "1234");
        assert_eq!(panel.get("status"), status);
        log::expect(&[SILENT][..usize::from(status != "unknown")]);
        panel.socket.settle();
        panel.socket.tell("power-on");
        panel.shows("1234");
    }
}

#[test]
fn a_line_stuck_low_is_no_ack_and_no_key() {
    for setup in [Setup::new(GN1637), Setup::new(GN1637).open_drain()] {
        let panel = lit_up(setup.all_keys());
        let mut keys = panel.open_keys();
        panel.socket.settle();
        panel.socket.tell("short 1");
        eventually("no-answer", || panel.get("status"));
        keys.expect_nothing();
        panel.socket.tell("short 0");
        eventually("ok", || panel.get("status"));
        panel.displays("5678", "5678");
        panel.forgive(CUT_OFF);
        log::expect(&[SILENT]);
    }
}

#[test]
fn a_chip_pulled_out_in_mid_read_presses_nothing() {
    for chip in [GN1628, GN1637] {
        let panel = Setup::new(chip)
            .all_keys()
            .with("debounce-delay-ms = <0>;")
            .bind_quiet();
        let mut keys = panel.open_keys();
        for call in (0..270).step_by(5) {
            panel.record(|| panel.socket.tell(&format!("unplug-after {call}")));
            eventually(true, || panel.socket.state().text("lit").is_empty());
            keys.expect_nothing();
            panel.socket.settle();
            panel.socket.tell("power-on");
            eventually("ok", || panel.get("status"));
        }
        log::expect_some(SILENT);
    }
}

#[test]
fn a_gpio_that_fails_anywhere_in_a_frame_is_repaired() {
    for setup in [
        Setup::new(GN1628),
        Setup::new(GN1637),
        Setup::new(GN1637).open_drain(),
    ] {
        let panel = setup.bind_quiet();
        let calls = panel
            .record(|| panel.displays("81", "81  "))
            .number("calls");
        for call in 0..calls {
            panel.displays("", "    ");
            panel.record(|| ());
            panel.socket.tell(&format!("fail {call} 1"));
            panel.set("message", "81");
            sleep_ms(200);

            let state = panel.socket.settle();
            assert_eq!(
                (panel.text(), state.number("idle")),
                ("81  ".into(), 1),
                "call {call}"
            );
            panel.forgive(CUT_OFF);
        }
        log::expect_some("a GPIO fails");
    }
}

#[test]
fn a_gpio_that_fails_anywhere_in_a_key_read_presses_nothing() {
    for chip in [GN1628, GN1637] {
        let panel = lit_up(Setup::new(chip).all_keys());
        let mut keys = panel.open_keys();
        for call in 0..270 {
            panel.record(|| ());
            panel.socket.tell(&format!("fail {call} 1"));
            keys.expect_nothing();
            assert_right(&panel);
            panel.forgive(CUT_OFF);
        }
        log::expect_some("a GPIO fails");
    }
}

#[test]
fn a_failing_gpio_shows_in_status_on_any_chip() {
    for (chip, status) in [(GN1628, "ok"), (GN1620, "unknown"), (GN1637, "ok")] {
        let panel = Setup::new(chip).bind_quiet();
        panel.socket.tell("fail 0 1000000");
        panel.set("message", "1234");
        eventually("no-answer", || panel.get("status"));
        sleep_ms(3000);
        log::expect(&["a GPIO fails"]);
        panel.socket.tell("clear");
        panel.shows("1234");
        assert_eq!(panel.get("status"), status);
    }
}

#[test]
fn a_pin_that_cannot_be_read_is_logged_once_and_spoils_no_picture() {
    let panel = lit_up(Setup::new(FW1628A).all_keys());
    let mut keys = panel.open_keys();
    let state = panel.record(|| {
        panel.socket.tell("fail-reads 1");
        sleep_ms(5000);
    });
    log::expect(&["a GPIO fails"]);
    assert_eq!(state.number("flickers"), 0);
    assert_eq!(panel.get("status"), "no-answer");
    panel.displays("5678", "5678");

    panel.socket.tell("fail-reads 0");
    panel.reports(&mut keys, (0, 0));
    assert_eq!(panel.get("status"), "ok");
    panel.forgive(CUT_OFF);
}

#[test]
fn a_held_key_is_one_press_although_a_gpio_fails_now_and_then() {
    for chip in [GN1628, GN1637] {
        let panel = lit_up(Setup::new(chip).all_keys());
        let mut keys = panel.open_keys();
        panel.record(|| panel.socket.tell("fail-every 1000"));
        log::expect(&[]);
        panel.press((0, 0));
        sleep_ms(5000);
        assert_eq!(keys.take(), ["scan 0", "down 100"]);

        let said = log::take_all_from_driver();
        assert!((2..=10).contains(&said.len()), "{said:#?}");
        assert!(panel.socket.state().number("calls") > 10_000);

        panel.forgive(CUT_OFF);
        panel.release((0, 0));
        keys.expect(&["scan 0", "up 100"]);
        assert_right(&panel);
        log::allow(&["a GPIO fails"]);
    }
}

#[test]
fn a_fault_that_begins_soon_after_another_is_logged_if_it_lasts() {
    let panel = Setup::new(GN1637).bind_quiet();
    for (command, status) in [
        ("unplug", "no-answer"),
        ("power-on", "ok"),
        ("unplug", "no-answer"),
    ] {
        panel.socket.settle();
        panel.socket.tell(command);
        assert_eq!(panel.get("status"), status);
    }
    log::expect(&[SILENT]);
    sleep_ms(4000);
    log::expect(&[SILENT]);
}

#[test]
fn a_chip_that_fails_only_its_key_reads_has_no_answer_but_is_drawn_on() {
    let panel = lit_up(Setup::new(GN1637).all_keys());
    panel.set("refresh_ms", "0");
    let mut keys = panel.open_keys();
    log::expect(&[]);
    panel.socket.settle();
    panel.socket.tell("ignore-key-reads 1");
    sleep_ms(2000);

    // All that is left by now is one retry a second, which redraws nothing.
    let state = panel.record(|| sleep_ms(3000));
    let mut commands = state.commands();
    commands.retain(|&command| command != "40");
    assert!(
        commands == ["42"; 2] || commands == ["42"; 3],
        "{commands:?}"
    );

    assert_eq!(panel.get("status"), "no-answer");
    panel.displays("5678", "5678");
    assert_eq!(panel.get("status"), "no-answer");
    let said = log::take_all_from_driver();
    assert!(said.len() == 1 && said[0].contains(SILENT), "{said:#?}");

    panel.socket.settle();
    panel.socket.tell("ignore-key-reads 0");
    panel.reports(&mut keys, (0, 0));
    assert_eq!(panel.get("status"), "ok");
}
