// SPDX-License-Identifier: GPL-2.0

//! The demo: tours of the ready overlays and of users' own, and runs on a terminal.

mod own;
mod recording;
mod terminal;

use crate::{
    cases,
    job::{expect, refusal, run, Job, Verdict},
    needs,
};
use std::fs;

const NO_VIOLATION: &str = "no violation";

fn tour(overlay: &str) -> Verdict {
    let output = run(&["scripts/demo", "chip", overlay])?;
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

fn every_chip_gets_a_board() -> Verdict {
    for chip in panel_dt::chips::ALL {
        run(&["/tmp/demo-board", "chip", &chip.name()])?;
    }
    let said = refusal(&["scripts/demo", "chip", "tm9999"])?;
    // The other line is the status.
    match said.lines().count() {
        2 => expect(&said, &["CHIP is one of: aip1618"]),
        _ => Err(said),
    }
}

fn unusual_chips() -> Verdict {
    for (name, texts) in [
        ("TM1637", &["TM1637, mode 6x8", "┃•"][..]),
        ("tm1630", &["TM1630", "[1] KEY_UP", "(KEY_UP), value 1"]),
        ("gn1640", &["GN1640, mode 16x8", "0123456789abcdefg"]),
        ("fd655", &["FD655, mode 5x7"]),
    ] {
        let output = run(&["scripts/demo", "chip", name])?;
        expect(&output, &[texts, &[NO_VIOLATION]].concat())?;
        if output
            .lines()
            .any(|line| line.contains('│') && line.chars().count() >= 80)
        {
            return Err(format!("{output}\nthe picture is too wide"));
        }
    }
    Ok(())
}

/// The demo refuses a faulty overlay before it needs a kernel.
fn without_a_boot(name: &str, test: impl FnOnce() -> Verdict + Send + 'static) -> Job {
    Job::single(name, test).needing(needs::DEMO_BOARD)
}

fn with_a_boot(name: &str, test: impl FnOnce() -> Verdict + Send + 'static) -> Job {
    without_a_boot(name, test).needing("build-image debian")
}

pub fn jobs() -> Vec<Job> {
    vec![
        with_a_boot("demo: on a terminal", terminal::keys_and_shell),
        with_a_boot("demo: the user's own files", terminal::own_files)
            .needing("unpack-packages interpreters"),
        with_a_boot("demo: an Allwinner box", own::allwinner_box),
        with_a_boot("demo: a released compatible", own::released_compatible),
        without_a_boot("demo: every chip gets a board", every_chip_gets_a_board),
        without_a_boot("demo: refuses what does not compile", own::syntax_errors),
        without_a_boot("demo: refuses what breaks the binding", own::schema_errors),
    ]
}

/// The rest of the demo's tests. Each boots Debian's kernel at least once.
pub fn tours() -> Vec<Job> {
    let mut jobs = cases::of("tours");
    jobs.extend([
        with_a_boot("tours: the manual's overlays", own::in_the_manual),
        with_a_boot("tours: a bus on a terminal", terminal::bus),
        with_a_boot("tours: unusual chips", unusual_chips),
        with_a_boot("tours: a Raspberry Pi's expander", own::expander),
        with_a_boot("tours: a board without labels", own::without_labels),
        with_a_boot("tours: reports the driver's refusal", own::refusals),
    ]);
    let tour_of = |name| with_a_boot(&format!("tours: {name}"), move || tour(name));
    jobs.extend(panel_dt::ready::names().map(tour_of));
    jobs
}

pub fn recording() -> Vec<Job> {
    vec![with_a_boot("recording of the demo", recording::make)]
}
