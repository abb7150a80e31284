// SPDX-License-Identifier: GPL-2.0

//! `Documentation/recipes.md`. The recipe in Python has a module of its own.

use super::{serve, sh, shaped, start, watch, Modules};
use guest::{
    busybox, chips::GN1628, eventually, panel::Panel, read, setup::Setup, sleep_ms, tool::set_time,
    write,
};
use manual::block;
use std::{
    fs::{self, File},
    os::unix::process::CommandExt,
    process::{Child, Command},
};

const UP: (u32, u32) = (0, 0);
const DOWN: (u32, u32) = (0, 1);
const OK: (u32, u32) = (1, 0);
const BACK: (u32, u32) = (1, 1);

/// The panel of the demo, with `autorepeat`.
pub fn appliance() -> Panel {
    let setup = Setup::new(GN1628).wired(guest::wiring::Wiring::shaped(".;.."));
    let keys = [(UP, 103), (DOWN, 108), (OK, 352), (BACK, 158)];
    setup.keymap(&keys).with("autorepeat;").bind_quiet()
}

pub fn hold(panel: &Panel, key: (u32, u32), ms: u64) {
    panel.press(key);
    sleep_ms(ms);
    panel.release(key);
    sleep_ms(100);
}

/// A block of the manual that runs until it is dropped, with all that it has started.
pub struct Script(Child);

impl Script {
    pub fn start(interpreter: &str, text: &str) -> Self {
        fs::write("/tmp/script", text).unwrap();
        let output = File::create("/tmp/said").unwrap();
        let mut command = Command::new(interpreter);
        command.arg("/tmp/script").process_group(0);
        command.stderr(output.try_clone().unwrap()).stdout(output);
        Self(command.spawn().unwrap())
    }

    pub fn said(&self) -> String {
        read("/tmp/said")
    }
}

impl Drop for Script {
    fn drop(&mut self) {
        println!("The script said: {}", self.said());
        if self.0.try_wait().unwrap().is_none() {
            busybox(&format!("kill -KILL -{}", self.0.id()));
        }
        self.0.wait().unwrap();
    }
}

#[test]
fn a_thermometer() {
    let (panel, _battery) = (shaped("...."), Modules::load(&["test_power"]));
    let service = serve(&block("test=thermometer-page").replace("cpu-thermal", "test_battery"));
    panel.shows(" 3°[39]");
    drop(service);

    let thermometer = start(block("test=thermometer-script"));
    panel.shows(" 2.6°");
    write("/sys/class/thermal/thermal_zone0/emul_temp", "-5300");
    panel.shows("-5.3°");
    thermometer.kill();
}

#[test]
fn a_volume_bar() {
    let panel = shaped("....");
    set_time("12:34:00");
    let _service = serve("[[page]]\nclock = '%H:%M'\nblink = true");
    panel.shows("12.34");
    let volume = start(block("test=volume"));
    panel.shows("[36][36]  ");
    assert_eq!(watch(&panel, 800), ["[36][36]  "]);
    volume.finish();
    panel.shows("12.34");
}

#[test]
fn an_alert_over_the_clock() {
    let panel = shaped("-:--");
    set_time("12:34:00");
    let _service = serve("");
    panel.shows("12:34");
    let alerts = start(block("test=alert"));
    eventually("door", || panel.get("alert"));
    let shows_the_end = |_| {
        sleep_ms(100);
        panel.get("alert").starts_with("done")
    };
    assert!((0..200).any(shows_the_end));
    alerts.finish();
    panel.shows("12:34");
}

#[test]
fn an_icon_that_blinks() {
    let panel = Setup::new(GN1628).with_lan_icon().bind();
    let [blink, stop] = ["test=blink-icon", "test=stop-icon"].map(block);
    sh(blink);
    ["     +lan", "    ", "     +lan"]
        .iter()
        .for_each(|text| panel.shows(text));

    panel.set("lan/trigger", "none");
    assert_eq!(panel.get("lan/brightness"), "0");
    sh(&format!("{blink}{stop}"));
    assert_eq!(watch(&panel, 3000), ["     +lan"]);
}

#[test]
fn a_key_that_runs_a_command() {
    let panel = appliance();
    let script = Script::start("sh", block("test=key-script"));
    sleep_ms(500);
    for (key, ms) in [(OK, 2300), (UP, 100), (OK, 1500)] {
        hold(&panel, key, ms);
    }
    assert_eq!(script.said(), "long press\nup\nshort press");
}

#[test]
fn an_ovens_timer() {
    let panel = appliance();
    let script = Script::start("sh", block("test=oven"));
    panel.shows(" 5  ");
    assert_eq!(watch(&panel, 1200), [" 5  ", "    ", " 5  "]);
    let minutes = || panel.get("message").trim().parse::<u32>().unwrap();
    hold(&panel, UP, 700);
    assert!(minutes() > 10);
    while minutes() > 2 {
        hold(&panel, DOWN, 100);
    }

    hold(&panel, OK, 100);
    panel.shows(" 2 [1]");
    let spinner = ["[1]", "[2]", "[4]", "[8]", "[.]", "[20]", "[1]"];
    assert_eq!(
        watch(&panel, 2000)[..7],
        spinner.map(|shape| format!(" 2 {shape}"))
    );
    hold(&panel, BACK, 500);
    hold(&panel, UP, 100);
    assert!(panel.text().starts_with(" 2 ["));
    hold(&panel, BACK, 1200);
    assert_eq!(
        watch(&panel, 1200)
            .concat()
            .replace(' ', "")
            .trim_matches('2'),
        ""
    );

    hold(&panel, DOWN, 100);
    hold(&panel, OK, 100);
    sleep_ms(58_000);
    assert!(panel.text().starts_with(" 1 "));
    eventually("End", || panel.get("alert"));
    hold(&panel, BACK, 1200);
    panel.shows(" 1  ");
    assert_eq!(script.said(), "");
}

#[test]
fn a_music_player() {
    let panel = appliance();
    let tell = |file: &str, value: &str| fs::write(format!("/tmp/mpc-{file}"), value).unwrap();
    tell("events", "");
    tell("time", "0:07");
    let script = Script::start("sh", block("test=player"));
    panel.shows(" 0:07");

    tell("title", "-1234567");
    sh("echo player >> /tmp/mpc-events");
    panel.shows("-123");
    tell("title", "88887777");
    sh("echo player >> /tmp/mpc-events");
    panel.shows("8888");
    sh("echo mixer >> /tmp/mpc-events");
    panel.shows("[36][36]  ");
    tell("time", "12:34");
    panel.shows("7777");
    assert_eq!(watch(&panel, 6000).last().unwrap(), "12:34");
    assert_eq!(script.said(), "");
}
