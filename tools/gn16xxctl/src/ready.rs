// SPDX-License-Identifier: GPL-2.0

//! `gn16xxctl overlay`: one of the ready overlays, on the user's pins.
//!
//! The sources in `dt-bindings/overlays` are built into the program. They need the C preprocessor
//! and the kernel's headers, which a board may lack, so their few macros are expanded here.

use crate::{
    board::{Board, Pin},
    overlay::{self, Key, PanelName},
};
use anyhow::{bail, ensure, Context, Result};
use clap::builder::PossibleValuesParser;
use regex_lite::{Captures, Regex};

macro_rules! sources {
    ($($name:literal),* $(,)?) => {
        [$(($name, include_str!(concat!("../../../dt-bindings/overlays/", $name, ".dtso")))),*]
    };
}

const SOURCES: &[(&str, &str)] = &sources![
    "fd628-tv-box",
    "fd628-tv-box-common-anode",
    "fd6551-tv-box",
    "fw1628a",
    "gn1620",
    "gn1628",
    "gn1637",
    "gs1629b",
    "tm1637-clock",
    "tm1637-decimal",
    "tm1637-six-digits",
    "tm1637-six-digits-buttons",
    "tm1638-led-and-key",
    "tm1638-qyf",
    "tm1638-qyf-v1",
    "tm1650",
];

#[derive(clap::Args)]
pub struct Request {
    /// The panel
    #[arg(value_parser = PossibleValuesParser::new(SOURCES.iter().map(|(name, _)| name)))]
    name: String,
    /// The pin of CLK, such as GPIO17, PH6, GPIOX_3, GPIO2_C3 or gpio_ao:4
    #[arg(long, value_name = "PIN")]
    clk: String,
    /// The pin of DIO
    #[arg(long, value_name = "PIN")]
    dio: String,
    /// The pin of STB, if the chip has one
    #[arg(long, value_name = "PIN")]
    stb: Option<String>,
    /// The panel's name in /sys/class/leds. Each panel needs its own.
    #[arg(long, value_name = "NAME", default_value_t)]
    label: PanelName,
}

/// Replaces each match of `pattern` in `text` with what `replacement` makes of it.
fn rewrite(
    text: &str,
    pattern: &str,
    replacement: impl Fn(&Captures<'_>) -> Result<String>,
) -> Result<String> {
    let (mut result, mut done) = (String::new(), 0);
    for captures in Regex::new(pattern)?.captures_iter(text) {
        let whole = captures.get(0).context("a match has no text")?;
        result += &text[done..whole.start()];
        result += &replacement(&captures)?;
        done = whole.end();
    }
    Ok(result + &text[done..])
}

fn gpio_flags(name: &str) -> Result<u32> {
    Ok(match name {
        "GPIO_ACTIVE_HIGH" => overlay::GPIO_ACTIVE_HIGH,
        "GPIO_ACTIVE_LOW" => overlay::GPIO_ACTIVE_LOW,
        "GPIO_OPEN_DRAIN" => overlay::GPIO_OPEN_DRAIN,
        _ => bail!("{name} is not a known flag"),
    })
}

/// Returns the value of a macro. `arguments` is what stands between its parentheses.
fn expand(name: &str, arguments: &str) -> Result<String> {
    let list = |count: u32, led: &dyn Fn(u32) -> String| -> String {
        (0..count).map(led).collect::<Vec<_>>().join(", ")
    };
    if let Some(function) = name.strip_prefix("LED_FUNCTION_") {
        return Ok(format!("\"{}\"", function.to_lowercase()));
    }
    Ok(
        match (name, &arguments.split(", ").collect::<Vec<_>>()[..]) {
            ("GN16XX_ON_GRID", [grid]) => list(7, &|segment| format!("<{grid} {segment}>")),
            ("GN16XX_ON_GRID_14", [grid]) => list(14, &|segment| format!("<{grid} {segment}>")),
            ("GN16XX_ON_SEG", [segment]) => list(7, &|grid| format!("<{grid} {segment}>")),
            ("MATRIX_KEY", [row, column, code]) => Key {
                row: row.parse()?,
                column: column.parse()?,
                code: code.parse().ok().context("a key's name is not known")?,
            }
            .to_string(),
            _ => bail!("{name}({arguments}) is not a known macro"),
        },
    )
}

/// Returns each pin with the name of its property.
fn pins(request: &Request, has_stb: bool, board: &Board) -> Result<Vec<(&'static str, Pin)>> {
    let name = &request.name;
    match (has_stb, &request.stb) {
        (true, None) => bail!("{name} has three wires; give the pin of STB with --stb"),
        (false, Some(_)) => bail!("{name} has two wires; leave out --stb"),
        _ => {}
    }

    let mut pins: Vec<(&str, Pin)> = Vec::new();
    for (property, option, text) in [
        ("clk-gpios", "--clk", Some(&request.clk)),
        ("dio-gpios", "--dio", Some(&request.dio)),
        ("stb-gpios", "--stb", request.stb.as_ref()),
    ] {
        let Some(text) = text else { continue };
        let given = format!("{option} {text:.40?}");
        let pin = board.pin(text).context(given.clone())?;
        ensure!(
            pins.iter().all(|(_, other)| *other != pin),
            "{given}: this pin is given twice"
        );
        pins.push((property, pin));
    }
    Ok(pins)
}

pub fn run(request: &Request, board: &Board) -> Result<String> {
    let found = SOURCES.iter().find(|(name, _)| *name == request.name);
    let (_, source) = found.context("there is no such overlay")?;
    let pins = pins(request, source.contains("stb-gpios"), board)?;
    let (node, label) = (request.label.node_name(), &request.label);

    let unwanted = r"(#include .*\n)+\n| \*\n \* Change &gpio .*\n";
    let mut text = rewrite(source, unwanted, |_| Ok(String::new()))?;
    let macros = r"\b((?:GN16XX|LED_FUNCTION|MATRIX)_\w+)(?:\((.*?)\))?";
    text = rewrite(&text, macros, |found| {
        expand(&found[1], found.get(2).map_or("", |inside| inside.as_str()))
    })?;

    // The user's words go in last, so that none of them is taken for a macro.
    for (property, pin) in &pins {
        let line = format!(r"{property} = <&gpio \d+ (\w+)>;");
        text = rewrite(&text, &line, |found| {
            let value = pin.with_flags(gpio_flags(&found[1])?)?;
            Ok(format!("{property} = {value};\t/* {} */", &found[1]))
        })?;
    }
    text = rewrite(&text, r"\tdisplay \{\n(.*\n)", |found| {
        let compatible = &found[1];
        Ok(format!(
            "\t{node} {{\n{compatible}\t\tlabel = \"{label}\";\n"
        ))
    })?;

    for path in board.make_room(label, &pins, &[]) {
        text += &path.disabling();
    }
    Ok(text)
}
