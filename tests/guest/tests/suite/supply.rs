// SPDX-License-Identifier: GPL-2.0

//! The pins are released when the chip's supply really goes off, and at no other time.
//!
//! The emulator counts a line that is driven high while the supply is off as a breach.

use guest::{
    chips::{Chip, GN1628, GN1637},
    eventually,
    panel::{Panel, DRIVER},
    setup::Setup,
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
    eventually(true, || fs::exists(format!("{DRIVER}/other")).unwrap());
    panel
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
fn the_pins_stay_idle_while_another_device_keeps_the_supply_on() {
    let panel = shared(switched(GN1628, "").with("retain-state-shutdown;"));
    panel.unbind();
    assert_eq!(panel.socket.state().number("driven"), 3);
    assert_eq!(panel.text(), "1234");

    // A driver that is unbound cannot release its pins, so let it be the last user of the supply.
    panel.rebind();
    write(format!("{DRIVER}/unbind"), "other");
}

#[test]
fn the_pins_are_released_whichever_device_switches_the_supply_off() {
    let panel = shared(switched(GN1628, ""));
    // The device that was bound last is suspended first.
    for last in ["display", "other"] {
        write(format!("{DRIVER}/unbind"), last);
        write(format!("{DRIVER}/bind"), last);
        panel.displays("5678", "5678");
        suspend();
        assert_eq!(panel.socket.state().number("driven-asleep"), 0, "{last}");
        assert_eq!(panel.text(), "5678");
    }
    write(format!("{DRIVER}/unbind"), "other");
}

/// This needs a boot of its own, because it leaves a regulator that the kernel cannot remove.
mod with_a_failing_parent {
    use super::*;
    use guest::{log, socket::Socket};

    #[test]
    fn the_panel_is_powered_again_at_resume() {
        let panel = lit(switched(GN1628, "vin-supply = <&vin>;").beside(
            "vin: vin { compatible = \"regulator-fixed\"; regulator-name = \"parent\";
                        gpio = <&gpio1 5 0>; enable-active-high; };",
        ));
        Socket(1).tell("fail 0 1");
        suspend();
        assert_eq!(panel.text(), "1234");
        assert_eq!(panel.socket.state().breaches(), [""; 0]);
        log::expect_after_gpio_failure(&["cannot switch vdd off"]);
        std::mem::forget(panel);
    }
}
