// SPDX-License-Identifier: GPL-2.0

//! The guest's side of `make demo`.

mod exhibit;
mod keypad;
mod live;
mod picture;
mod tour;

use emulator::log;
use exhibit::Exhibit;
use keypad::Keypad;
use std::{
    env,
    process::{Command, ExitCode},
};

/// Returns the panels if all of them work. Otherwise it says what is wrong.
fn check() -> Option<Vec<Exhibit>> {
    let exhibits = Exhibit::all();
    let is_dark = |exhibit: &Exhibit| !exhibit.obeys();
    let Some(exhibits) = exhibits.filter(|all| !all.iter().any(is_dark)) else {
        println!("error: the panel does not work with this overlay. `gn16xxctl doctor` says:");
        let mut doctor = Command::new("gn16xxctl");
        if doctor.arg("doctor").status().unwrap().success() {
            println!("The chip understood nothing. Check the flags of its pins.");
        }
        return None;
    };
    let warnings = log::take();
    for warning in &warnings {
        println!("error: the kernel warns: {warning}");
    }
    warnings.is_empty().then_some(exhibits)
}

/// Presses and releases the first key that is shown with `letter`, if there is one.
fn tap(letter: &str) -> Option<()> {
    let (exhibits, letter) = (Exhibit::all()?, letter.parse().ok()?);
    let exhibit = exhibits.iter().find(|e| e.key(letter).is_some())?;
    Keypad::of(exhibit).tap(letter);
    Some(())
}

fn run(arguments: &[&str]) -> Option<()> {
    match *arguments {
        ["plug"] => exhibit::plug(),
        ["check"] => {
            let exhibits = check()?;
            let rows = exhibits.iter().map(live::rows_needed).max()?;
            println!("rows: {rows}");
        }
        ["tour"] => check()?.iter().for_each(tour::take),
        ["show"] => Exhibit::all()?.iter().for_each(tour::show),
        ["directory"] => println!("{}", Exhibit::all()?.first()?.panel.path("").display()),
        ["live", rows] => live::run(&Exhibit::all()?, rows.parse().ok()?),
        ["press", letter] if tap(letter).is_some() => {}
        _ => {
            eprintln!(
                "usage: demo press KEY, where KEY is a letter or digit shown under the panel"
            );
            return None;
        }
    }
    Some(())
}

fn main() -> ExitCode {
    let arguments: Vec<String> = env::args().skip(1).collect();
    match run(&arguments.iter().map(String::as_str).collect::<Vec<_>>()) {
        Some(()) => ExitCode::SUCCESS,
        None => ExitCode::FAILURE,
    }
}
