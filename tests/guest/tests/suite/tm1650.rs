// SPDX-License-Identifier: GPL-2.0

//! What is particular to the TM1650 family, and to other chips whose ACK is optional.

use guest::{
    chips::{Chip, FD655, FD6551, HBS658, TM1650},
    eventually, log,
    setup::Setup,
    sleep_ms,
    socket::CUT_OFF,
    suspend,
};

const FAMILY: [Chip; 3] = [TM1650, FD655, FD6551];
const SILENT: &str = "the chip does not answer";

#[test]
fn the_grids_come_before_display_on_and_on_an_fd655_after_it_too() {
    for (chip, expected) in [
        (TM1650, "68 06;6a 00;6c 00;6e 00;48 01"),
        (FD6551, "66 06;68 00;6a 00;6c 00;6e 00;48 01"),
        (
            FD655,
            "66 06;68 00;6a 00;6c 00;6e 00;48 01;66 06;68 00;6a 00;6c 00;6e 00",
        ),
    ] {
        let panel = Setup::new(chip).bind_quiet();
        panel.displays("1", "1   ");
        let off = panel.record(|| panel.set("brightness", "0"));
        assert_eq!(off.transfers(), ["48 00"]);
        let on = panel.record(|| panel.set("brightness", "8"));
        assert_eq!(on.transfers().join(";"), expected);
    }
}

#[test]
fn one_changed_digit_is_one_frame() {
    for (chip, frame) in [(TM1650, "6e 07"), (FD655, "6c 07"), (FD6551, "6c 07")] {
        let panel = Setup::new(chip).bind_quiet();
        panel.displays("1234", "1234");
        let state = panel.record(|| panel.set("message", "1237"));
        assert_eq!(
            (state.transfers(), state.number("clocks")),
            (vec![frame], 19)
        );
        let state = panel.record(|| panel.set("brightness", "1"));
        assert_eq!(state.commands(), ["48"]);
    }
}

#[test]
fn keys_work_at_brightness_0() {
    let setup = Setup::new(TM1650).all_keys();
    let panel = setup.with("default-brightness = <0>;").bind();
    let mut keys = panel.open_keys();
    for (brightness, text) in [("0", "    "), ("5", "1234"), ("0", "    ")] {
        panel.set("message", "1234");
        panel.set("brightness", brightness);
        sleep_ms(1500);
        assert_eq!(panel.text(), text);
        panel.reports(&mut keys, (2, 3));
    }
    panel.unbind();
    panel.has_duty(0);
}

#[test]
fn a_new_key_releases_the_old_one_and_two_columns_can_be_down_together() {
    let panel = Setup::new(TM1650).all_keys().bind();
    let keys = panel.open_keys();
    panel.press((3, 6));
    eventually([130], || keys.held());
    panel.press((1, 0));
    eventually([108], || keys.held());
    panel.press((1, 1));
    eventually([108, 109], || keys.held());
}

#[test]
fn a_chip_without_an_ack_is_drawn_on_at_once_and_logged_once() {
    for chip in [TM1650, FD655, FD6551, HBS658] {
        for setup in [Setup::new(chip), Setup::new(chip).open_drain()] {
            let panel = setup.all_keys().told("no-ack 1").bind();
            for number in 1000..1010 {
                sleep_ms(330);
                panel.set("message", &number.to_string());
                sleep_ms(5);
                assert_eq!(panel.text(), number.to_string());
            }
            assert_eq!(panel.get("status"), "no-answer");
            if let Some(&key) = chip.keys().first() {
                panel.reports(&mut panel.open_keys(), key);
            }
            let said = log::take_all_from_driver();
            assert!(said.len() == 1 && said[0].contains(SILENT), "{said:#?}");

            panel.socket.tell("no-ack 0");
            eventually("ok", || panel.get("status"));
        }
    }
}

#[test]
fn a_box_without_pull_ups_or_an_ack_is_drawn_on() {
    let setup = Setup::new(FD6551).told("no-ack 1").told("rise never");
    for setup in [setup.clone(), setup.told("outputs-read-0")] {
        let panel = setup.with("clock-frequency = <100000>;").bind();
        panel.displays("1234", "1234");
        panel.displays("8888", "8888");
        panel.unbind();
        // A line that cannot rise is always read too early.
        panel.forgive(&["early-read"]);
        log::allow(&[SILENT]);
    }
}

#[test]
fn an_unplugged_chip_is_noticed_and_restored_without_a_refresh() {
    for chip in [TM1650, FD655, HBS658] {
        let panel = Setup::new(chip).bind_quiet();
        panel.displays("1234", "1234");
        panel.socket.settle();
        panel.socket.tell("unplug");
        assert_eq!(panel.get("status"), "no-answer");
        sleep_ms(3000);
        log::expect(&[SILENT]);

        panel.socket.settle();
        panel.socket.tell("power-on");
        panel.shows("1234");
        assert_eq!(panel.get("status"), "ok");
    }
}

#[test]
fn a_line_stuck_low_is_no_ack_and_no_key() {
    let panel = Setup::new(TM1650).all_keys().bind();
    let mut keys = panel.open_keys();
    panel.socket.settle();
    panel.socket.tell("short 1");
    eventually("no-answer", || panel.get("status"));
    keys.expect_nothing();
    panel.socket.tell("short 0");
    eventually("ok", || panel.get("status"));
    panel.displays("5678", "5678");
    // A short looks like a line without a pull-up, so the driver goes on drawing against it.
    panel.forgive(&["bad-command", "contention", "extra-data", "partial-byte"]);
    log::expect(&[SILENT]);
}

#[test]
fn resume_waits_for_the_chips_reset() {
    for chip in FAMILY {
        let panel = Setup::new(chip).bind_quiet();
        panel.displays("1234", "1234");
        suspend();
        assert_eq!(panel.socket.state().number("duty-asleep"), 0);
        assert_eq!(panel.text(), "1234");
    }
}

#[test]
fn a_gpio_that_fails_anywhere_in_a_frame_is_repaired() {
    let panel = Setup::new(TM1650).bind_quiet();
    for call in 0..70 {
        panel.displays("", "    ");
        panel.record(|| ());
        panel.socket.tell(&format!("fail {call} 1"));
        panel.set("message", "81");
        sleep_ms(200);
        assert_eq!(panel.text(), "81  ", "call {call}");
        // Raising CLK to make the bus idle gives the chip one more bit, which can end a command.
        panel.forgive(&[CUT_OFF, &["bad-command"]].concat());
    }
    log::expect_some("a GPIO fails");
}

#[test]
fn what_the_chip_lacks_is_refused() {
    let keymap = "linux,keymap = <1>;";
    for (chip, property, reason) in [
        (FD655, keymap, "their codes are not known"),
        (HBS658, keymap, "their codes are not known"),
        (FD655, "max-brightness = <4>;", "4 is not between 1 and 3"),
        (TM1650, "linux,keymap = <0x70001>;", "the chip's 4 by 7"),
        (Chip::named("tm1630"), keymap, "the chip has no KS1"),
    ] {
        Setup::new(chip).with(property).is_refused(reason);
    }
}
