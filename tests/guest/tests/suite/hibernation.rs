// SPDX-License-Identifier: GPL-2.0

//! Hibernation. This needs the real-time kernel, which has a RAM disk for the image.

use guest::{
    chips::{GN1628, GN1637},
    log, run,
    setup::Setup,
    write,
};

/// Saves an image of the system and then resumes from it, without a reboot in between.
fn hibernate_and_restore() {
    run("busybox", &["mkswap", "/dev/ram0"]);
    run("busybox", &["swapon", "/dev/ram0"]);
    write("/sys/power/resume", "/dev/ram0");
    write("/sys/power/pm_test", "none");
    write("/sys/power/disk", "test_resume");
    write("/sys/power/state", "disk");
    run("busybox", &["swapoff", "/dev/ram0"]);
}

#[test]
fn a_busy_panel_comes_back_from_the_image() {
    for chip in [GN1628, GN1637] {
        let (panel, keys) = Setup::new(chip).bind_busy();
        panel.set("refresh_ms", "0");
        panel.set("brightness", "3");
        hibernate_and_restore();

        // The chip has lost its power, and a GPIO call while asleep is a violation.
        let state = panel.socket.state();
        assert_eq!([state.number("duty-asleep"), state.number("duty")], [0, 4]);
        panel.scrolls_and_blinks();
        panel.reports(&mut keys.unwrap(), (0, 0));
        log::expect(&[]);
    }
}
