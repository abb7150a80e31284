// SPDX-License-Identifier: GPL-2.0

//! The demo: tours of the ready overlays and of users' own, and runs on a terminal.

mod own;
mod recording;
mod terminal;

use crate::job::{expect, is_refused, sh, Job, Verdict};
pub use own::command as for_overlay;
use std::fs;

const NO_VIOLATION: &str = "no violation";

fn tour(overlay: &str) -> Verdict {
    let output = sh(&format!("scripts/demo chip {overlay}"))?;
    let [brightest, second] = match overlay {
        "tm1650" => ["duty 16/16", "duty 4/16"],
        _ => ["duty 14/16", "duty 2/16"],
    };
    expect(
        &output,
        &["echo 12:34", brightest, "━━━", second, NO_VIOLATION],
    )?;

    let source =
        fs::read_to_string(format!("dt-bindings/overlays/{overlay}.dtso")).unwrap_or_default();
    if source.contains("linux,keymap") {
        expect(
            &output,
            &["[1] KEY_", "(EV_KEY)", "value 1", "(EV_KEY)", "value 0"],
        )?;
    }
    if source.contains("led@") {
        expect(&output, &["○", "●"])?;
    }
    Ok(())
}

/// Every chip gets a board, and those that are unusual in some way are booted.
fn any_chip() -> Verdict {
    let binding = "Documentation/devicetree/bindings/auxdisplay/gn,gn1628.yaml";
    sh(&format!(
        r"for name in $(sed -nE '/^  reg:/q; s/^ +- (const: )?\w+,(\w+)$/\2/p' {binding} | sort -u); do
              /tmp/demo-board chip $name >/dev/null; echo chip
          done | grep -c chip | grep -x 41"
    ))?;
    for (name, texts) in [
        ("TM1637", &["TM1637, mode 6x8", "┃•"][..]),
        ("tm1630", &["TM1630", "[1] KEY_UP", "(KEY_UP), value 1"]),
        ("gn1640", &["GN1640, mode 16x8", "0123456789abcdefg"]),
        ("fd655", &["FD655, mode 5x7"]),
    ] {
        let output = sh(&format!("scripts/demo chip {name}"))?;
        expect(&output, &[texts, &[NO_VIOLATION]].concat())?;
        if output
            .lines()
            .any(|line| line.contains('│') && line.chars().count() >= 80)
        {
            return Err(format!("{output}\nthe picture is too wide"));
        }
    }
    is_refused(
        "scripts/demo chip tm9999 || { echo; false; }",
        "CHIP is one of: aip1618",
    )
}

pub fn recording() -> Vec<Job> {
    vec![Job::single("recording of the demo", recording::make)]
}

pub fn jobs() -> Vec<Job> {
    let files = fs::read_dir("dt-bindings/overlays")
        .into_iter()
        .flatten()
        .flatten();
    let mut names: Vec<String> = files
        .filter_map(|file| Some(file.path().file_stem()?.to_str()?.into()))
        .collect();
    names.sort();
    let tours = names
        .into_iter()
        .map(|name| Job::single(format!("demo {name}"), move || tour(&name)));

    type Test = fn() -> Verdict;
    let tests: [(&str, Test); 9] = [
        ("on a terminal", terminal::keys_and_shell),
        ("of a bus on a terminal", terminal::bus),
        ("of any chip", any_chip),
        ("of an Allwinner box", own::allwinner_box),
        ("of a Raspberry Pi's expander", own::expander),
        ("of a board without labels", own::without_labels),
        ("refuses what does not compile", own::syntax_errors),
        ("refuses what breaks the binding", own::schema_errors),
        ("reports the driver's refusal", own::refusals),
    ];
    let job = |(name, test)| Job::single(format!("demo {name}"), test);
    tests.map(job).into_iter().chain(tours).collect()
}
