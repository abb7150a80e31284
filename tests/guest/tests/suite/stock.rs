// SPDX-License-Identifier: GPL-2.0

//! A panel that is in the devicetree from the boot on, because most of Debian's kernels cannot change
//! their tree later. The board has the overlay `tv-box-with-keys`.

use guest::{crowd::Crowd, eventually, load_driver, log, panel::Panel, run, suspend};

/// Runs `test`, and checks that the chip saw no violation and that the kernel logged no warning.
fn with_the_panel(test: impl FnOnce(&Panel)) {
    let panel = Panel::described_by("/proc/device-tree/display".as_ref());
    eventually(true, || panel.is_bound());
    test(&panel);
    panel.forgive(&[]);
    log::expect(&[]);
}

#[test]
fn echo_shows_the_time() {
    with_the_panel(|panel| {
        run("sh", &["-ec", manual::block("test=echo")]);
        panel.shows("12:34");
    });
}

#[test]
fn a_key_is_reported() {
    with_the_panel(Panel::reports_a_key);
}

#[test]
fn a_text_scrolls_and_an_icon_blinks() {
    with_the_panel(|panel| {
        panel.set("lan/trigger", "timer");
        panel.displays("1234567", "3456 +lan");
        panel.displays("1234", "1234");
        panel.set("lan/trigger", "none");
    });
}

#[test]
fn an_alert_ends_and_a_shape_blinks() {
    with_the_panel(|panel| {
        panel.set("message", "1\u{f0049}");
        panel.set("blink", "2");
        panel.set("alert", "1000 8");
        ["8   ", "1[49]  ", "1   ", "1[49]  "]
            .iter()
            .for_each(|text| panel.shows(text));
        panel.set("blink", "");
        run("gn16xxctl", &["show", "--for=0.1", "8"]);
    });
}

#[test]
fn the_tool_runs() {
    with_the_panel(|panel| {
        run("gn16xxctl", &["show", "4321"]);
        panel.shows("4321");
        assert!(run("gn16xxctl", &["doctor"]).contains("Nothing is wrong"));
    });
}

#[test]
fn the_text_is_back_after_a_suspend() {
    with_the_panel(|panel| {
        panel.displays("5678", "5678");
        suspend();
        panel.shows("5678");
        panel.reports_a_key();
    });
}

#[test]
fn unbinding_and_unloading_amid_a_crowd() {
    with_the_panel(|panel| {
        let mut crowd = Crowd::gather(panel, Crowd::POLITE);
        for _ in 0..3 {
            crowd.wait_for_writes(100);
            panel.unbind();
            panel.rebind();
        }
        run("rmmod", &["gn16xx"]);
        load_driver();
        crowd.wait_for_writes(100);
        crowd.leave();
        panel.unbind();
        panel.rebind();
        panel.displays("12:34", "12:34");
        panel.reports_a_key();
    });
}
