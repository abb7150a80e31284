// SPDX-License-Identifier: GPL-2.0

//! What becomes of the nodes that already use a pin.

use super::{same, Tree, RASPBERRY_PI_4, ROCK64, TANIX_TX6, X96_MAX};
use crate::job::{expect, Verdict};

pub fn spare_bus() -> Verdict {
    let arguments = "overlay tm1637-clock --clk PH5 --dio PH6";
    let with = |child| Tree::compile(TANIX_TX6, &format!("&{{/i2c}} {{ {child} }};"), &["-@"]);

    let unused = "The overlay disables /i2c, which names these pins and has no device.\n";
    let panel = r#"status = "okay"; panel { compatible = "fdhisi,fd650"; };"#;
    for (child, message) in [
        ("", unused),
        (
            r#"rtc { compatible = "dallas,ds1307"; status = "disabled"; };"#,
            unused,
        ),
        (
            panel,
            "The overlay disables /i2c, and replaces its panel /i2c/panel.\n",
        ),
    ] {
        let (tree, said) = with(child)?.apply(arguments)?;
        same(&tree.get("/i2c", "status")?, "disabled")?;
        same(&said, message)?;
        // An overlay that is made while that one is applied must do the same.
        expect(&tree.apply(arguments)?.1, &["The overlay disables /i2c"])?;
    }

    let clock = r#"status = "okay"; rtc { compatible = "dallas,ds1307"; };"#;
    let cage = r#"status = "okay"; }; / { sfp { i2c-bus = <&{/i2c}>; };"#;
    for (child, arguments) in [
        (clock, arguments),
        (cage, arguments),
        (panel, "overlay tm1637-clock --clk PH5 --dio PH3"),
    ] {
        let (tree, said) = with(child)?.apply(arguments)?;
        same(&tree.get("/i2c", "status")?, "okay")?;
        expect(&said, &["clk-gpios is also used by /i2c (scl-gpios)"])?;
    }

    let spi =
        r#"/ { spi { compatible = "spi-gpio"; cs-gpios = <0>, <&gpio 4 0>, <&gpio 68 0>; }; };"#;
    let tree = Tree::compile(X96_MAX, spi, &["-@"])?;
    let (tree, _) = tree.apply("overlay gn1637 --clk GPIOX_3 --dio GPIOX_4")?;
    same(&tree.get("/spi", "status")?, "disabled")
}

pub fn other_users() -> Verdict {
    let hog = "&gpio { hog { gpio-hog; gpios = <5 0>, <17 0>; input; }; };";
    let unused = r#"/ { a { status = "disabled"; b { gpios = <&gpio 17 0>; }; };
                        c { gpios = <&gpio 3 17>, <&expgpio 17 0>; }; };"#;
    for (board, more, [clk, dio], holder) in [
        (RASPBERRY_PI_4, "", ["GPIO42", "GPIO27"], "led-act (gpios)"),
        (
            RASPBERRY_PI_4,
            "",
            ["GPIO14", "GPIO27"],
            "serial@7e215040 (pinctrl-0)",
        ),
        (RASPBERRY_PI_4, hog, ["GPIO17", "GPIO27"], "/hog (gpios)"),
        (RASPBERRY_PI_4, unused, ["GPIO17", "GPIO27"], ""),
        (TANIX_TX6, "", ["PH0", "PH3"], "serial@5000000 (pinctrl-0)"),
        (
            ROCK64,
            "",
            ["GPIO2_A0", "GPIO2_C3"],
            "serial@ff130000 (pinctrl-0)",
        ),
        (X96_MAX, "", ["GPIOX_3", "GPIOA_1"], "ffe03000 (pinctrl-0)"),
        (
            X96_MAX,
            "",
            ["GPIOAO_0", "GPIOA_1"],
            "serial@3000 (pinctrl-0)",
        ),
        (
            RASPBERRY_PI_4,
            "",
            ["GPIO34", "GPIO27"],
            "mmc@7e300000 (pinctrl-0)",
        ),
        (
            X96_MAX,
            "",
            ["GPIOX_6", "GPIOA_1"],
            "/sdio-pwrseq (reset-gpios)",
        ),
    ] {
        let arguments = format!("overlay gn1637 --clk {clk} --dio {dio}");
        let (_, said) = Tree::compile(board, more, &["-@"])?.apply(&arguments)?;
        match holder {
            "" => same(&said, "")?,
            _ => expect(&said, &["Warning: the pin of clk-gpios", holder])?,
        }
        if said.contains("dio-gpios") {
            return Err(format!("{dio} is free, but: {said}"));
        }
    }
    Ok(())
}
