// SPDX-License-Identifier: GPL-2.0

//! The overlay for `CHIP=NAME`: a ready one if there is one for that name, and otherwise a new one.

use crate::compile::Source;
use anyhow::{bail, Result};
use panel_dt::{
    chips::{self, Chip},
    ready,
};
use std::fmt::Write;

const KEYS: [&str; 4] = ["KEY_UP", "KEY_DOWN", "KEY_OK", "KEY_BACK"];

/// Returns as many digits as the chip can drive, with dots if it has an eighth segment.
fn digits(chip: &Chip) -> String {
    let exists = |grid: u32, segment: u32| chip.check_leds(&[(grid, segment)]).is_ok();
    let segments: Vec<u32> = (0..16).filter(|&s| exists(3, s)).take(8).collect();

    let mut text = String::new();
    for grid in (0..16).filter(|&grid| segments.iter().all(|&s| exists(grid, s))) {
        let leds: Vec<String> = segments.iter().map(|s| format!("<{grid} {s}>")).collect();
        let (digit, dot) = leds.split_at(7);
        let dot = dot.first().map(|led| format!("dot-segments = {led};"));
        let (digit, dot) = (digit.join(", "), dot.unwrap_or_default());
        writeln!(
            text,
            "digit@{grid:x} {{ reg = <{grid}>; segments = {digit}; {dot} }};"
        )
        .unwrap();
    }
    text
}

fn keymap(chip: &Chip) -> String {
    let columns = (0..).take(10).filter(|&column| chip.has_key(0, column));
    let entry = |(column, name): (u32, &str)| format!("MATRIX_KEY(0, {column}, {name})");
    let entries: Vec<String> = columns.zip(KEYS).map(entry).collect();
    match entries.is_empty() {
        true => String::new(),
        false => format!("linux,keymap = <{}>;", entries.join(" ")),
    }
}

fn made_for(chip: &Chip) -> Source {
    let (compatible, keymap, digits) = (
        chip.compatibles().join("\", \""),
        keymap(chip),
        digits(chip),
    );
    let stb = if chip.has_stb {
        "stb-gpios = <&gpio 22 1>;"
    } else {
        ""
    };
    let text = format!(
        "/dts-v1/; /plugin/;
         #include <dt-bindings/input/input.h>
         &{{/}} {{ display {{
             compatible = \"{compatible}\";
             clk-gpios = <&gpio 17 0>; dio-gpios = <&gpio 27 0>; {stb} {keymap}
             digits {{ #address-cells = <1>; #size-cells = <0>; {digits} }};
         }}; }};"
    );
    let path = chip.name().into();
    Source { path, text }
}

pub fn overlay(name: &str) -> Result<Source> {
    let name = name.to_lowercase();
    let short = |chip: &Chip| chip.name().to_lowercase();
    let mut ready: Vec<String> = ready::names().map(String::from).collect();

    let chip = chips::ALL
        .iter()
        .find(|chip| short(chip) == name || chip.compatible == name);
    let name = chip.map_or(name, short);
    let fits =
        |file: &&String| **file == name || chip.is_some() && file.starts_with(&format!("{name}-"));
    match (
        ready.iter().find(fits).and_then(|name| ready::source(name)),
        chip,
    ) {
        (Some(text), _) => Ok(Source {
            path: name.into(),
            text: text.into(),
        }),
        (None, Some(chip)) => Ok(made_for(chip)),
        (None, None) => {
            ready.extend(chips::ALL.iter().map(short));
            ready.sort();
            ready.dedup();
            bail!(
                "there is no chip or ready overlay {name:?}; CHIP is one of: {}",
                ready.join(" ")
            )
        }
    }
}
