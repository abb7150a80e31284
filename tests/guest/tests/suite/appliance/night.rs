// SPDX-License-Identifier: GPL-2.0

use super::{serve, shaped, CONFIG};
use guest::{
    eventually,
    panel::Panel,
    sleep_ms,
    tool::{set_time, Tool},
};
use std::{fs, process::Command};

fn night(from: &str, to: &str) -> String {
    format!("[night]\nfrom = '{from}'\nto = '{to}'\nbrightness = 1")
}

#[track_caller]
fn has_level_at(panel: &Panel, time: &str, level: &str) {
    set_time(time);
    sleep_ms(3000);
    assert_eq!(panel.get("brightness"), level, "at {time}");
}

#[test]
fn it_dims_across_midnight_and_when_the_time_is_set() {
    let panel = shaped("-:--");
    panel.set("brightness", "5");
    set_time("12:00:00");
    let service = serve(&night("22:00", "7:00"));
    for (time, level) in [
        ("21:59:50", "5"),
        ("21:59:58", "1"),
        ("23:59:58", "1"),
        ("06:59:50", "1"),
        ("06:59:58", "5"),
        ("03:00:00", "1"),
    ] {
        has_level_at(&panel, time, level);
    }
    panel.has_duty(1);
    drop(service);
    assert_eq!(panel.get("brightness"), "5");

    let _service = serve(&night("01:00", "05:00"));
    for (time, level) in [("00:30:00", "5"), ("00:59:58", "1"), ("23:00:00", "5")] {
        has_level_at(&panel, time, level);
    }
}

#[test]
fn it_follows_summer_time() {
    let panel = shaped("-:--");
    fs::write(CONFIG, night("22:00", "02:30")).unwrap();
    set_time("2027-03-28 00:59:50");
    let mut command = Command::new("gn16xxctl");
    let _service = Tool::spawn(
        command
            .args(["run", CONFIG])
            .env("TZ", "CET-1CEST,M3.5.0,M10.5.0/3"),
    );
    panel.shows("01:59");
    panel.has_duty(1);
    panel.shows("03:00");
    panel.has_duty(14);
}

#[test]
fn what_the_user_sets_stays() {
    let panel = shaped("-:--");
    set_time("23:00:00");
    let _service = serve(&night("22:00", "07:00"));
    panel.has_duty(1);
    panel.set("brightness", "3");
    has_level_at(&panel, "23:30:00", "3");
    has_level_at(&panel, "08:00:00", "3");
    panel.set("brightness", "0");
    has_level_at(&panel, "23:00:00", "0");
    has_level_at(&panel, "08:00:00", "0");
    panel.set("brightness", "1");
    has_level_at(&panel, "23:00:00", "1");
    has_level_at(&panel, "08:00:00", "1");
}

#[test]
fn a_service_that_was_killed_at_night_is_followed_by_the_days_level() {
    let dark = night("22:00", "07:00").replace("= 1", "= 0");
    for (restart, config) in [("23:30:00", &*dark), ("09:00:00", &dark), ("23:30:00", "")] {
        let panel = shaped("-:--");
        panel.set("brightness", "5");
        set_time("23:00:00");
        let killed = serve(&dark);
        eventually("0", || panel.get("brightness"));
        killed.kill();
        set_time(restart);
        let _service = serve(config);
        sleep_ms(1000);
        has_level_at(&panel, "09:00:00", "5");
    }
}

#[test]
fn a_panel_that_the_user_has_switched_off_stays_off() {
    let (panel, dark) = (
        shaped("-:--"),
        night("22:00", "07:00").replace("= 1", "= 0"),
    );
    set_time("23:00:00");
    let killed = serve(&dark);
    eventually("0", || panel.get("brightness"));
    killed.kill();

    // What was remembered does not count for a panel that has been reset.
    panel.unbind();
    panel.rebind();
    panel.set("brightness", "0");
    let service = serve(&dark);
    sleep_ms(1000);
    drop(service);
    assert_eq!(panel.get("brightness"), "0");
    let _service = serve(&dark);
    sleep_ms(1000);
    has_level_at(&panel, "08:00:00", "0");
}
