// SPDX-License-Identifier: GPL-2.0

use super::fails;
use guest::{
    chips::GS1629B,
    eventually,
    panel::Panel,
    setup::Setup,
    sleep_ms,
    tool::{set_time, Tool},
    wiring::Wiring,
};
use std::{os::unix::process::CommandExt, process::Command};

fn start(options: &[&str], zone: &str) -> Tool {
    Tool::spawn(
        Command::new("gn16xxctl")
            .arg("clock")
            .args(options)
            .env("TZ", zone),
    )
}

fn shaped(shape: &str) -> Panel {
    Setup::new(GS1629B)
        .wired(Wiring::shaped(shape))
        .bind_quiet()
}

#[test]
fn twelve_hours_in_local_time() {
    let panel = shaped("-:--");
    let _clock = start(&["--12h"], "EST5");
    for (utc, text) in [
        ("05:10:00", "12:10"),
        ("18:05:00", " 1:05"),
        ("17:00:00", "12:00"),
    ] {
        set_time(utc);
        panel.shows(text);
    }
}

#[test]
fn the_colon_blinks_and_the_digits_stay_put() {
    for (shape, on, off) in [
        ("-:--", "12:34", "1234"),
        ("....", "12.34", "1234"),
        ("..:...", " 12:34 ", " 1234 "),
        ("-----", "12-34", "12 34"),
        ("----", "1234", "1234"),
    ] {
        let panel = shaped(shape);
        set_time("12:34:00");
        let _clock = start(&["--blink"], "UTC0");
        for text in [on, off, on, off] {
            panel.shows(text);
        }
    }
}

#[test]
fn a_user_who_may_not_write_is_told_so() {
    let _panel = shaped("-:--");
    let mut clock = Tool::spawn(Command::new("gn16xxctl").arg("clock").uid(901).gid(901));
    eventually(false, || clock.is_running());
    assert!(clock.log().concat().contains("Permission denied"));
    assert_eq!(clock.wait().code(), Some(1));
}

#[test]
fn too_few_digits_are_refused() {
    let _panel = shaped("...");
    fails(&["clock"], &["needs four digits, and display has 3"]);
}

/// This also runs on kernels that send no events and have no file locks.
#[test]
fn the_service_finds_a_late_panel() {
    set_time("12:34:00");
    let _service = Tool::start(&["run"]);
    sleep_ms(1000);
    shaped("-:--").shows("12:34");
}
