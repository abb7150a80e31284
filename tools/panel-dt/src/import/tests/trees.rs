// SPDX-License-Identifier: GPL-2.0

//! Importing a devicetree that is written for tm16xx or openvfd.

use super::{import, import_file, import_with, Options, FILE};
use crate::{
    chips::Chip,
    testing::{compile, fails},
};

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
fn the_grid_of_the_icons_is_no_digit() {
    let icons = (1..=7).map(|n| {
        let function = if n == 5 {
            "colon".into()
        } else {
            format!("icon{n}")
        };
        format!("led{n} {{ reg = <1 {n}>; function = \"{function}\"; }};")
    });
    let lists =
        "titanmec,grid = [02 03 04 05 01]; titanmec,segment-mapping = [04 05 06 01 02 03 07];";
    let node = on(
        SPI,
        "\"titanmec,tm1628\"",
        &format!("{lists} {}", icons.collect::<String>()),
    );
    let overlay = import(tree(&node)).unwrap();
    assert_eq!(overlay.matches("digit@").count(), 4, "{overlay}");
    assert!(
        overlay.contains("reg = <0 4>; function = \"colon\";"),
        "{overlay}"
    );
}

#[test]
fn an_icon_loses_the_values_that_the_driver_would_refuse() {
    let icons = "leds { a { reg = <4 0>; function = \"a\"; color = <15>; default-state = \"dim\"; };
                        b { reg = <4 1>; function = \"b\"; color = <14>; default-state = \"on\"; }; };";
    let overlay = import(tree(&on(SPI, "\"fdhisi,fd628\"", icons))).unwrap();
    for text in [
        "function = \"a\"; };",
        "default-state = \"on\"; color = <14>; };",
    ] {
        assert!(overlay.contains(text), "{text}: {overlay}");
    }
}

#[test]
fn a_node_that_has_only_pins_takes_the_chip_from_the_user() {
    let with_chip = |node: &str, name| {
        let options = Options {
            chip: Chip::named(name),
            ..Options::default()
        };
        import_with(tree(node), &options)
    };
    for node in [
        "compatible = \"allwinner,fd628_dev\"; fd628_gpio_clk = <1 17 0>; fd628_gpio_dat = <1 27 0>;",
        "compatible = \"fd655_dev\"; clk_pin = <1 17 1>; dat_pin = <1 27 1>;",
        OPENVFD,
    ] {
        let overlay = with_chip(node, "FD650").unwrap();
        for text in ["fd650", "clk-gpios = <&gpio0 17 0>", "<&gpio0 27 0>", "digits {", "&{/old}"] {
            assert!(overlay.contains(text), "{text}: {overlay}");
        }
        assert!(!overlay.contains("digit@"), "{overlay}");
        fails(with_chip(node, "fd628"), &["the FD628 has the pin STB"]);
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
        (fd628(""), "/old is not an spi-gpio or I2C bus"),
        (fd628(I2C), "needs an STB pin"),
        (
            fd628(&SPI.replace(", <1 22 0>", "")),
            "its `reg` is 0x1, but on this bus that must be a place in cs-gpios, which lists 1",
        ),
        (
            fd628(&SPI.replace("<1 22 0>", "<0>")),
            "no pin for it in cs-gpios",
        ),
        (
            format!(
                "{OPENVFD} openvfd_gpio_stb = <1 22 0>; openvfd_chars = [04 00 01 02 03];
                     openvfd_display_type = <0x02010005>;"
            ),
            "The chip may be a 1628",
        ),
        (
            fd628(&format!("{SPI} status = \"disabled\";")) + "}; vfd { compatible = \"open,vfd\";",
            "/vfd: the node does not say how the panel is wired; import the box's vfd.conf",
        ),
        (
            on(
                SPI,
                "\"fdhisi,fd628\"",
                &format!(
                    "leds {{ a {{ reg = <4 0>; function = \"{}\"; }}; }};",
                    "a".repeat(55)
                ),
            ),
            "has a name of over 63 bytes",
        ),
        (
            "compatible = \"devmfc,fd6551\"; dat-gpios = <1 1 0>; segment-mapping = [00];".into(),
            "too few for four digits",
        ),
        (
            "compatible = \"allwinner,fd628_dev\"; fd628_gpio_clk = <1 1 0>;".into(),
            "--chip",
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
