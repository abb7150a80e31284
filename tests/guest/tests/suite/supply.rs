// SPDX-License-Identifier: GPL-2.0

//! The pins are released when the chip's supply really goes off, and at no other time.
//!
//! The emulator counts a line that is driven high while the supply is off as a violation.

use guest::{
    chips::{Chip, GN1628, GN1637},
    eventually, log,
    panel::{Panel, DRIVER},
    setup::Setup,
    socket::Socket,
    suspend, write,
};
use std::fs;

const SWITCH_PIN: u32 = 5;

/// A panel whose supply is switched by a pin. `properties` are added to the regulator.
fn switched(chip: Chip, properties: &str) -> Setup {
    Setup::new(chip)
        .told(&format!("supply {SWITCH_PIN}"))
        .with("vdd-supply = <&vdd>;")
        .beside(&format!(
            "vdd: vdd {{ compatible = \"regulator-fixed\"; regulator-name = \"panel\";
                         gpio = <&gpio0 {SWITCH_PIN} 0>; enable-active-high; {properties} }};"
        ))
}

/// Adds a second user of the supply: a node called `other`, with no chip on its pins.
fn shared(setup: Setup) -> Panel {
    let panel = lit(setup.beside(
        "other { compatible = \"gn,gn1620\"; vdd-supply = <&vdd>; clk-gpios = <&gpio0 1 0>;
                 dio-gpios = <&gpio0 2 0>; stb-gpios = <&gpio0 3 1>; };",
    ));
    // The link appears when the probe begins. A bind by hand returns only when it has ended.
    eventually(true, || fs::exists(format!("{DRIVER}/other")).unwrap());
    rebind("other");
    panel
}

fn rebind(device: &str) {
    write(format!("{DRIVER}/unbind"), device);
    write(format!("{DRIVER}/bind"), device);
}

/// A regulator must have no users when its overlay is removed. The panel goes last, because a driver
/// that is unbound cannot release its pins.
fn unbind_both(panel: &Panel) {
    write(format!("{DRIVER}/unbind"), "other");
    panel.unbind();
}

fn lit(setup: Setup) -> Panel {
    let panel = setup.apply();
    eventually(true, || panel.path("message").exists());
    panel.displays("1234", "1234");
    panel
}

fn lines(chip: Chip) -> u64 {
    2 + u64::from(chip.has_stb)
}

fn is_powered(panel: &Panel) -> bool {
    !panel.socket.state().text("lit").is_empty()
}

#[test]
fn a_switched_supply_goes_off_after_the_pins() {
    for chip in [GN1628, GN1637] {
        let panel = lit(switched(chip, ""));
        suspend();
        assert_eq!(panel.socket.state().number("driven-asleep"), 0);
        assert_eq!(panel.text(), "1234");

        panel.unbind();
        assert!(!is_powered(&panel));
        assert_eq!(panel.socket.state().number("driven"), 0);
    }
}

#[test]
fn that_holds_with_retain_state_shutdown_too() {
    let panel = lit(switched(GN1628, "").with("retain-state-shutdown;"));
    panel.unbind();
    assert!(!is_powered(&panel));
    assert_eq!(panel.socket.state().number("driven"), 0);
}

#[test]
fn the_pins_stay_idle_on_a_supply_that_is_always_on() {
    for chip in [GN1628, GN1637] {
        let panel = lit(switched(chip, "regulator-always-on;"));
        suspend();
        assert_eq!(panel.socket.state().number("driven-asleep"), lines(chip));

        panel.unbind();
        let state = panel.socket.state();
        assert!(is_powered(&panel));
        assert_eq!(
            [state.number("driven"), state.number("idle")],
            [lines(chip), 1]
        );
    }
}

#[test]
fn the_pins_are_released_for_a_supply_that_the_hardware_cuts_in_sleep() {
    let always_on = "compatible = \"regulator-fixed\"; regulator-always-on;";
    let state = |on_or_off| format!("regulator-state-mem {{ regulator-{on_or_off}-in-suspend; }};");
    for (own, parent, driven) in [("off", "on", 0), ("on", "off", 0), ("on", "on", 3)] {
        let (own, parent) = (state(own), state(parent));
        let panel = lit(Setup::new(GN1628)
            .with("vdd-supply = <&vdd>;")
            .beside(&format!(
                "vin: vin {{ {always_on} regulator-name = \"parent\"; {parent} }};
             vdd: vdd {{ {always_on} regulator-name = \"panel\"; vin-supply = <&vin>; {own} }};"
            )));
        suspend();
        assert_eq!(panel.socket.state().number("driven-asleep"), driven);
        assert_eq!(panel.text(), "1234");

        panel.unbind();
        assert_eq!(panel.socket.state().number("driven"), 3);
    }
}

#[test]
fn the_pins_are_driven_again_if_the_supply_fails_to_go_off() {
    let panel = lit(Setup::new(GN1628).with("vdd-supply = <&vdd>;").beside(
        "vdd: vdd { compatible = \"regulator-fixed\"; regulator-name = \"panel\";
                    gpio = <&gpio1 5 0>; enable-active-high; };",
    ));
    Socket(1).tell("fail 0 1");
    suspend();
    assert_eq!(panel.socket.state().number("driven-asleep"), 3);
    assert_eq!(panel.text(), "1234");
    log::expect(&["failed to disable", "cannot switch vdd off"]);

    // The supply can go off now only if the resume has not enabled it a second time.
    panel.unbind();
    assert_eq!(panel.socket.state().number("driven"), 0);
}

#[test]
fn the_pins_stay_idle_while_another_device_keeps_the_supply_on() {
    let panel = shared(switched(GN1628, "").with("retain-state-shutdown;"));
    panel.unbind();
    assert_eq!(panel.socket.state().number("driven"), 3);
    assert_eq!(panel.text(), "1234");

    panel.rebind();
    unbind_both(&panel);
}

#[test]
fn the_pins_are_released_whichever_device_switches_the_supply_off() {
    let panel = shared(switched(GN1628, ""));
    // The device that was bound last is suspended first.
    for last in ["display", "other"] {
        rebind(last);
        panel.displays("5678", "5678");
        suspend();
        assert_eq!(panel.socket.state().number("driven-asleep"), 0, "{last}");
        assert_eq!(panel.text(), "5678");
    }
    unbind_both(&panel);
}

/// This needs a boot of its own, because it leaves a regulator that the kernel cannot remove.
mod with_a_failing_parent {
    use super::*;

    #[test]
    fn the_panel_is_powered_again_at_resume() {
        let panel = lit(switched(GN1628, "vin-supply = <&vin>;").beside(
            "vin: vin { compatible = \"regulator-fixed\"; regulator-name = \"parent\";
                        gpio = <&gpio1 5 0>; enable-active-high; };",
        ));
        Socket(1).tell("fail 0 1");
        suspend();
        assert_eq!(panel.text(), "1234");
        assert_eq!(panel.socket.state().violations(), [""; 0]);
        log::expect(&["parent: failed to disable", "cannot switch vdd off"]);
        std::mem::forget(panel);
    }
}
