// SPDX-License-Identifier: GPL-2.0

//! What `import` says and makes of nodes that need the rest of a board's tree.

use super::{new_file, same, tool, Tree, NODE, RASPBERRY_PI_4, ROCK64, TANIX_TX6, X96_MAX};
use crate::job::{expect, Verdict};
use std::fs;

const PANEL: &str = r#"display@24 { compatible = "fdhisi,fd650"; reg = <0x24>;
    tm16xx,digits = [00 01 02 03]; tm16xx,segment-mapping = [00 01 02 03 04 05 06]; };"#;

/// Imports the panel that `more` adds to a board, and applies the overlay.
fn import(board: &str, more: &str) -> Result<(Tree, String), String> {
    let tree = Tree::compile(board, more, &["-@", "-Eno-node_name_chars"])?;
    tree.apply(&format!("import {}", tree.0))
}

pub fn hardware_i2c() -> Verdict {
    let amlogic = "pinctrl-0 = <&i2c3_sda_a_pins>, <&i2c3_sck_a_pins>;";
    for (board, [bus, state], [clk, dio], note) in [
        (
            X96_MAX,
            ["i2c3", amlogic],
            ["gpio 64 6", "gpio 63 6"],
            "CLK is GPIOA_15, DIO is GPIOA_14",
        ),
        (
            TANIX_TX6,
            ["i2c1", ""],
            ["pio 7 5 6", "pio 7 6 6"],
            "CLK is PH5, DIO is PH6",
        ),
        (
            RASPBERRY_PI_4,
            ["i2c1", ""],
            ["gpio 3 6", "gpio 2 6"],
            "CLK is GPIO3, DIO is GPIO2",
        ),
        (
            ROCK64,
            ["i2c0", ""],
            ["gpio2 24 6", "gpio2 25 6"],
            "which of GPIO2_D0 and GPIO2_D1 is the clock",
        ),
    ] {
        let (tree, said) = import(
            board,
            &format!("&{bus} {{ status = \"okay\"; {state} {PANEL} }};"),
        )?;
        tree.has_pin("clk-gpios", clk)?;
        tree.has_pin("dio-gpios", dio)?;
        same(
            &tree.get(&tree.get("/__symbols__", bus)?, "status")?,
            "disabled",
        )?;
        expect(&said, &[note])?;
    }
    match import(ROCK64, &format!("&i2c1 {{ {PANEL} }};")) {
        Ok(_) => Err("the bus of the power management chip was disabled".into()),
        Err(said) => expect(&said, &["pmic@18 is on the same bus"]),
    }
}

pub fn doubtful_nodes() -> Verdict {
    let bus = |name: &str, more: &str| {
        format!(
            "/ {{ {name} {{ compatible = \"i2c-gpio\"; scl-gpios = <&gpio 63 0>; sda-gpios = <&gpio 64 0>; {more} }}; }};"
        )
    };
    let (tree, _) = import(X96_MAX, &bus("i2c#1", PANEL))?;
    same(&tree.get("/i2c#1", "status")?, "disabled")?;
    same(&tree.get(NODE, "label")?, "display")?;

    let (fast, _) = import(
        X96_MAX,
        &bus("old", &format!("i2c-gpio,delay-us = <1>; {PANEL}")),
    )?;
    if let Ok(hz) = fast.get(NODE, "clock-frequency") {
        return Err(format!("the overlay raises the clock to {hz} Hz"));
    }

    let (_, said) = import(
        X96_MAX,
        &bus("old", &format!("status = \"disabled\"; {PANEL}")),
    )?;
    expect(&said, &["Warning: /old/display@24 is disabled"])?;

    let converted = PANEL.replace("00 01 02 03 04 05 06", "03 01 02 06 04 05 00");
    let (_, said) = import(X96_MAX, &bus("old", &converted))?;
    expect(&said, &["3 1 2 6 4 5 0", "likely to be 0 1 2 3 4 5 6"])?;

    match import(X96_MAX, &bus("old", PANEL).replace("63", "225")) {
        Ok(_) => Err("pin 225 was taken".into()),
        Err(said) => expect(&said, &["has 85 pins", "no pin 225"]),
    }
}

pub fn notes() -> Verdict {
    let unknown = Tree::of("arm64/boot/dts/freescale/imx8mm-evk")?;
    let (_, said) = unknown.apply("overlay tm1637-clock --clk gpio2:15 --dio gpio2:16")?;
    expect(&said, &["does not know the other functions"])?;

    let (conf, board) = (new_file("conf"), Tree::of(X96_MAX)?);
    let text = "vfd_gpio_clk=0,64,0\nvfd_gpio_dat=0,63,0\nvfd_chars=2,1,2,3,4\n\
                vfd_dot_bits=0,0,0,0,4,5,6\nvfd_display_type=0,0,0,3\nfunctions='usb colon'\n";
    fs::write(&conf, text.replace("0,0,0,0,4,5,6", "0,0,2,3,4,5,5")).unwrap();
    let (overlay, said) = tool(&format!("import {conf} --board {}", board.0))?;
    expect(&overlay, &["<&gpio 64 0>;\t/* GPIOA_15 */"])?;
    expect(
        &said,
        &["`functions` lists", "CLK is GPIOA_15, DIO is GPIOA_14"],
    )?;

    // Three digits have the same icon, which the driver takes under three names.
    fs::write(&conf, text).unwrap();
    let (_, said) = tool(&format!("import {conf}"))?;
    same(&said.matches("all have bit 0").count().to_string(), "1")?;

    fs::write(&conf, text.replace("64", "225")).unwrap();
    match tool(&format!("import {conf} --board {}", board.0)) {
        Ok(_) => Err("pin 225 was taken".into()),
        Err(said) => expect(&said, &["vfd_gpio_clk is gpio:225", "has 85 pins"]),
    }
}
