// SPDX-License-Identifier: GPL-2.0

//! The recipe for keys needs triggerhappy, so it is in `tests/guest/tests/debian.rs`.

use super::{serve, sh, shaped, start, Modules};
use guest::{eventually, sleep_ms, tool::set_time, write};
use manual::block;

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
    assert_eq!(super::watch(&panel, 800), ["[36][36]  "]);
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
    eventually("door", || panel.get("message"));
    let shows_the_end = |_| {
        sleep_ms(100);
        panel.get("message").starts_with("done")
    };
    assert!((0..200).any(shows_the_end));
    alerts.finish();
    panel.shows("12:34");
}

#[test]
fn an_icon_that_blinks() {
    let panel = guest::setup::Setup::new(guest::chips::GN1628)
        .with_lan_icon()
        .bind();
    let [blink, stop] = ["test=blink-icon", "test=stop-icon"].map(block);
    sh(blink);
    ["     +lan", "    ", "     +lan"]
        .iter()
        .for_each(|text| panel.shows(text));

    panel.set("lan/trigger", "none");
    assert_eq!(panel.get("lan/brightness"), "0");
    sh(&format!("{blink}{stop}"));
    assert_eq!(super::watch(&panel, 3000), ["     +lan"]);
}
