// SPDX-License-Identifier: GPL-2.0

//! `gn16xxctl`, on the real driver.

mod boxes;
mod clock;
mod doctor;
mod import;
mod map;
mod overlay;
mod trees;

use guest::{chips::GN1628, setup::Setup};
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

#[test]
fn no_command_panics_on_a_full_or_closed_output() {
    let _panel = Setup::new(GN1628).with("oops;").bind();
    for command in ["doctor", "map"] {
        let (reader, closed) = nix::unistd::pipe().unwrap();
        drop(reader);
        let full = std::fs::File::create("/dev/full").unwrap();
        for output in [closed, full.into()] {
            let mut tool = Command::new("gn16xxctl");
            tool.arg(command);
            tool.stdout(output.try_clone().unwrap()).stderr(output);
            let status = tool.status().unwrap();
            assert!(matches!(status.code(), Some(0..=2)), "{command}: {status}");
        }
    }
}
