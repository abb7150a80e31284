// SPDX-License-Identifier: GPL-2.0

//! The recipe in Python. The boot has the files of `scripts/unpack-packages interpreters`.

use super::recipes::{appliance, hold, Script};
use guest::{run, watch};
use manual::{block, PAGES};

const PYTHON: &str = "/usr/bin/python3";

#[test]
fn the_counter_counts_presses() {
    let panel = appliance();
    let program = block("test=python-library").to_owned() + block("test=python-counter");
    let script = Script::start(PYTHON, &program);
    panel.shows("   0");
    hold(&panel, (0, 0), 100);
    hold(&panel, (0, 0), 100);
    panel.shows("   2");
    hold(&panel, (0, 1), 100);
    assert_eq!(watch(&panel, 1500), ["[49][49][49][49]", "   0"]);
    assert_eq!(script.said(), "");
}

#[test]
fn each_row_of_the_table_does_what_the_librarys_call_does() {
    let panel = appliance();
    let page = PAGES.iter().find(|page| page.path.ends_with("recipes.md"));
    let rows = page
        .unwrap()
        .text
        .lines()
        .filter(|line| line.starts_with("| `tm."));
    let calls = Vec::from_iter(rows.map(|row| row.split('`').nth(3).unwrap()));
    let shown = [
        "1234",
        "[76]E[38][73]",
        "[76]E[38][38]",
        "  42",
        "09:05",
        "24°[39]",
        "24°[39]",
    ];
    assert_eq!(calls.len(), shown.len());
    for (call, text) in calls.iter().zip(shown) {
        run(
            PYTHON,
            &["-c", &(block("test=python-library").to_owned() + call)],
        );
        panel.shows(text);
    }
    assert_eq!(panel.get("scroll_step_ms"), "250");
    panel.has_duty(4);
}
