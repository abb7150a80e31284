// SPDX-License-Identifier: GPL-2.0

//! GPIO controllers that are not plain: behind a connector, with two banks, or short of a pin.

use guest::{
    chips::{Chip, GN1628, GN1637},
    eventually, log,
    overlay::Overlay,
    panel::DRIVER,
    read,
    setup::Setup,
    sleep_ms,
    socket::{Socket, PINS, TWO_BANKS},
    write,
};
use std::{fs, thread};

const EINVAL: u32 = 22;
const EPROBE_DEFER: u32 = 517;

#[test]
fn a_pin_that_the_multiplexer_has_given_away_is_named() {
    Setup::new(GN1628)
        .told(&format!("fail-requests {EINVAL}"))
        .is_refused("clk-gpios: pin 17 may be in use by another function");
}

#[test]
fn a_pin_in_the_second_bank_works() {
    let panel = Setup::new(GN1628).at(TWO_BANKS).bind();
    panel.displays("1234", "1234");
}

#[test]
fn a_pin_in_the_second_bank_is_waited_for() {
    // A controller gives this error while its pin multiplexer is not ready.
    let panel = Setup::new(GN1628)
        .at(TWO_BANKS)
        .told(&format!("fail-requests {EPROBE_DEFER}"))
        .apply();
    assert!(!panel.is_bound_after(&[]));
    assert!(read("/sys/kernel/debug/devices_deferred").contains("clk-gpios"));

    panel.socket.tell("fail-requests 0");
    write("/sys/bus/platform/drivers_probe", &panel.name);
    eventually(true, || panel.is_bound());
    panel.displays("1234", "1234");
}

#[test]
fn a_pin_that_neither_bank_has_is_refused() {
    let mut setup = Setup::new(GN1628).at(TWO_BANKS);
    setup.flags[1] = None;
    setup
        .with(&format!("dio-gpios = <&gpio{TWO_BANKS} 32 0>;"))
        .is_refused("dio-gpios: pin 32 does not exist");
}

/// `fw_devlink=permissive`. Otherwise the kernel starts no probe until the nodes that it refers to
/// have drivers that are ready.
mod without_device_links {
    use super::*;

    const PUSH_PULL: u32 = 0;
    const OPEN_DRAIN: u32 = 6;

    /// DIO is pin 1 of a connector. The panel gives it the flags `written`, and the connector
    /// replaces them with `mapped`.
    fn through_a_connector(chip: Chip, written: u32, mapped: u32) -> Setup {
        let mut setup = Setup::new(chip).all_keys();
        setup.flags[1] = None;
        setup
            .with(&format!("dio-gpios = <&header 1 {written}>;"))
            .beside(&format!(
                "header: connector {{ #gpio-cells = <2>; gpio-map-mask = <0xff 0>;
                                      gpio-map = <1 0 &gpio0 {} {mapped}>; }};",
                PINS[1]
            ))
    }

    #[test]
    fn the_flags_after_a_gpio_map_decide() {
        for chip in [GN1628, GN1637] {
            for (written, mapped) in [(PUSH_PULL, OPEN_DRAIN), (OPEN_DRAIN, PUSH_PULL)] {
                let setup = through_a_connector(chip, written, mapped);
                let panel = setup.told("rise 30000").bind();
                panel.displays("8.1.-0", "8.1.-0");
                panel.reports(&mut panel.open_keys(), (1, 2));
            }
        }
    }

    #[test]
    fn a_pin_that_the_gpio_map_lacks_is_refused() {
        let mut setup = through_a_connector(GN1628, 0, 0);
        setup.flags[0] = None;
        setup
            .with("clk-gpios = <&header 2 0>;")
            .is_refused("clk-gpios: pin 2 is not in the gpio-map");
    }

    #[test]
    fn a_bank_that_is_still_to_be_registered_is_waited_for() {
        let socket = Socket(TWO_BANKS);
        let dtbo = Overlay::compile(&Setup::new(GN1628).at(TWO_BANKS).node());
        socket.set_bound(false);
        let binding = thread::spawn(move || socket.set_bound(true));
        sleep_ms(100);
        let _overlay = Overlay::apply(&dtbo);
        assert!(!binding.is_finished(), "both banks are there already");
        binding.join().unwrap();

        log::expect(&[]);
        eventually(true, || {
            fs::exists(format!("{DRIVER}/display{TWO_BANKS}")).unwrap()
        });
    }
}
