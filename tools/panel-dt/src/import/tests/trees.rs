// SPDX-License-Identifier: GPL-2.0

//! Importing a devicetree that is written for tm16xx or openvfd.

use super::{import, import_file, import_with, Options, FILE};
use crate::testing::{compile, fails};

const SPI: &str = "compatible = \"spi-gpio\"; sck-gpios = <1 17 0>; mosi-gpios = <1 27 0>;
                   cs-gpios = <0>, <1 22 0>;";
const I2C: &str = "compatible = \"i2c-gpio\"; scl-gpios = <1 17 0>; sda-gpios = <1 27 0>;
                   i2c-gpio,delay-us = <10>;";
const OPENVFD: &str = "compatible = \"open,vfd\"; openvfd_gpio_clk = <1 17 0>;
                       openvfd_gpio_dat = <1 27 0>;";

fn on(bus: &str, compatible: &str, rest: &str) -> String {
    format!("{bus} display@1 {{ compatible = {compatible}; reg = <1>; {rest} }};")
}

/// Returns a tree that has the node `/old`, and a GPIO controller whose phandle is 1.
fn tree(old: &str) -> Vec<u8> {
    compile(&format!(
        "__symbols__ {{ gpio0 = \"/pins\"; }};
         pins {{ phandle = <1>; gpio-controller; #gpio-cells = <2>; }}; old {{ {old} }};"
    ))
}

/// Returns four digits, each on a grid of its own.
fn digits() -> String {
    let digit = |grid| {
        let leds = Vec::from_iter((0..7).map(|segment| format!("<{grid} {segment}>")));
        format!(
            "digit@{grid} {{ reg = <{grid}>; segments = {}; }};",
            leds.join(", ")
        )
    };
    format!("digits {{ {} }};", (0..4).map(digit).collect::<String>())
}

#[test]
fn a_chip_is_known_by_each_prefix_that_it_has_had() {
    for (bus, old, new) in [
        (
            I2C,
            "etek,et6226",
            "\"etekmicro,et6226\", \"titanmec,tm1650\"",
        ),
        (
            I2C,
            "etekmicro,et6226",
            "\"etekmicro,et6226\", \"titanmec,tm1650\"",
        ),
        (
            SPI,
            "icore,aip1628",
            "\"wxicore,aip1628\", \"titanmec,tm1628\"",
        ),
    ] {
        let overlay = import(tree(&on(bus, &format!("\"{old}\""), &digits()))).unwrap();
        assert!(
            overlay.contains(&format!("compatible = {new};")),
            "{overlay}"
        );
    }
}

#[test]
fn a_line_without_a_pull_up_stays_push_pull() {
    let (digits, label) = (digits(), "front".parse().ok());
    let bus = format!("{I2C} i2c-gpio,scl-has-no-pullup;");
    let overlay = import_with(
        tree(&on(&bus, "\"hbs,hbs658\"", &digits)),
        &Options {
            label,
            ..Options::default()
        },
    )
    .unwrap();
    for text in ["<&gpio0 17 0>", "<&gpio0 27 6>", "hbs658", "\"front\""] {
        assert!(overlay.contains(text), "{text}: {overlay}");
    }
}

#[test]
fn a_colon_on_a_segment_of_a_digit_is_left_out() {
    for (led, is_kept) in [("2 2", false), ("2 7", true)] {
        let colon = format!("leds {{ led {{ reg = <{led}>; function = \"colon\"; }}; }};");
        let overlay = import(tree(&on(I2C, "\"fdhisi,fd650\"", &(digits() + &colon)))).unwrap();
        assert_eq!(overlay.contains("colon"), is_kept, "{overlay}");
    }
}

#[test]
fn an_openvfd_node_is_disabled_only_if_it_may_have_the_pins() {
    let panel = on(I2C, "\"fdhisi,fd650\"", &digits());
    for (other, is_disabled) in [
        (OPENVFD.into(), true),
        ("compatible = \"open,vfd\";".into(), true),
        (OPENVFD.replace("7 0>", "8 0>"), false),
    ] {
        let overlay = import(tree(&format!("{panel} }}; other {{ {other}"))).unwrap();
        assert_eq!(overlay.contains("&{/other}"), is_disabled, "{overlay}");
    }
}

#[test]
fn what_cannot_be_imported_is_named() {
    let digits = digits();
    let fd628 = |bus: &str| on(bus, "\"fdhisi,fd628\"", &digits);
    let second = on("", "\"gn,gn1628\"", &digits).replace("display@1", "display@2");
    for (old, reason) in [
        (String::new(), "no node for openvfd or tm16xx"),
        (
            "compatible = \"open,vfd\";".into(),
            "import the box's vfd.conf",
        ),
        (OPENVFD.into(), "may be an FD650"),
        (
            format!("{OPENVFD} openvfd_chars = [00 01 02 03 04];"),
            "cannot be the FD628",
        ),
        (
            format!("{OPENVFD} openvfd_chars = [00 01];"),
            "has 2 bytes, not 5",
        ),
        (
            format!("{OPENVFD} openvfd_display_type = <0xfd000000>;"),
            "an OLED (SSD1306)",
        ),
        (fd628(""), "/old is not an spi-gpio or i2c-gpio bus"),
        (fd628(I2C), "needs an STB pin"),
        (
            fd628(&SPI.replace(", <1 22 0>", "")),
            "no pin for it in cs-gpios",
        ),
        (
            fd628(SPI) + "flash@0 { };",
            "/old/flash@0 is on the same bus",
        ),
        (
            fd628(SPI) + &second,
            "--node: /old/display@1, /old/display@2",
        ),
        (on(SPI, "\"titanmec,tm1652\"", &digits), "does not drive"),
        (on(SPI, "\"fdhisi,fd628\"", ""), "no digits and no icons"),
        (
            fd628(SPI).replace("<3 6>", "<7 6>"),
            "the FD628 has no GRID8",
        ),
        (fd628(SPI).replace("<3 6>", "<0 0>"), "is used twice"),
        (fd628(SPI) + "}; __fixups__ {", "this is an overlay"),
    ] {
        fails(import(tree(&old)), &[FILE, reason]);
    }

    let whole = tree(&fd628(SPI));
    fails(import(&whole[..whole.len() - 9]), &["damaged or cut short"]);
    fails(import_file("/bin"), &["not a devicetree"]);
}
