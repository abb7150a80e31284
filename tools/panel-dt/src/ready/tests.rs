// SPDX-License-Identifier: GPL-2.0

//! These have no board. `tests/host` has the overlays on real ones, and compares them with their sources.

use super::{names, overlay, source};
use crate::{board::Board, overlay::PanelName, testing::fails};
use anyhow::Result;

fn print(name: &str, clk: &str, stb: Option<&str>) -> Result<String> {
    let (pins, settings) = ([Some(clk), Some("a:0"), stb], Default::default());
    Ok(overlay(name, pins, &settings, &Board::open(None)?)?.to_string())
}

#[test]
fn every_source_parses_and_keeps_its_digits_icons_and_keys() {
    assert!(names().count() >= 16);
    for name in names() {
        let source = source(name).unwrap();
        let text = print(name, "a:1", source.contains("stb-gpios").then_some("a:2")).unwrap();
        for part in [
            "digits {",
            "digit@",
            "-segments",
            "led@",
            "function",
            "MATRIX_KEY",
            "/*\n * ",
        ] {
            assert_eq!(
                text.matches(part).count(),
                source.matches(part).count(),
                "{part}: {text}"
            );
        }
        assert!(
            !text.contains("#include") && !text.contains("&gpio"),
            "{text}"
        );
    }
}

/// `dt-bindings/raspberry-pi.dtso` makes the node's address of that pin.
#[test]
fn every_source_has_its_clock_on_pin_17() {
    for name in names() {
        assert!(
            source(name).unwrap().contains("clk-gpios = <&gpio 17 "),
            "{name}"
        );
    }
}

#[test]
fn every_source_has_a_boot_message_that_fits_and_leaves_the_clock_to_the_driver() {
    for name in names() {
        let source = source(name).unwrap();
        assert!(source.contains("gn,boot-message = \"boot\";"), "{name}");
        assert!(
            !(1..4).contains(&source.matches("digit@").count()),
            "{name}"
        );
        assert!(!source.contains("clock-frequency"), "{name}");
    }
}

#[test]
fn a_pin_gets_the_label_that_the_kernels_trees_use() {
    for (name, cells) in [
        ("GPIO17", "<&gpio 17 6>"),
        (" gpio 22 ", "<&gpio 22 6>"),
        ("4", "<&gpio 4 6>"),
        ("PH6", "<&pio 7 6 6>"),
        ("PL10", "<&r_pio 0 10 6>"),
        ("pio:230", "<&pio 7 6 6>"),
        ("GPIO2_C3", "<&gpio2 19 6>"),
        ("gpio_ao:4", "<&gpio_ao 4 6>"),
        ("GN16XX_ON_GRID:4", "<&GN16XX_ON_GRID 4 6>"),
    ] {
        let text = print("tm1637-clock", name, None).unwrap();
        assert!(
            text.contains(&format!("clk-gpios = {cells};\t/* GPIO_OPEN_DRAIN */")),
            "{text}"
        );
    }
}

#[test]
fn wrong_pins_are_refused() {
    fails(print("gn1628", "GPIO17", None), &["three wires", "--stb"]);
    fails(print("gn1637", "GPIO17", Some("GPIO22")), &["two wires"]);
    fails(print("gn1637", "GPIOX_3", None), &["GPIOX_3", "--board"]);
    fails(print("gn1637", "a:0", None), &["--dio", "given twice"]);
    for pin in [
        "-17",
        "",
        "PH32",
        "GPIO2_C8",
        "GPIO4294967296",
        "a>;b:1",
        "a:-1",
    ] {
        let texts = ["--clk", "GPIO17", "PH6", "GPIO2_C3", "GPIOX_3", "gpio_ao:4"];
        fails(print("gn1637", pin, None), &texts);
    }
}

#[test]
fn a_label_that_is_not_one_word_is_refused() {
    for label in ["", "a\"; b = \"", "a/b", "é", &"a".repeat(25)] {
        assert!(label
            .parse::<PanelName>()
            .err()
            .unwrap()
            .contains("up to 24"));
    }
}
