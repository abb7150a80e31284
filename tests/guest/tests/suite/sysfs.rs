// SPDX-License-Identifier: GPL-2.0

//! `brightness`, `mode`, `raw`, `refresh_ms` and `status`, and careless writes to every file.

use guest::{
    chips::{GN1620, GN1628, GN1637},
    panel::Panel,
    run,
    setup::Setup,
    sleep_ms,
    wiring::{Digit, Wiring},
};
use nix::errno::Errno::{EACCES, EINVAL};
use std::{fs, os::unix::fs::FileExt};

#[test]
fn brightness_starts_at_the_maximum_and_is_clamped() {
    let panel = Setup::new(GN1628).bind();
    assert_eq!(
        [panel.get("brightness"), panel.get("max_brightness")],
        ["8", "8"]
    );
    panel.set("brightness", "1");
    panel.has_duty(1);
    panel.set("brightness", "255");
    panel.has_duty(14);
    assert_eq!(panel.get("brightness"), "8");
}

#[test]
fn the_node_limits_and_presets_the_brightness() {
    let panel = Setup::new(GN1628).with("max-brightness = <3>;").bind();
    assert_eq!(
        [panel.get("brightness"), panel.get("max_brightness")],
        ["3", "3"]
    );
    panel.set("brightness", "8");
    assert_eq!(panel.socket.settle().number("duty"), 4);
    drop(panel);

    let panel = Setup::new(GN1628).with("default-brightness = <2>;").bind();
    panel.has_duty(2);
    drop(panel);

    let panel = Setup::new(GN1628).with("default-brightness = <0>;").bind();
    assert_eq!(panel.socket.state().number("lightings"), 0);
}

#[test]
fn brightnessctl_works() {
    let panel = Setup::new(GN1628)
        .wired(Wiring::standard().with_icon((0, 8), "lan"))
        .bind();
    run("brightnessctl", &["-d", "display", "set", "50%"]);
    panel.has_duty(10);
    assert_eq!(run("brightnessctl", &["-d", "display", "get"]), "4\n");
    run("brightnessctl", &["-d", "display::lan", "set", "1"]);
    panel.shows("     +lan");
}

#[test]
fn a_trigger_blinks_the_whole_panel() {
    let panel = Setup::new(GN1628).bind();
    panel.set("trigger", "timer");
    for duty in [0, 14, 0, 14] {
        panel.has_duty(duty);
    }
}

#[test]
fn mode_lists_what_the_wiring_allows() {
    let mode = |chip, wiring| Setup::new(chip).wired(wiring).bind().get("mode");
    assert_eq!(mode(GN1628, Wiring::standard()), "[4x13] 5x12 6x11 7x10");
    assert_eq!(mode(GN1628, Wiring::shaped("......")), "[6x11] 7x10");
    assert_eq!(
        mode(GN1628, Wiring::standard().with_icon((4, 11), "lan")),
        "[5x12] 6x11"
    );
    assert_eq!(
        mode(GN1628, Wiring::standard().with_icon((0, 13), "lan")),
        "[4x13]"
    );
    assert_eq!(mode(GN1620, Wiring::standard()), "[4x10] 5x9 6x8");
    assert_eq!(mode(GN1637, Wiring::standard()), "[6x8]");
}

#[test]
fn a_new_mode_keeps_all_that_keeps_its_pins() {
    let panel = Setup::new(GN1628)
        .wired(Wiring::standard().with_icon((0, 8), "lan"))
        .bind();
    panel.set("brightness", "3");
    panel.set("lan/brightness", "1");
    panel.set("raw", "2200");
    panel.displays("12.34", "12.34 +lan +0,9 +0,13");

    panel.set("mode", "7x10");
    panel.shows("12.34 +lan +0,9");
    assert_eq!(panel.get("mode"), "4x13 5x12 6x11 [7x10]");
    assert_eq!(panel.get("raw"), "0200 0000 0000 0000 0000 0000 0000");
    let state = panel.socket.state();
    assert_eq!((state.text("mode"), state.number("duty")), ("7x10", 4));

    panel.set("mode", "4x13");
    assert_eq!(panel.socket.settle().text("mode"), "4x13");
    panel.shows("12.34 +lan +0,9");
}

#[test]
fn a_mode_that_the_wiring_forbids_is_refused() {
    let wiring = Wiring {
        digits: vec![Digit::on_grid(5)],
        icons: vec![],
    };
    let panel = Setup::new(GN1628).wired(wiring).bind();
    assert_eq!(panel.try_set("mode", "5x12"), Err(EINVAL));
    assert_eq!(panel.get("mode"), "[6x11] 7x10");
}

#[test]
fn raw_takes_a_word_a_grid() {
    let panel = Setup::new(GN1628).bind();
    panel.set("raw", " 6  0x5B\t004f");
    panel.shows("123 ");
    assert_eq!(panel.get("raw"), "0006 005b 004f 0000");
    panel.set("raw", "");
    panel.shows("    ");
}

#[test]
fn a_label_names_the_led_and_the_input_device() {
    let mut setup = Setup::new(GN1628).all_keys();
    setup.name = "front@7".into();
    let named = |setup: &Setup| {
        let _panel = setup.apply();
        let led = fs::read_dir("/sys/class/leds")
            .unwrap()
            .next()
            .unwrap()
            .unwrap();
        let input = evdev::enumerate().next().unwrap().1;
        [
            led.file_name().into_string().unwrap(),
            input.name().unwrap().into(),
        ]
    };
    assert_eq!(named(&setup), ["front", "front"]);
    assert_eq!(
        named(&setup.with("label = \"oven clock\";")),
        ["oven clock", "oven clock"]
    );
}

const FILES: [&str; 11] = [
    "alert",
    "blink",
    "brightness",
    "lan/brightness",
    "map_seg7",
    "message",
    "mode",
    "num_chars",
    "raw",
    "refresh_ms",
    "scroll_step_ms",
];

fn busy_panel() -> Panel {
    let panel = Setup::new(GN1628)
        .wired(Wiring::standard().with_icon((0, 8), "lan"))
        .bind_quiet();
    for (file, value) in [
        ("brightness", "5"),
        ("lan/brightness", "1"),
        ("mode", "5x12"),
        ("raw", "200"),
    ] {
        panel.set(file, value);
    }
    panel.displays("12.34", "12.34 +lan +0,9");
    panel
}

#[test]
fn a_refused_write_changes_nothing() {
    let panel = busy_panel();
    let snapshot = || FILES.map(|file| fs::read(panel.path(file)).unwrap());
    let before = snapshot();

    let (long, padded) = ("1".repeat(5000), format!("100{}x", " ".repeat(5000)));
    let nonsense: [&[u8]; 6] = [b"-1", b"junk", b"\xff\xfe", b"\0", b"1.5", long.as_bytes()];
    let cases: [(&str, &[&[u8]]); 10] = [
        ("alert", &nonsense),
        (
            "blink",
            &[
                b"0",
                b"5",
                b"2-1",
                b"1,",
                b"1-2-3",
                b"all",
                b"\0",
                padded.as_bytes(),
            ],
        ),
        ("brightness", &nonsense[..5]),
        ("lan/brightness", &nonsense[..5]),
        ("scroll_step_ms", &nonsense),
        ("map_seg7", &[&[0; 127], &[0; 129], &[0; 256], b"\n"]),
        ("message", &[long.as_bytes()]),
        (
            "mode",
            &[
                b"\n",
                b"7",
                b"7x",
                b"7x1",
                b"7x100",
                b"07x10",
                b"7x010",
                b"8x14",
                b"[4x13]",
                b"7x10 7x10",
                b"7x10\0",
            ],
        ),
        (
            "raw",
            &[
                b"0 0 0 0 0 0",
                b"400",
                b"2000",
                b"10000",
                b"0x",
                b"+1",
                b"1,2",
                b"1 g",
                padded.as_bytes(),
            ],
        ),
        (
            "refresh_ms",
            &[
                b"\n",
                b"1",
                b"49",
                b"4294967296",
                b"50 50",
                b"50ms",
                padded.as_bytes(),
            ],
        ),
    ];
    let state = panel.record(|| {
        for (file, values) in cases {
            let ours = ["mode", "raw", "refresh_ms", "map_seg7"].contains(&file);
            for value in values.iter().chain(nonsense.iter().filter(|_| ours)) {
                let result = panel.try_set(file, value);
                let shown = value.escape_ascii().to_string();
                assert!(
                    result == Err(EINVAL) || !ours && result.is_err(),
                    "{file}: {shown:.40}: {result:?}"
                );
            }
        }
        for file in ["status", "num_chars"] {
            assert_eq!(panel.try_set(file, "1"), Err(EACCES));
        }
        sleep_ms(1500);
    });
    assert_eq!(state.number("calls"), 0);
    assert_eq!(snapshot(), before);
}

#[test]
fn an_empty_write_changes_nothing() {
    let panel = busy_panel();
    let state = panel.record(|| {
        for file in FILES.iter().filter(|&&file| file != "num_chars") {
            assert_eq!(panel.try_set(file, ""), Ok(0), "{file}");
        }
    });
    assert_eq!(state.number("calls"), 0);
}

#[test]
fn each_write_is_a_whole_value_wherever_it_is_aimed() {
    let panel = busy_panel();
    let open = |file| {
        fs::OpenOptions::new()
            .write(true)
            .open(panel.path(file))
            .unwrap()
    };
    open("message").write_at(b"56", 2).unwrap();
    open("raw").write_at(b"0 100", 4000).unwrap();
    panel.shows("56   +lan +1,8");

    let (mode, map) = (open("mode"), open("map_seg7"));
    assert!(mode.write_at(b"7x", 0).is_err() && mode.write_at(b"10", 2).is_err());
    assert!(map.write_at(&[0; 64], 0).is_err() && map.write_at(&[0; 64], 64).is_err());
    assert_eq!(panel.socket.settle().text("mode"), "5x12");
    panel.shows("56   +lan +1,8");
}

#[test]
fn extreme_periods_are_taken() {
    let panel = busy_panel();
    for file in ["refresh_ms", "scroll_step_ms"] {
        panel.set(file, "4294967295");
    }
    assert_eq!(panel.get("refresh_ms"), "4294967295");
    panel.displays("56789", "5678 +lan +0,9");
    assert_eq!(panel.record(|| sleep_ms(5000)).number("calls"), 0);
}
