// SPDX-License-Identifier: GPL-2.0

//! A pin's name leads to the right controller and cells.

use super::{
    new_file, only_stb_is_missed, same, tool, Tree, NODE, RASPBERRY_PI_4, ROCK64, TANIX_TX6,
    X96_MAX,
};
use crate::job::{expect, run, Verdict};
use std::fs;

pub fn real_boards() -> Verdict {
    let cases = [
        (
            RASPBERRY_PI_4,
            ["GPIO17", "gpio27", "GPIO_22"],
            ["gpio 17 0", "gpio 27 0", "gpio 22 1"],
        ),
        (
            "arm64/boot/dts/broadcom/bcm2712-rpi-5-b",
            ["GPIO17", "GPIO27", "rp1_gpio:22"],
            ["rp1_gpio 17 0", "rp1_gpio 27 0", "rp1_gpio 22 1"],
        ),
        (
            X96_MAX,
            ["GPIOX_3", "gpioe_1", "gpio_ao:4"],
            ["gpio 68 0", "gpio_ao 13 0", "gpio_ao 4 1"],
        ),
        (
            TANIX_TX6,
            ["PH6", "pm02", "pio:229"],
            ["pio 7 6 0", "r_pio 1 2 0", "pio 7 5 1"],
        ),
        (
            ROCK64,
            ["GPIO2_C3", "gpio3a4", "gpio0:31"],
            ["gpio2 19 0", "gpio3 4 0", "gpio0 31 1"],
        ),
    ];
    let mut files = Vec::new();
    for (board, [clk, dio, stb], expected) in cases {
        let arguments = format!("overlay fd628-tv-box --clk {clk} --dio {dio} --stb {stb}");
        let (tree, _) = Tree::of(board)?.apply(&arguments)?;
        for (property, pin) in ["clk-gpios", "dio-gpios", "stb-gpios"].iter().zip(expected) {
            tree.has_pin(property, pin)?;
        }
        same(&tree.get(NODE, "label")?, "display")?;
        files.push(tree.0);
    }

    let spoiled = new_file("dtb");
    fs::copy(&files[0], &spoiled).unwrap();
    let trees: Vec<&str> = [&spoiled]
        .into_iter()
        .chain(&files)
        .map(String::as_str)
        .collect();
    only_stb_is_missed(&trees, NODE, &[])
}

/// Asks for every pin in the kernel's header for each SoC.
pub fn amlogic() -> Verdict {
    for (header, board) in [
        ("meson8", "arm/boot/dts/amlogic/meson8m2-mxiii-plus"),
        ("meson-gxbb", "arm64/boot/dts/amlogic/meson-gxbb-odroidc2"),
        (
            "meson-gxl",
            "arm64/boot/dts/amlogic/meson-gxl-s905w-tx3-mini",
        ),
        ("meson-axg", "arm64/boot/dts/amlogic/meson-axg-s400"),
        ("meson-g12a", "arm64/boot/dts/amlogic/meson-sm1-x96-air"),
        ("meson-s4", "arm64/boot/dts/amlogic/meson-s4-s805x2-aq222"),
    ] {
        let spare = "/ { spare: spare { gpio-controller; #gpio-cells = <2>; }; };";
        let tree = Tree::compile(board, spare, &["-@"])?.0;
        // The pins of a disk would be refused.
        let source = run(&["dtc", "-q", "-I", "dtb", "-O", "dts", &tree])?;
        let without_disks = new_file("dts");
        fs::write(&without_disks, source.replace("mmc@", "other@")).unwrap();
        run(&["dtc", "-q", "-o", &tree, &without_disks])?;
        let path = format!("/cache/linux/include/dt-bindings/gpio/{header}-gpio.h");
        let mut count = 0;
        for line in fs::read_to_string(path).unwrap().lines() {
            let ["#define", name, number, ..] = line.split_whitespace().collect::<Vec<_>>()[..]
            else {
                continue;
            };
            if name.rsplit('_').next().unwrap().parse::<u32>().is_err() {
                continue;
            }
            let is_always_on =
                name.starts_with("GPIOAO") || header == "meson-g12a" && name.starts_with("GPIOE");
            let label = if is_always_on { "gpio_ao" } else { "gpio" };
            let (overlay, _) = tool(&format!(
                "overlay gn1637 --clk {name} --dio spare:0 --board {tree}"
            ))?;
            expect(&overlay, &[&format!("clk-gpios = <&{label} {number} 6>;")])
                .map_err(|error| format!("{header}, {name}: {error}"))?;
            count += 1;
        }
        if count < 80 {
            return Err(format!("{header} has only {count} pins"));
        }
    }
    Ok(())
}

pub fn without_symbols() -> Verdict {
    let allwinner = "/soc/pinctrl@300b000";
    let amlogic = "/soc/bus@ff600000/bus@34400/pinctrl@40/bank@40";
    for (board, [clk, dio], controller, cells) in [
        (TANIX_TX6, ["PH5", "PH6"], allwinner, "7 6 6"),
        (TANIX_TX6, ["pio:229", "pio:230"], allwinner, "7 6 6"),
        (X96_MAX, ["gpio:68", "gpio:69"], amlogic, "69 6"),
    ] {
        let arguments = format!("overlay gn1637 --clk {clk} --dio {dio}");
        let (tree, said) = Tree::compile(board, "", &[])?.apply(&arguments)?;
        let phandle = tree.get(controller, "phandle")?;
        same(&tree.get(NODE, "dio-gpios")?, &format!("{phandle} {cells}"))?;
        expect(&said, &["fits only this build of the devicetree"])?;
    }
    Ok(())
}

pub fn second_panel() -> Verdict {
    let screen = "/ { display { compatible = \"simple-panel\"; }; };";
    let first = "overlay tm1637-clock --clk GPIO17 --dio GPIO27";
    let (tree, said) = Tree::compile(RASPBERRY_PI_4, screen, &["-@"])?.apply(first)?;
    same(&said, "")?;
    let (_, said) = tree.apply(first)?;
    expect(&said, &["already has /gn16xx-display", "--label"])?;
    same(&said.lines().count().to_string(), "1")?;

    let older = r#"/ { display@1 { compatible = "titanmec,tm1637"; clk-gpios = <&gpio 5 0>; }; };"#;
    let (_, said) = Tree::compile(RASPBERRY_PI_4, older, &["-@"])?.apply(first)?;
    expect(&said, &["already has /display@1", "--label"])?;

    let (tree, said) = tree.apply("overlay gn1637 --clk GPIO23 --dio GPIO24 --label right")?;
    same(&said, "")?;
    same(&tree.get("/display", "compatible")?, "simple-panel")?;
    same(&tree.get("/gn16xx-right", "label")?, "right")?;
    tree.has_pin("clk-gpios", "gpio 17 6")
}

pub fn import() -> Verdict {
    let conf = new_file("conf");
    let text = "vfd_gpio_clk=0,229,0\nvfd_gpio_dat=0,230,0\nvfd_gpio_stb=0,231,0\n\
                vfd_chars=0,1,2,3,4\nvfd_dot_bits=0,1,2,3,4,5,6\nvfd_display_type=0,0,0,0\n";
    fs::write(&conf, text).unwrap();

    let board = Tree::of(TANIX_TX6)?;
    let (tree, _) = board.apply(&format!("import {conf} --gpio pio"))?;
    tree.has_pin("dio-gpios", "pio 7 6 0")?;
    tree.has_pin("stb-gpios", "pio 7 7 1")?;
    same(&tree.get(NODE, "label")?, "display")?;
    same(&tree.get("/i2c", "status")?, "disabled")?;

    let refusal = tool(&format!("import {conf} --board {}", board.0)).err();
    expect(
        &refusal.unwrap_or_default(),
        &["vfd_gpio_clk is gpio:229", "pio:NUMBER"],
    )?;

    // MediaTek's controller has the same label as Allwinner's, and takes two cells.
    let (overlay, said) = tool(&format!("import {conf} --gpio pio"))?;
    expect(&(said + &overlay), &["--board", "<&pio 230 0>"])?;
    for name in ["300b000", "0300b000"] {
        fs::write(&conf, format!("{text}vfd_gpio_chip_name='{name}.pinctrl'")).unwrap();
        for option in ["", "--gpio pio"] {
            expect(
                &tool(&format!("import {conf} {option}"))?.0,
                &["<&pio 7 6 0>"],
            )?;
        }
    }
    board
        .apply(&format!("import {conf}"))?
        .0
        .has_pin("dio-gpios", "pio 7 6 0")
}

/// The Tanix TX6 as the tm16xx driver has it.
pub const TM16XX_NODE: &str = r#"&{/i2c} {
    status = "okay";
    display@24 {
        compatible = "fdhisi,fd650";
        reg = <0x24>;
        tm16xx,digits = [00 01 02 03];
        tm16xx,segment-mapping = [00 01 02 03 04 05 06];
        led@1,7 { reg = <1 7>; function = "colon"; };
    };
};"#;

pub fn import_tree() -> Verdict {
    let theirs = Tree::compile(TANIX_TX6, TM16XX_NODE, &["-@"])?;
    let without_labels = Tree::compile(TANIX_TX6, TM16XX_NODE, &[])?;
    for (source, board) in [(&theirs, &theirs), (&without_labels, &Tree::of(TANIX_TX6)?)] {
        let (tree, _) = board.apply(&format!("import {}", source.0))?;
        tree.has_pin("clk-gpios", "pio 7 5 6")?;
        tree.has_pin("dio-gpios", "pio 7 6 6")?;
        same(
            &tree.get(NODE, "compatible")?,
            "fdhisi,fd650 titanmec,tm1650",
        )?;
        same(&tree.get("/i2c", "status")?, "disabled")?;
    }
    Ok(())
}
