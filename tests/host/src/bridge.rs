// SPDX-License-Identifier: GPL-2.0

//! The module that is built from a kernel's headers alone, on Debian's own kernels and on two older
//! ones that we configure.

use crate::{
    boot::Boot,
    boots::shutdown,
    job::{expect, Job, Verdict},
};

/// The kernels of `tests/kernel/debian`, apart from Debian 13's usual one.
const OTHERS: [&str; 7] = [
    "debian-5.10",
    "debian-6.1",
    "debian-rt",
    "debian-16k",
    "debian-backport",
    "debian-armhf",
    "debian-armv6",
];

/// The tests whose setup or whose expectation our two older kernels cannot meet.
const NOT_ON_6_12: [&str; 10] = [
    // They have no SPI and no trace events.
    "spi_gpio",
    "wakes_no_cpu",
    "allocate_nothing",
    // These make a GPIO controller fail to set a level, and it has no way to report that.
    "a_gpio_that_fails",
    "a_gpio_fails",
    "a_failing_gpio",
    "whose_controller_fails",
    "supply_that_fails",
    "supply_fails",
    "model::",
];

/// The same for Linux 5.10, which has more limits in the manual, and too few numbers for pins.
const NOT_ON_5_10: [&str; 3] = ["inhibiting_releases", "a_name_in_use", "sixteen_panels"];

fn refusals(boot: &Boot) -> Verdict {
    let output = boot
        .with(&["--overlay", "refused"])
        .run(&["log-and-leds"])?;
    expect(&output, &["the name \"display\" is in use"])?;
    expect(&output, &["clk-gpios: pin 99 does not exist"])?;
    expect(&output, &["LEDs: display\n"])
}

fn on_debian(name: &str, kernel: &'static str) -> [Job; 3] {
    let boot = Boot::on(kernel);
    let with_panel = boot
        .with(&["--overlay", "tv-box-with-keys"])
        .append("slub_debug=FZP");
    // The kernel for the first Raspberry Pi cannot suspend.
    let skipped = Vec::from_iter((kernel == "debian-armv6").then_some("suspend"));
    [
        with_panel.suite(&format!("{name}: text and keys"), "stock::", &skipped),
        boot.test(&format!("{name}: refusals"), refusals),
        shutdown(&boot, &format!("{name}: shutdown"), true),
    ]
}

pub fn jobs() -> Vec<Job> {
    on_debian("Linux 6.12 of Debian", "debian").into()
}

pub fn stock() -> Vec<Job> {
    let jobs = OTHERS.map(|kernel| on_debian(&format!("stock {kernel}"), kernel));
    jobs.into_iter().flatten().collect()
}

pub fn thumb2() -> Vec<Job> {
    let boot = Boot::on("6.12-thumb2");
    vec![
        boot.most_of_the_suite("thumb2: most of the suite", &NOT_ON_6_12),
        boot.suite(
            "thumb2: healing and slow buses",
            "healing:: slow_bus::",
            &NOT_ON_6_12,
        ),
    ]
}

pub fn lockdep() -> Vec<Job> {
    let boot = Boot::on("5.10-lockdep");
    let skipped = [&NOT_ON_6_12[..], &NOT_ON_5_10].concat();
    let part = |name, tests| boot.suite(name, tests, &skipped);
    vec![
        part(
            "lockdep: lifecycle and power",
            "lifecycle:: power:: supply:: upheavals::",
        ),
        part("lockdep: files and keys", "icons:: keys:: sysfs:: text::"),
        part("lockdep: refusals", "refusals:: controllers::"),
        boot.racing().suite("lockdep: stress", "stress::", &[]),
    ]
}
