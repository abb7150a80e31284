// SPDX-License-Identifier: GPL-2.0

//! The modules that people buy, through their ready overlays, and what other drivers get wrong.
//!
//! The wiring here is stated afresh, so that it checks the overlays and the macros too.

use guest::{
    chips::{GN1628, TM1618, TM1638},
    eventually,
    panel::Panel,
    setup::Setup,
    sleep_ms,
    wiring::{Digit, Wiring},
};

fn module(overlay: &str, chip: &str, wiring: Wiring) -> Panel {
    let mut panel = Panel::ready_made(overlay, chip);
    panel.wiring = wiring;
    panel
}

fn reordered(mut wiring: Wiring, order: &[usize]) -> Wiring {
    wiring.digits = order.iter().map(|&n| wiring.digits[n].clone()).collect();
    wiring
}

/// Swaps to common anode: the LED on grid g and bit b moves to grid b and bit 7 - g.
fn common_anode(mut wiring: Wiring) -> Wiring {
    for led in wiring.leds_mut() {
        *led = (led.1, 7 - led.0);
    }
    wiring
}

#[test]
fn the_clock_module_shows_the_time_standing_still() {
    let panel = module("tm1637-clock", "tm1637", Wiring::shaped("-:--"));
    panel.displays("12:34", "12:34");
    sleep_ms(1200);
    assert_eq!(panel.text(), "12:34");
    panel.displays("9:05", " 9:05");
}

#[test]
fn the_decimal_module_shows_a_temperature() {
    module("tm1637-decimal", "tm1637", Wiring::standard()).displays("23.5°", "23.5°");
}

#[test]
fn six_digits_are_in_order_on_both_versions() {
    let straight = Wiring::shaped("......");
    let crossed = reordered(straight.clone(), &[2, 1, 0, 5, 4, 3]);
    module("tm1637-six-digits", "tm1637", crossed).displays("12.3456", "12.3456");
    module("tm1637-six-digits-buttons", "tm1637", straight).displays("12.3456", "12.3456");
}

#[test]
fn led_and_key_has_its_digits_leds_and_keys() {
    let panel = module("tm1638-led-and-key", "tm1638", Wiring::shaped("........"));
    let mut keys = panel.open_keys();
    panel.displays("0123.4567", "0123.4567");
    for (n, column) in [0, 2, 4, 6, 1, 3, 5, 7].into_iter().enumerate() {
        let led = format!("indicator-{}/brightness", n + 1);
        panel.set(&led, "1");
        panel.shows(&format!("0123.4567 +{n},8"));
        panel.set(&led, "0");

        // KEY_F1 is 59.
        panel.press((2, column));
        eventually([59 + n as u16], || keys.held());
        panel.release((2, column));
        keys.take();
    }
}

#[test]
fn qyf_is_in_order_on_both_versions() {
    let usual = common_anode(Wiring::shaped("........"));
    let first = reordered(usual.clone(), &[4, 5, 6, 7, 0, 1, 2, 3]);
    module("tm1638-qyf", "tm1638", usual).displays("012.34567", "012.34567");
    module("tm1638-qyf-v1", "tm1638", first).displays("012.34567", "012.34567");
}

#[test]
fn qyf_reports_two_keys_at_once() {
    let panel = Panel::ready_made("tm1638-qyf", "tm1638");
    let keys = panel.open_keys();
    panel.press((0, 0));
    panel.press((1, 0));
    // S1 and S9, as KEY_F1 and KEY_F9.
    eventually([59, 67], || keys.held());
}

#[test]
fn tv_boxes_have_their_colon_and_icons() {
    let icons = [
        (0, "alarm"),
        (1, "usb"),
        (2, "play"),
        (3, "pause"),
        (5, "lan"),
        (6, "wlan"),
    ];
    let mut wiring = reordered(Wiring::shaped("-----"), &[1, 2, 3, 4]);
    wiring.digits[1].colon = vec![(0, 4)];
    wiring.icons = icons
        .iter()
        .map(|&(bit, name)| ((0, bit), name.into()))
        .collect();

    for (overlay, wiring) in [
        ("fd628-tv-box", wiring.clone()),
        ("fd628-tv-box-common-anode", common_anode(wiring)),
    ] {
        let panel = module(overlay, "fd628", wiring);
        panel.displays("12:34", "12:34");
        for (_, icon) in icons {
            panel.set(&format!("{icon}/brightness"), "1");
            panel.shows(&format!("12:34 +{icon}"));
            panel.set(&format!("{icon}/brightness"), "0");
        }
    }
}

#[test]
fn a_1618_keeps_the_shared_pin_that_a_segment_needs() {
    let digit = |grid| Digit {
        segments: [0, 1, 2, 12, 11, 4, 3].map(|seg| (grid, seg)).into(),
        ..Digit::default()
    };
    let wiring = Wiring {
        digits: [4, 3, 1, 0].map(digit).into(),
        icons: vec![],
    };
    let panel = Setup::new(TM1618).wired(wiring).bind();
    panel.displays("8888", "8888");
    assert_eq!(panel.get("mode"), "[5x7]");
}

#[test]
fn a_fast_cpu_finds_no_phantom_key() {
    // With the tape, a GPIO call is so short that only the driver's waits keep the chip's timing.
    let panel = Setup::new(TM1638).all_keys().told("tape").bind();
    let mut keys = panel.open_keys();
    panel.displays("1234", "1234");
    sleep_ms(1000);
    keys.expect_nothing();
    assert_eq!(panel.text(), "1234");

    // The same calls with no waits between them are indeed too fast for the chip.
    panel.unbind();
    panel.forgive(&[]);
    panel.socket.tell("blast 1");
    let state = panel.socket.state();
    assert!(state.violations().contains(&"clk-high"));
    panel.socket.tell("clear");
}

#[test]
fn brightness_0_outlasts_everything_else() {
    let panel = Setup::new(GN1628).with_lan_icon().bind();
    panel.set("brightness", "0");
    let state = panel.record(|| {
        for (file, value) in [
            ("message", "123456"),
            ("lan/trigger", "timer"),
            ("raw", "1"),
            ("mode", "7x10"),
        ] {
            panel.set(file, value);
            sleep_ms(1100);
        }
    });
    assert_eq!([state.number("lightings"), state.number("duty")], [0, 0]);
}
