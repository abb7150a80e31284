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
    time::Duration,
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

/// Presses the first key that has this name, or is shown with this letter, for so many seconds.
fn tap(name: &str, seconds: &str) -> Option<()> {
    let time = Duration::try_from_secs_f32(seconds.parse().ok()?).ok()?;
    let find = |exhibit: &Exhibit| {
        let has_name = |(_, code): &&(_, u16)| format!("{:?}", evdev::KeyCode(*code)) == name;
        let named = exhibit.keys.iter().find(has_name).map(|entry| entry.0);
        named.or_else(|| exhibit.key(name.parse().ok()?))
    };
    let exhibits = Exhibit::all()?;
    let (exhibit, key) = exhibits.iter().find_map(|e| Some((e, find(e)?)))?;
    Keypad::of(exhibit).tap(key, time);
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
        ["press", key] if tap(key, "0").is_some() => {}
        ["press", key, seconds] if tap(key, seconds).is_some() => {}
        _ => {
            eprintln!(
                "usage: demo press KEY [SECONDS], where KEY is a name, letter or digit shown under the panel"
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
