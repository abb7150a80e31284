// SPDX-License-Identifier: GPL-2.0

//! Which of the guest's tests run on which of our arm64 kernels.

use crate::{
    boot::Boot,
    cases,
    job::{judge, Job},
};

/// A short part of the suite that uses every kind of device that the driver registers.
const BASICS: &str = "field:: icons:: keys:: text::";

pub fn jobs() -> Vec<Job> {
    let own_crates = Boot::on("plain");
    // The whole suite runs on the module that most users get, which is built from the headers alone.
    let pinned = own_crates.modules("pinned");
    let parts = [
        "chips::",
        "ctl:: with_a_multiplexer:: with_file_locks::",
        "healing::",
        "lines::",
        "shared_bus::",
        "slow_bus::",
    ];
    let names = parts.map(|part| part.split(' ').next().unwrap());
    let part = |(name, part)| pinned.suite(&format!("suite: {name}"), part, &[]);

    let mut jobs = vec![
        pinned.suite("suite: the rest", "", &names),
        pinned
            .with(&["--network"])
            .suite("suite: appliance::", "appliance::", &[]),
    ];
    jobs.extend(names.into_iter().zip(parts).map(part));
    jobs.extend([
        pinned
            .with(&["--add", "/tmp/interpreters"])
            .suite(
                "suite: the recipe in Python",
                "appliance::with_python::",
                &[],
            )
            .needing("unpack-packages interpreters"),
        pinned.append("fw_devlink=permissive").suite(
            "suite: connectors and late banks",
            "without_device_links::",
            &[],
        ),
        pinned.suite(
            "suite: a supply whose parent fails",
            "with_a_failing_parent::",
            &[],
        ),
        pinned.suite("apply: on FAT", "fat::", &[]),
        pinned.racing().suite("suite: stress::", "stress::", &[]),
        own_crates
            .modules("pinned-debug")
            .suite("debug output", "debug::", &[]),
        own_crates.modules("kunit").suite(
            "debug output, with the kernel's own crates",
            "debug::",
            &[],
        ),
        own_crates.modules("kunit").kunit("kunit"),
        own_crates.suite("suite: with the kernel's own crates", BASICS, &[]),
    ]);
    jobs
}

pub fn own_crates() -> Vec<Job> {
    vec![Boot::on("plain").most_of_the_suite("own-crates: most of the suite", &[])]
}

/// The kernel lacks `spi-gpio`. Its search for leaks is slow, so that is left to the group `checked`.
fn with_kasan(name: &str, tests: &str) -> Job {
    Boot::on("checked")
        .append("kmemleak=off")
        .suite(name, tests, &["spi_gpio", "leak_nothing"])
}

/// The tests with KASAN, lockdep and failing allocations that `make test` runs.
pub fn kasan() -> Vec<Job> {
    vec![
        with_kasan("kasan: faults", "faults::"),
        with_kasan("kasan: lifecycle", "lifecycle:: alert::it_and_a_blink"),
        Boot::on("checked")
            .append("kmemleak=off")
            .racing()
            .suite("kasan: stress", "stress::", &[]),
    ]
}

/// The rest of them.
pub fn checked() -> Vec<Job> {
    vec![
        Boot::on("checked").suite("checked: faults leak nothing", "faults::", &[]),
        with_kasan("checked: power", "power:: supply::"),
        with_kasan("checked: shared lines", "upheavals::"),
        Boot::on("checked")
            .racing()
            .counting("checked: stress and a short soak", "stress", judge),
    ]
}

/// The tests on kernels whose clocks or timers are coarse.
pub fn clocks() -> Vec<Job> {
    let boot = Boot::on("plain");
    vec![
        // Such steps make every pulse long enough for a level shifter, even at the chip's own limit.
        boot.with(&["--timer-hz", "1000000"]).suite(
            "clocks of 1 µs steps",
            "lines::",
            &["own_limit_is_too_fast"],
        ),
        boot.append("clocksource=jiffies").suite(
            "clocks of jiffies",
            "lines::the_chips_limits timers::on_a_clock_of_jiffies::",
            &[],
        ),
        boot.append("highres=off").suite(
            "clocks without high-resolution timers",
            "timers::without_high_resolution::",
            &[],
        ),
    ]
}

/// The kernels that have the series of `make patches` applied.
pub fn in_tree() -> Vec<Job> {
    let mut jobs = cases::of("in-tree");
    jobs.push(Boot::on("in-tree-y").kunit("in-tree: kunit"));
    for (kernel, value) in [("in-tree-y", "y"), ("in-tree-m", "m")] {
        let name = format!("in-tree: ={value} works");
        jobs.push(Boot::on(kernel).suite(&name, BASICS, &[]));
    }
    jobs
}
