// SPDX-License-Identifier: GPL-2.0

//! Suspend, resume and `vdd-supply`. Shutdown ends the guest, so the host tests that.

use guest::{
    chips::{GN1628, MAIN},
    eventually, log,
    overlay::Overlay,
    read,
    setup::Setup,
    socket::Socket,
    suspend,
};
use std::fs;

const REGULATOR: &str = "vdd: vdd { compatible = \"regulator-fixed\"; regulator-name = \"panel\";
                                    gpio = <&gpio1 5 0>; enable-active-high; };";

fn with_regulator() -> Setup {
    Setup::new(GN1628)
        .beside(REGULATOR)
        .with("vdd-supply = <&vdd>;")
}

fn supply_state() -> String {
    let mut regulators = fs::read_dir("/sys/class/regulator")
        .unwrap()
        .map(|e| e.unwrap().path());
    read(
        regulators
            .find(|path| read(path.join("name")) == "panel")
            .unwrap()
            .join("state"),
    )
}

#[test]
fn no_pin_moves_in_suspend_though_everything_was_running() {
    for chip in MAIN {
        let (panel, _keys) = Setup::new(chip).bind_busy();
        suspend();
        // A call while asleep is a violation, which dropping the panel checks.
        assert_eq!(panel.socket.state().number("duty-asleep"), 0);
        panel.scrolls_and_blinks();
    }
}

#[test]
fn resume_restores_everything_to_a_chip_that_lost_power() {
    for chip in MAIN {
        let panel = Setup::new(chip)
            .with_lan_icon()
            .with("retain-state-shutdown;")
            .bind_quiet();
        let mode = chip.mode_name(chip.modes.len().saturating_sub(2));
        for (file, value) in [
            ("mode", &*mode),
            ("brightness", "2"),
            ("lan/brightness", "1"),
            ("raw", "0 80"),
        ] {
            panel.set(file, value);
        }
        panel.displays("1234", "12.34 +lan");
        suspend();

        let state = panel.socket.state();
        assert_eq!(panel.text(), "12.34 +lan");
        assert_eq!(
            (
                state.text("mode"),
                state.number("duty"),
                state.number("duty-asleep")
            ),
            (&*mode, 2, 0)
        );
    }
}

#[test]
fn resume_leaves_a_dark_panel_dark_and_goes_on_refreshing() {
    let panel = Setup::new(GN1628).with("default-brightness = <0>;").bind();
    assert_eq!(panel.record(suspend).number("lightings"), 0);
    panel.set("brightness", "8");
    panel.displays("1234", "1234");
    panel.socket.settle();
    panel.socket.tell("power-on");
    panel.shows("1234");
}

#[test]
fn keys_are_right_after_resume() {
    let panel = Setup::new(GN1628).all_keys().bind();
    let mut keys = panel.open_keys();
    panel.press((0, 0));
    keys.expect(&["scan 0", "down 100"]);
    suspend();
    panel.release((0, 0));
    keys.expect(&["up 100", "scan 0"]);
    panel.reports(&mut keys, (0, 0));
}

#[test]
fn vdd_is_on_while_the_panel_is_bound_and_awake() {
    let panel = with_regulator().bind();
    assert_eq!(supply_state(), "enabled");

    // The regulator's pin is the only one in use on that controller.
    Socket(1).tell("clear");
    suspend();
    assert_eq!(Socket(1).state().number("calls"), 2);
    assert_eq!(supply_state(), "enabled");

    assert_eq!(panel.socket.state().number("driven"), 3);
    panel.unbind();
    assert_eq!(supply_state(), "disabled");
    assert_eq!(panel.socket.state().number("driven"), 0);
}

#[test]
fn a_supply_that_fails_at_resume_is_retried() {
    let panel = with_regulator().bind_quiet();
    panel.displays("1234", "1234");
    Socket(1).tell("fail 1 5");
    suspend();
    assert_eq!(panel.text(), "    ");
    panel.shows("1234");
    log::expect(&["vdd or a GPIO fails"]);
    panel.unbind();
}

#[test]
fn the_probe_waits_for_its_regulator() {
    let node = Setup::new(GN1628).with("vdd-supply = <&vdd>;").node();
    Socket(1).set_bound(false);
    let _overlay = Overlay::with(&format!("{REGULATOR} {node}"));
    let deferred = read("/sys/kernel/debug/devices_deferred");
    Socket(1).set_bound(true);

    assert!(deferred.contains("display"), "{deferred}");
    eventually(true, || fs::exists("/sys/class/leds/display").unwrap());
    eventually("enabled", supply_state);
    log::expect(&[]);
}
