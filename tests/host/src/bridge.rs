// SPDX-License-Identifier: GPL-2.0

//! The module that is built from a kernel's headers alone, on Debian's own kernels and on two older
//! ones that we configure.

use crate::{
    boots::shutdown,
    job::{boot, expect, Job, Verdict},
    suites::{most_of_the_suite, suite, SKIP_SPECIAL},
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
const NOT_ON_6_12: [&str; 9] = [
    // They have no SPI and no trace events.
    "spi_gpio",
    "wakes_no_cpu",
    "allocate_nothing",
    // These make a GPIO controller fail to set a level, and it has no way to report that.
    "a_gpio_that_fails",
    "a_gpio_fails",
    "a_failing_gpio",
    "supply_that_fails",
    "supply_fails",
    "model::",
];

/// The same for Linux 5.10, which has more limits in the manual, and too few numbers for pins.
const NOT_ON_5_10: [&str; 3] = ["inhibiting_releases", "a_name_in_use", "sixteen_panels"];

fn refusals(kernel: &str) -> Verdict {
    let output = boot(&format!(
        "--kernel {kernel} --overlay refused sh -c '\"dmesg; echo LEDs: $(ls /sys/class/leds)\"'"
    ))?;
    expect(&output, &["the name \"display\" is in use"])?;
    expect(&output, &["clk-gpios: pin 99 does not exist"])?;
    expect(&output, &["LEDs: display\n"])
}

fn on_debian(group: &str, kernel: &'static str) -> [Job; 3] {
    let options = format!("--kernel {kernel} --overlay tv-box-with-keys --append slub_debug=FZP");
    // The kernel for the first Raspberry Pi cannot suspend.
    let skip = match kernel {
        "debian-armv6" => "--skip=suspend",
        _ => "",
    };
    let name = |what| format!("{group}{kernel}: {what}");
    [
        suite(&name("text and keys"), &options, &format!("stock:: {skip}")),
        Job::single(name("refusals"), move || refusals(kernel)),
        Job::single(name("shutdown"), move || shutdown(kernel, "retained", 14)),
    ]
}

pub fn jobs() -> Vec<Job> {
    on_debian("Linux 6.12 of ", "debian").into()
}

pub fn stock() -> Vec<Job> {
    let jobs = OTHERS.map(|kernel| on_debian("stock ", kernel));
    jobs.into_iter().flatten().collect()
}

pub fn thumb2() -> Vec<Job> {
    let kernel = "--kernel 6.12-thumb2";
    let skipped = NOT_ON_6_12.join(" --skip=");
    vec![
        most_of_the_suite("thumb2: most of the suite", kernel, &NOT_ON_6_12),
        suite(
            "thumb2: healing and slow buses",
            kernel,
            &format!("healing:: slow_bus:: {SKIP_SPECIAL} --skip={skipped}"),
        ),
    ]
}

pub fn lockdep() -> Vec<Job> {
    let kernel = "--kernel 5.10-lockdep";
    let skipped = [&NOT_ON_6_12[..], &NOT_ON_5_10].concat().join(" --skip=");
    let part = |name, tests| {
        let filter = format!("{tests} {SKIP_SPECIAL} --skip={skipped}");
        suite(name, kernel, &filter)
    };
    vec![
        part(
            "lockdep: lifecycle and power",
            "lifecycle:: power:: supply:: upheavals::",
        ),
        part("lockdep: files and keys", "icons:: keys:: sysfs:: text::"),
        part("lockdep: refusals", "refusals:: controllers::"),
        suite(
            "lockdep: stress",
            &format!("{kernel} --real-time"),
            "stress::",
        )
        .racing(),
    ]
}
