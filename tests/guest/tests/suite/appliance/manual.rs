// SPDX-License-Identifier: GPL-2.0

//! The commands in the manual that need a panel, and what the manual says that they do.

use super::{sh, start};
use guest::{
    chips::GN1628,
    eventually,
    panel::Panel,
    read,
    setup::Setup,
    tool::{set_time, Tool},
    wiring::Leds,
};
use manual::block;
use std::fs;

fn panel() -> Panel {
    Setup::new(GN1628).with_lan_icon().bind_quiet()
}

#[test]
fn echo() {
    let panel = panel();
    sh(block("test=echo"));
    panel.shows("12.34");
}

#[test]
fn doctor_and_show() {
    let panel = panel();
    panel.displays("8888", "8888");
    assert!(sh(block("test=doctor")).contains("Nothing is wrong"));
    panel.shows("12.34");
}

#[test]
fn show() {
    let panel = panel();
    let commands = start(block("test=show"));
    ["12.34", "12.  ", "12.34"]
        .iter()
        .for_each(|text| panel.shows(text));
    commands.finish();
    panel.shows("-5.0°");
}

#[test]
fn level() {
    let panel = panel();
    let commands = start(block("test=level"));
    panel.shows("[36][36][36] ");
    commands.finish();
    panel.shows("[36][30]  ");
}

#[test]
fn font() {
    let panel = panel();
    panel.displays("B", "8   ");
    sh(block("test=font"));
    let map = fs::read(panel.path("map_seg7")).unwrap();
    assert_eq!(map[usize::from(b'B')], map[usize::from(b'b')]);
    eventually(true, || panel.text() != "8   ");
}

#[test]
fn clock() {
    let panel = panel();
    set_time("21:05:00");
    let arguments = block("test=clock").strip_prefix("gn16xxctl ").unwrap();
    let _clock = Tool::start(&Vec::from_iter(arguments.split_whitespace()));
    [" 9.05", " 905", " 9.05"]
        .iter()
        .for_each(|text| panel.shows(text));
}

#[test]
fn files() {
    let panel = panel();
    sh(block("test=files"));
    panel.has_duty(2);
    assert!(read(panel.path("lan/trigger")).contains("[heartbeat]"));
    panel.set("lan/trigger", "none");
    let lit = || panel.socket.state().lit();
    eventually(true, || lit().is_superset(&Leds::from([(1, 8), (3, 8)])));
    panel.set("raw", "0");
    panel.shows("23.5°");
}

#[test]
fn alert_and_blink() {
    let panel = panel();
    sh(block("test=alert-file"));
    assert_eq!(panel.get("alert"), "HOT");
    panel.shows("12.34");
    panel.shows("  .34");
    sh(block("test=shape"));
    panel.shows("[49]12 ");
}

#[test]
fn raw() {
    let panel = Setup::bare(GN1628).children("digits {};").bind_quiet();
    assert_eq!(sh(block("test=raw")), "[4x13] 5x12 6x11 7x10\n");
    let on_every_grid = Leds::from_iter((0..7).map(|grid| (grid, 1)));
    eventually(on_every_grid, || panel.socket.state().lit());
}
