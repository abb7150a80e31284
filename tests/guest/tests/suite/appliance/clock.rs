// SPDX-License-Identifier: GPL-2.0

//! `gn16xxctl clock`, where the kernel says when a device changes. `ctl::clock` has the rest.

use super::shaped;
use guest::{
    chips::GN1628,
    setup::Setup,
    sleep_ms,
    tool::{set_time, Tool},
};
use std::fs;

#[test]
fn it_wakes_once_a_minute_follows_the_system_time_and_clears_at_exit() {
    let panel = shaped("-:--");
    set_time("08:59:58");
    let clock = Tool::start(&["clock"]);
    panel.shows("08:59");
    panel.shows("09:00");

    let before = clock.wakeups();
    sleep_ms(185_000);
    assert_eq!(
        (panel.text(), clock.wakeups() - before),
        ("09:03".into(), 3)
    );

    set_time("01:30:00");
    panel.shows("01:30");
    drop(clock);
    panel.shows("    ");
}

#[test]
fn it_touches_no_icon_and_reads_no_configuration() {
    let panel = Setup::new(GN1628).with_lan_icon().bind();
    panel.set("lan/brightness", "1");
    fs::create_dir_all("/etc").unwrap();
    fs::write("/etc/gn16xx.toml", "this is not a configuration").unwrap();
    set_time("12:34:00");
    let clock = Tool::start(&["clock"]);
    sleep_ms(1000);
    fs::remove_file("/etc/gn16xx.toml").unwrap();
    panel.shows("12.34 +lan");

    panel.unbind();
    panel.rebind();
    panel.set("lan/brightness", "1");
    panel.shows("12.34 +lan");
    drop(clock);
    panel.shows("     +lan");
}
