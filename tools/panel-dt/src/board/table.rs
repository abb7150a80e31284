// SPDX-License-Identifier: GPL-2.0

//! What `pins.txt` says about the pins of Allwinner's and Amlogic's processors.

use crate::tree::Node;
use std::{ops::RangeInclusive, str::Split};

/// Returns the first word of each line, and the others.
fn rows() -> impl Iterator<Item = (&'static str, Split<'static, char>)> {
    let lines = include_str!("pins.txt").lines();
    lines.filter_map(|line| {
        line.split_once(' ')
            .map(|(key, rest)| (key, rest.split(' ')))
    })
}

/// Returns the letter and the pins of each bank of an Allwinner controller, if it is in the table.
pub fn allwinner_banks(controller: &Node) -> Option<Vec<(u8, RangeInclusive<u32>)>> {
    let names = controller.strings("compatible");
    let row_of = |name: &String| rows().find(|(key, _)| key == name);
    let bank = |word: &str| {
        let (first, last) = word.get(2..)?.split_once('-')?;
        Some((word.as_bytes()[1], first.parse().ok()?..=last.parse().ok()?))
    };
    names.iter().find_map(row_of)?.1.map(bank).collect()
}

/// Returns each pin of an Amlogic pin controller's processor, with the groups that have it.
pub fn amlogic_groups(pin_controller: &Node) -> Vec<(&'static str, Vec<&'static str>)> {
    let names = pin_controller.strings("compatible");
    let is_own = |soc: &str| {
        let prefix = format!("amlogic,{soc}-");
        names.iter().any(|name| name.starts_with(&prefix))
    };
    let rows = rows().filter(|(soc, _)| is_own(soc));
    rows.filter_map(|(_, mut words)| Some((words.next()?, words.collect())))
        .collect()
}
