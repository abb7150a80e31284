// SPDX-License-Identifier: GPL-2.0

//! `gn16xxctl`, on the real driver.

mod boxes;
mod clock;
mod doctor;
mod import;
mod map;
mod overlay;
mod trees;

use guest::{chips::GN1628, run, setup::Setup};
use std::process::Command;

/// The name of the node that `overlay` and `import` add.
const NEW_NODE: &str = "gn16xx-display";

/// Runs the tool, and returns its standard output, or all that it said if it failed.
pub fn ctl(arguments: &[&str]) -> Result<String, String> {
    let output = Command::new("gn16xxctl").args(arguments).output().unwrap();
    let [out, error] = [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
    match output.status.code() {
        Some(0) => Ok(out),
        Some(1) => Err(out + &error),
        status => panic!("{status:?}: {error}"),
    }
}

/// Asserts that the tool fails, and says each of `texts`.
#[track_caller]
pub fn fails(arguments: &[&str], texts: &[&str]) {
    let said = ctl(arguments).unwrap_err();
    assert!(
        texts.iter().all(|text| said.contains(text)),
        "expected {texts:?} in: {said}"
    );
}

#[test]
fn help_man_page_and_completions_cover_every_command() {
    for arguments in [
        &["--help"][..],
        &["man"],
        &["completions", "bash"],
        &["completions", "zsh"],
    ] {
        let text = run("gn16xxctl", arguments);
        assert!(
            ["doctor", "overlay", "map", "import", "show", "level", "font", "run", "clock"]
                .iter()
                .all(|command| text.contains(command)),
            "{text}"
        );
    }
    assert!(run("gn16xxctl", &["man"]).contains("Blink the colon"));
}

#[test]
fn a_panel_must_be_there_and_be_the_only_one_or_be_named() {
    fails(&["clock"], &["there is no panel", "doctor"]);
    let _first = Setup::new(GN1628).bind();
    let _second = Setup::new(GN1628).at(1).bind();
    fails(&["map"], &["--panel: display, display1"]);
    fails(
        &["clock", "--panel", "other"],
        &["no panel other, only display, display1"],
    );
}
