// SPDX-License-Identifier: GPL-2.0

//! Checking a board against the binding, and putting what `dt-validate` says into plain words.

use crate::{
    board::Board,
    compile::{dtc, filter},
    panels::Panel,
};
use anyhow::{ensure, Result};
use panel_dt::binding::{nearest, Kind, LISTS, SUPPLY};
use regex_lite::Regex;
use std::{fs, process::Command};

/// Patterns for the messages of `dt-validate`, and what to say in their place.
const WORDING: [(&str, &str); 11] = [
    (r"^'(.*)' is a required property", "`$1` is missing"),
    (
        r"^(\d+) is greater than the maximum of",
        "$1 is too high; the most is",
    ),
    (
        r"^(\d+) is less than the minimum of",
        "$1 is too low; the least is",
    ),
    (r"^.* is too short$", "it has too few numbers"),
    (r"^.* is too long$", "it has too many numbers"),
    (
        r"^.* is not of type 'boolean'$",
        "it takes no value; write only its name",
    ),
    (
        r"^b'.*' is not of type .*",
        "its value is of the wrong kind",
    ),
    (r"^size is .*", "it must be a number in < and >"),
    (
        r"^'(.*)' is not one of \[(.*)\]$",
        "it cannot be '$1', only $2",
    ),
    (r"^(\d+) was expected", "it must be $1"),
    (
        r"^'anyOf' conditional failed.*",
        "this chip has no standard panel, so it needs `digits` or `leds`",
    ),
];

/// Returns the properties that the binding rules out. `dt-validate` would not say which they are.
fn forbidden(panel: &Panel) -> Vec<String> {
    let Panel { node, chip, bus } = panel;
    let shares_dio = chip.has_stb && bus.as_ref().is_some_and(|bus| bus.has("dio-gpios"));
    let rules = [
        ("stb-gpios", !chip.has_stb, "this chip has no STB pin"),
        (
            "linux,keymap",
            !chip.has_key(0, 1),
            "the driver reads no keys on this chip",
        ),
        ("reg", bus.is_none(), "the panel is not on a gn,led-bus"),
        ("clk-gpios", bus.is_some(), "it belongs on the bus"),
        (SUPPLY, bus.is_some(), "it belongs on the bus"),
        ("dio-gpios", shares_dio, "the chip uses that of the bus"),
    ];
    let broken = rules.iter().filter(|rule| rule.1 && node.has(rule.0));
    let describe = |(name, _, reason): &(&str, bool, &str)| {
        format!("{}: `{name}` is not allowed here: {reason}.", node.name())
    };
    broken.map(describe).collect()
}

/// Returns the names that are not allowed, if `message` is about such names.
fn unknown_names(message: &str) -> Option<Vec<&str>> {
    let list = match message.split_once(" not match any of the regexes") {
        Some((list, _)) => list,
        None => message.split_once(" properties are not allowed (")?.1,
    };
    Some(list.split('\'').skip(1).step_by(2).collect())
}

fn describe_unknown(place: &str, name: &str) -> String {
    let (last, panel) = (place.rsplit('/').next().unwrap_or(place), Kind::Panel);
    let known = match last {
        "digits" => return format!("`{name}` is not allowed here; a digit's name is like digit@0"),
        "leds" => return format!("`{name}` is not allowed here; an icon's name is like led@4,a"),
        _ if last.starts_with("digit@") => Kind::Digit.properties().into(),
        _ if last.starts_with("led@") => Kind::Icon.properties().into(),
        _ => [
            panel.properties(),
            Kind::Bus.properties(),
            Kind::List.properties(),
            &LISTS,
        ]
        .concat(),
    };
    match nearest(name, &known).filter(|meant| *meant != name) {
        Some(meant) => format!("`{name}` is unknown; did you mean `{meant}`?"),
        None => format!("`{name}` is not allowed here"),
    }
}

/// Rewrites a line such as `board.dtb: panel (gn,gn1628): digits:digit@3:reg:0:0: 17 is greater...`.
fn describe(line: &str) -> Vec<String> {
    let pattern = Regex::new(r"board\.dtb: (\S+) \(\S*\): (?:([^\s']+): )?(.*)").unwrap();
    let Some(found) = pattern.captures(line) else {
        return Vec::new();
    };
    let below = found.get(2).into_iter().flat_map(|m| m.as_str().split(':'));
    let names = below.filter(|part| part.parse::<u32>().is_err());
    let place = [&found[1]]
        .into_iter()
        .chain(names)
        .collect::<Vec<_>>()
        .join("/");

    let message = &found[3];
    let reword = |(pattern, words): &(&str, &str)| {
        let pattern = Regex::new(pattern).unwrap();
        let is_match = pattern.is_match(message);
        is_match.then(|| pattern.replace(message, *words).into_owned())
    };
    let reasons = match unknown_names(message) {
        Some(names) => names.iter().map(|n| describe_unknown(&place, n)).collect(),
        None => vec![WORDING.iter().find_map(reword).unwrap_or(message.into())],
    };
    let sentence = |reason: String| format!("{place}: {reason}.").replace("?.", "?");
    reasons.into_iter().map(sentence).collect()
}

pub fn check(board: &Board) -> Result<()> {
    let mut faults: Vec<String> = board.panels.iter().flat_map(forbidden).collect();
    if faults.is_empty() {
        let compiled = dtc(format!("/dts-v1/;{}", board.source()).as_bytes())?;
        let directory = tempfile::tempdir()?;
        let file = directory.path().join("board.dtb");
        fs::write(&file, compiled)?;
        let said = filter(
            Command::new("scripts/validate")
                .args(["-l", "gn,"])
                .arg(file),
            &[],
        )?;
        faults.extend(String::from_utf8_lossy(&said).lines().flat_map(describe));
    }
    // A child of a bus is judged by itself too, and the shorter form of each complaint is enough.
    faults.sort();
    faults.dedup();
    let all = faults.clone();
    faults.retain(|long| !all.iter().any(|short| long.ends_with(&format!("/{short}"))));
    ensure!(
        faults.is_empty(),
        "the overlay does not follow the binding.\n  {}",
        faults.join("\n  ")
    );
    Ok(())
}
