// SPDX-License-Identifier: GPL-2.0

//! Names and files that the tool must refuse. `panel-dt` tests the names that need no board.

use super::{
    new_file, pins::TM16XX_NODE, same, tool, Tree, RASPBERRY_PI_4, ROCK64, TANIX_TX6, TOOL, X96_MAX,
};
use crate::job::{expect, run, Verdict};
use std::{fs, process::Command};

/// Insists that the tool fails, prints no overlay, and says each of `texts`.
fn refuses(arguments: &str, texts: &[&str]) -> Verdict {
    match tool(&format!("overlay {arguments}")) {
        Ok((overlay, _)) => Err(format!("{overlay}\nexpected a refusal of {arguments}")),
        Err(said) => expect(&said, texts),
    }
}

pub fn names() -> Verdict {
    for (board, [clk, dio], texts) in [
        (
            RASPBERRY_PI_4,
            ["PH6", "GPIO27"],
            ["Raspberry Pi 4", "GPIO0 to GPIO57"],
        ),
        (
            RASPBERRY_PI_4,
            ["GPIO58", "GPIO27"],
            ["GPIO58", "has 58 pins"],
        ),
        (
            RASPBERRY_PI_4,
            ["uart0:1", "GPIO27"],
            ["no such pin", "expgpio:NUMBER"],
        ),
        (
            X96_MAX,
            ["GPIOX_20", "GPIOX_3"],
            ["GPIOX_20", "GPIOX_0 to GPIOX_19"],
        ),
        (
            X96_MAX,
            ["GPIO17", "GPIOX_3"],
            ["no such pin", "gpio_ao:NUMBER"],
        ),
        (
            X96_MAX,
            ["gpio_ao:15", "GPIOX_3"],
            ["gpio_ao:15", "has 15 pins"],
        ),
        (TANIX_TX6, ["PI0", "PH6"], ["no such pin", "PH0 to PH10"]),
        (TANIX_TX6, ["PH11", "PH6"], ["PH11", "PH0 to PH10"]),
        (TANIX_TX6, ["PH6", "pio:230"], ["--dio", "given twice"]),
        (
            ROCK64,
            ["GPIO4_A0", "GPIO2_C3"],
            ["GPIO4_A0", "GPIO3_A0 to GPIO3_D7"],
        ),
        (
            ROCK64,
            ["gpio2:32", "GPIO2_C3"],
            ["gpio2:32", "has 32 pins"],
        ),
    ] {
        let tree = Tree::of(board)?.0;
        refuses(
            &format!("gn1637 --clk {clk} --dio {dio} --board {tree}"),
            &texts,
        )?;
    }

    let tree = Tree::compile(RASPBERRY_PI_4, "", &[])?.0;
    refuses(
        &format!("gn1637 --clk expgpio:1 --dio GPIO27 --board {tree}"),
        &["The devicetree has no labels", "overlays.md"],
    )
}

pub fn disks() -> Verdict {
    for (board, free, pins) in [
        // These are the data, the reset and the card's switch.
        (
            X96_MAX,
            "GPIOA_1",
            &["BOOT_2", "BOOT_12", "GPIOC_0", "GPIOC_6"][..],
        ),
        (TANIX_TX6, "PH3", &["PC6", "PF0", "PF6"]),
        // The last one switches the card's supply.
        (ROCK64, "GPIO2_C3", &["GPIO0_A7", "GPIO1_A0", "GPIO0_D6"]),
        (
            "arm64/boot/dts/broadcom/bcm2837-rpi-3-b",
            "GPIO27",
            &["GPIO48"],
        ),
    ] {
        let tree = Tree::of(board)?.0;
        for pin in pins {
            let arguments = format!("gn1637 --clk {free} --dio {pin} --board {tree}");
            refuses(&arguments, &["dio-gpios", pin, "eMMC or SD card"])?;
        }
    }
    Ok(())
}

pub fn files() -> Verdict {
    let arguments = "gn1637 --clk PH2 --dio PH3 --board";
    let tree = Tree::of(TANIX_TX6)?.0;
    let [short, padded, huge, deep] = ["dtb"; 4].map(new_file);
    for (file, size) in [(&short, 5000), (&padded, 1 << 20), (&huge, 5 << 20)] {
        let mut bytes = fs::read(&tree).unwrap();
        bytes.resize(size, 0);
        fs::write(file, bytes).unwrap();
    }
    fs::copy(&tree, &deep).unwrap();
    run(&["fdtput", "-cp", &deep, &format!("/a/{}", "b".repeat(600))])?;
    for (file, reason) in [
        ("tests/board/schema-base.dts", "not a compiled devicetree"),
        ("/dev/zero", "not a compiled devicetree"),
        ("/dev/null", "not a compiled devicetree"),
        ("/none", "No such file"),
        ("/tmp", "is not a devicetree"),
        (&short, "damaged or cut short"),
        (&huge, "over 4 MiB"),
        (&deep, "over 512 bytes"),
    ] {
        refuses(&format!("{arguments} {file}"), &[file, reason])?;
    }

    // A tree that is read from a partition has the rest of the partition after it.
    let print = |file| {
        run(&[
            TOOL,
            "overlay",
            "gn1637",
            "--clk=PH2",
            "--dio=PH3",
            "--board",
            file,
        ])
    };
    same(&print(&padded)?, &print(&tree)?)
}

/// Overwrites words of a real tree. The tool may take the result or refuse it, but not crash.
pub fn damaged_trees() -> Verdict {
    const HEADER_WORDS: usize = 10;
    let whole = fs::read(Tree::compile(TANIX_TX6, TM16XX_NODE, &["-@"])?.0).unwrap();
    let file = new_file("dtb");

    for seed in 0..1000 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut bytes = whole.clone();
        for _ in 0..random.u32(1..4) {
            let words = if seed % 4 == 0 {
                HEADER_WORDS
            } else {
                whole.len() / 4
            };
            let values = [
                random.u32(..10),
                random.u32(..),
                u32::MAX - random.u32(..99),
            ];
            let value = values[random.usize(..values.len())];
            bytes[4 * random.usize(..words)..][..4].copy_from_slice(&value.to_be_bytes());
        }
        fs::write(&file, bytes).unwrap();

        let mut tool = Command::new("timeout");
        tool.args(["20", TOOL]);
        match seed % 3 {
            0 => tool.args([
                "overlay",
                "gn1637",
                "--clk=PH5",
                "--dio=PH6",
                "--board",
                &file,
            ]),
            _ => tool.args(["import", &file]),
        };
        let output = tool.output().unwrap();
        if !matches!(output.status.code(), Some(0 | 1)) {
            let said = String::from_utf8_lossy(&output.stderr);
            return Err(format!("seed {seed}: {}\n{said}", output.status));
        }
    }
    Ok(())
}
