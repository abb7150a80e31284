// SPDX-License-Identifier: GPL-2.0

//! The file `alert`.

use guest::{
    chips::{GN1628, GS1629B},
    panel::Panel,
    setup::Setup,
    sleep_ms, suspend, timeline, watch,
    wiring::Wiring,
};
use std::os::unix::fs::PermissionsExt;

fn showing_7() -> Panel {
    let panel = Setup::new(GN1628).with_lan_icon().bind_quiet();
    panel.displays("7", "7   ");
    panel
}

#[test]
fn it_lasts_for_its_time_and_the_newest_message_follows() {
    let panel = showing_7();
    for ms in [200, 3000, 9000] {
        panel.set("alert", &format!("{ms}  1.2"));
        panel.set("message", "34");
        assert_eq!([panel.get("alert"), panel.get("message")], [" 1.2", "34"]);
        let seen = timeline(&panel, ms as u64 + 300);
        assert!(
            matches!(&seen[..], [(first, _), (second, time)]
                if first == " 1.2 " && second == "34  " && time.abs_diff(ms + 20) < 50),
            "{seen:?}"
        );
        assert_eq!(panel.get("alert"), "");
    }
}

#[test]
fn a_new_one_replaces_it_and_0_ends_it() {
    let panel = showing_7();
    panel.set("alert", "100 1");
    panel.set("alert", "4294967295 2");
    assert_eq!(watch(&panel, 1000), ["2   "]);
    panel.set("alert", "100 3");
    assert_eq!(watch(&panel, 1000), ["3   ", "7   "]);
    for (value, text) in [("9999", "    "), ("0", "7   "), ("0 4", "7   ")] {
        panel.set("alert", value);
        assert_eq!(watch(&panel, 100), [text]);
    }
}

#[test]
fn the_same_text_sets_the_time_anew_and_its_scroll_goes_on() {
    let panel = showing_7();
    let mut seen = Vec::new();
    for _ in 0..8 {
        panel.set("alert", "400 0123456789");
        seen.extend(watch(&panel, 200));
    }
    seen.dedup();
    assert_eq!(seen[..4], ["0123", "1234", "2345", "3456"]);
    panel.shows("7   ");
}

#[test]
fn icons_and_raw_are_not_affected() {
    let panel = showing_7();
    panel.set("raw", "200");
    panel.set("alert", "500 8");
    panel.set("lan/brightness", "1");
    assert_eq!(watch(&panel, 800), ["8    +lan +0,9", "7    +lan +0,9"]);
}

#[test]
fn only_its_owner_can_open_it() {
    let panel = showing_7();
    let mode = |file| panel.path(file).metadata().unwrap().permissions().mode() & 0o777;
    assert_eq!(["alert", "blink"].map(mode), [0o600, 0o644]);
}

#[test]
fn it_and_a_blink_outlast_a_suspend_and_end_with_an_unbind() {
    let panel = showing_7();
    panel.set("blink", "1");
    panel.set("alert", "5000 8");
    suspend();
    assert_eq!(watch(&panel, 300), ["8   "]);
    ["7   ", "    ", "7   "]
        .iter()
        .for_each(|text| panel.shows(text));

    for alert in ["0", "1 8", "500 8"] {
        panel.set("blink", "1");
        panel.set("alert", alert);
        panel.unbind();
        assert_eq!(panel.record(|| sleep_ms(700)).number("calls"), 0);
        panel.rebind();
        assert_eq!([panel.get("alert"), panel.get("blink")], ["", ""]);
    }
}

#[test]
fn it_works_on_fourteen_segments() {
    let panel = Setup::new(GS1629B).wired(Wiring::fourteen(2)).bind();
    panel.displays("\u{f2001}", "[2001] ");
    panel.set("blink", "1");
    panel.set("alert", "300 \u{f0100}\u{f3fff}");
    assert_eq!(watch(&panel, 1100), ["[100][3fff]", "[2001] ", "  "]);
}
