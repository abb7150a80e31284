// SPDX-License-Identifier: GPL-2.0

use crate::{agrees, originals, read};
use panel_dt::{
    chips::{self, Chip},
    ready,
};
use std::collections::BTreeSet;

/// Returns the cells of each row of the table in `chips.md` whose heading starts like this.
fn table(heading: &str) -> Vec<Vec<String>> {
    let text = read("Documentation/chips.md").replace('`', "");
    let lines = text
        .lines()
        .skip_while(|line| !line.starts_with(heading))
        .skip(2);
    let cells = |line: &str| {
        line.trim_matches('|')
            .split('|')
            .map(|cell| cell.trim().into())
            .collect()
    };
    lines
        .take_while(|line| line.starts_with('|'))
        .map(cells)
        .collect()
}

/// Returns the SEG pins in the manual's form, such as "1-8, 13, 14".
fn pins(mask: u16) -> String {
    let pins = Vec::from_iter((1..=16).filter(|pin| mask >> (pin - 1) & 1 != 0));
    let describe = |run: &[u32]| match run {
        [first, _, .., last] => vec![format!("{first}-{last}")],
        _ => run.iter().map(u32::to_string).collect(),
    };
    Vec::from_iter(pins.chunk_by(|a, b| a + 1 == *b).flat_map(describe)).join(", ")
}

fn row(chip: &Chip) -> String {
    let modes = chip
        .modes
        .iter()
        .map(|(grids, mask)| format!("{grids}x{}", mask.count_ones()));
    let keys = match (chip.keys, chip.first_key_column) {
        ((0, _), _) => "none".into(),
        ((rows, columns), 0) => format!("{rows} by {columns}"),
        ((rows, columns), first) => format!("{rows} by {}, from column {first}", columns - first),
    };
    let wires = (2 + u8::from(chip.has_stb)).to_string();
    let modes = Vec::from_iter(modes).join(" ");
    [
        chip.name(),
        chip.compatible.into(),
        wires,
        modes,
        pins(chip.modes[0].1),
        keys,
    ]
    .join(" | ")
}

#[test]
fn chips_md_has_the_right_row_for_each_chip() {
    let rows = table("| Chip | compatible").into_iter();
    let found: BTreeSet<String> = rows
        .map(|row| row.join(" | ").replace("not supported", "none"))
        .collect();
    let expected: BTreeSet<String> = originals().map(row).collect();
    agrees("chips.md", found, expected);
}

#[test]
fn chips_md_has_each_clone() {
    let rows = table("| Original |");
    let found = rows
        .iter()
        .flat_map(|row| row[1].split(", ").map(|clone| (clone, &*row[0])));
    let expected = chips::ALL
        .iter()
        .filter_map(|chip| Some((chip.compatible, chip.original?)));
    agrees("chips.md", BTreeSet::from_iter(found), expected.collect());
}

#[test]
fn chips_md_has_each_ready_overlay() {
    let rows = table("| Name | Module");
    let found = rows
        .iter()
        .flat_map(|row| row[0].split(", ").map(|name| (name, row[2] == "Yes")));
    let expected =
        ready::names().map(|name| (name, ready::source(name).unwrap().contains("stb-gpios")));
    agrees("chips.md", BTreeSet::from_iter(found), expected.collect());
}
