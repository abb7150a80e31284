// SPDX-License-Identifier: GPL-2.0

//! A failure at each allocation and each GPIO call. These need the checked kernel.

use guest::{
    chips::{GN1628, GN1637},
    log, memory,
    panel::{assert_nothing_is_claimed, DRIVER},
    setup::Setup,
    socket::CUT_OFF,
    try_write,
};
use std::fs::File;

/// What the driver and the kernel's cores say when an allocation fails during a probe.
const OUT_OF_MEMORY: &[&str] = &[
    "error -12",
    "error: -12",
    "can not set name",
    "cannot be requested",
    "driver_sysfs_add failed",
    // `device_add()` gives EINVAL for a device whose name could not be allocated.
    "probe with driver gn16xx failed with error -22",
    "failed to attach handler evdev",
];

#[test]
fn the_probe_survives_a_failure_of_each_allocation() {
    let panel = Setup::new(GN1628).with_lan_icon().all_keys().bind();
    panel.unbind();
    let bind = File::create(format!("{DRIVER}/bind")).unwrap();

    let (mut nth, mut errors) = (1, 0);
    while let Some(result) = memory::failing(nth, || nix::unistd::write(&bind, b"display")) {
        // The kernel gets by without some allocations, such as those of a uevent.
        if result.is_ok() {
            panel.displays("1234", "1234");
            panel.unbind();
        }
        errors += u32::from(result.is_err());
        assert_nothing_is_claimed();
        log::allow(OUT_OF_MEMORY);
        nth += 1;
    }
    assert!(
        errors > 60,
        "only {errors} of {nth} allocations failed the probe"
    );
    println!("{nth} allocations, of which {errors} fail the probe");
    panel.displays("5678", "5678");
}

#[test]
fn a_write_that_runs_out_of_memory_changes_nothing() {
    let panel = Setup::new(GN1628).bind();
    for nth in 1.. {
        // A new binding has small buffers, which the longer text must grow.
        panel.unbind();
        panel.rebind();
        panel.set("scroll_step_ms", "50");
        panel.set("message", "1.2345");

        let message = File::create(panel.path("message")).unwrap();
        let Some(result) = memory::failing(nth, || nix::unistd::write(&message, b"9999999999999"))
        else {
            assert!(nth > 5);
            return panel.shows("9999");
        };
        assert_eq!(result, Err(nix::Error::ENOMEM));
        assert_eq!(panel.get("message"), "1.2345");
        panel.shows("1.234");
        panel.shows("3451.");
    }
}

#[test]
fn an_alert_that_runs_out_of_memory_changes_nothing() {
    let panel = Setup::new(GN1628).bind();
    for (value, text) in [(&b"99999 9999999999999"[..], "9999"), (b"0", "7777")] {
        for nth in 1.. {
            panel.set("message", "7777");
            panel.set("alert", "99999 1");
            let alert = File::create(panel.path("alert")).unwrap();
            let Some(result) = memory::failing(nth, || nix::unistd::write(&alert, value)) else {
                assert!(nth > 2);
                panel.shows(text);
                break;
            };
            assert_eq!(result, Err(nix::Error::ENOMEM));
            assert_eq!(panel.get("alert"), "1");
            panel.shows("1   ");
        }
    }
}

#[test]
fn the_probe_survives_a_failure_of_each_gpio_call() {
    for setup in [Setup::new(GN1628), Setup::new(GN1637).open_drain()] {
        let panel = setup.with_lan_icon().all_keys().bind();
        let mut refusals = 0;
        // The later calls are the first frame's, which is retried.
        for call in 0..12 {
            panel.unbind();
            panel.forgive(CUT_OFF);
            panel.socket.tell(&format!("fail {call} 1"));
            if try_write(format!("{DRIVER}/bind"), "display").is_ok() {
                panel.displays("1234", "1234");
                // A read that only waits for earlier writes may fail without any harm.
                log::allow(&["a GPIO fails", log::OPEN_DRAIN_FAILURE]);
                continue;
            }
            assert!(call < 11, "the probe makes more calls than this test fails");
            refusals += 1;
            log::expect_after_gpio_failure(&["cannot drive vdd or the pins", "error -5"]);
            assert_nothing_is_claimed();
            panel.rebind();
            panel.displays("1234", "1234");
        }
        assert!(refusals >= 3);
        panel.forgive(CUT_OFF);
    }
}

/// The tests run in the order of their names, so this one judges all of the others.
#[test]
fn those_failures_leak_nothing() {
    assert_eq!(memory::leaks(), [""; 0]);
}
