// SPDX-License-Identifier: GPL-2.0

//! The recipe for keys needs triggerhappy, so it is in `tests/guest/tests/debian.rs`.

use super::{serve, sh, shaped, Modules};
use guest::{
    eventually,
    manual::recipe,
    sleep_ms,
    tool::{set_time, Tool},
};
use std::process::Command;

fn start(script: &str) -> Tool {
    Tool::spawn(Command::new("sh").args(["-ec", script]))
}

#[test]
fn a_thermometer() {
    let (panel, _battery) = (shaped("...."), Modules::load(&["test_power"]));
    let [config, script] = recipe("A thermometer")[..] else {
        panic!()
    };
    let service = serve(&config.replace("cpu-thermal", "test_battery"));
    panel.shows(" 3°[39]");
    drop(service);

    let thermometer = start(script);
    panel.shows(" 2.6°");
    sh("echo -5300 >/sys/class/thermal/thermal_zone0/emul_temp");
    panel.shows("-5.3°");
    thermometer.kill();
}

#[test]
fn a_volume_bar() {
    let panel = shaped("....");
    let amixer = "amixer() { printf '  Front %s: Playback 42 [50%%] [on]\\n' Left Right; }\n";
    set_time("12:34:00");
    let _service = serve("[[page]]\nclock = '%H:%M'\nblink = true");
    panel.shows("12.34");
    let volume = start(&(amixer.to_owned() + recipe("A volume bar")[0]));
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
    let alerts = start(recipe("An alert over the clock")[0]);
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
    let [blink, stop] = recipe("An icon that blinks")[..] else {
        panic!()
    };
    sh(blink);
    ["     +lan", "    ", "     +lan"]
        .iter()
        .for_each(|text| panel.shows(text));

    panel.set("lan/trigger", "none");
    assert_eq!(panel.get("lan/brightness"), "0");
    sh(&format!("{blink}{stop}"));
    assert_eq!(super::watch(&panel, 3000), ["     +lan"]);
}
