// SPDX-License-Identifier: GPL-2.0

//! Which of the guest's tests run on which kernel.

use crate::job::{boot, Job, Report};

/// Returns whether a test passed, from its line in the output of Rust's test harness.
pub fn judge(line: &str) -> Option<bool> {
    Some(line.strip_prefix("test ")?.rsplit_once(" ... ")?.1 == "ok")
}

/// Counts the results that `tests/guest/tests/suite` prints during a boot with these arguments.
fn job(name: &str, arguments: String) -> Job {
    Job::new(name, move || Report::of_lines(boot(&arguments), judge))
}

/// Runs the tests that `filter` picks.
pub fn suite(name: &str, options: &str, filter: &str) -> Job {
    job(name, format!("{options} suite --color=never {filter}"))
}

pub fn stress(name: &str, options: &str) -> Job {
    job(
        name,
        format!("--kernel checked --real-time {options} stress"),
    )
    .racing()
}

pub fn kunit(name: &str, options: &str) -> Job {
    // The cases are the indented lines of the log. Their suites' totals are not.
    let judge = |line: &str| {
        let case = line.split_once("]     ")?.1;
        case.starts_with("ok ")
            .then_some(true)
            .or(case.starts_with("not ok ").then_some(false))
    };
    let arguments = format!("{options} --append 'kunit.enable=1 kunit.autorun=1' dmesg");
    Job::new(name, move || Report::of_lines(boot(&arguments), judge))
}

/// The tests that need a kernel or a boot option of their own, as arguments that skip them. Each
/// is one word, because the kernel passes at most 32 to its first process.
pub const SKIP_SPECIAL: &str = "--skip=faults:: --skip=stress:: --skip=hibernation:: \
                                --skip=timers:: --skip=without_device_links:: \
                                --skip=with_a_failing_parent:: --skip=appliance:: \
                                --skip=with_a_multiplexer:: --skip=with_file_locks:: --skip=stock::";

/// Runs the suite without the parts that take longest and depend least on the kernel.
pub fn most_of_the_suite(name: &str, options: &str, skipped: &[&str]) -> Job {
    let long = [
        "chips::",
        "healing::",
        "slow_bus::",
        "ctl::",
        "eight_scrolling",
    ];
    let skipped = [&long, skipped].concat().join(" --skip=");
    suite(name, options, &format!("{SKIP_SPECIAL} --skip={skipped}"))
}

/// The tests that need KASAN, lockdep, kmemleak or failing allocations.
pub fn checked() -> Vec<Job> {
    let part = |name, tests| {
        let filter = format!("{tests} --skip=spi_gpio {SKIP_SPECIAL}");
        suite(name, "--kernel checked --append kmemleak=off", &filter)
    };
    vec![
        suite("checked: faults", "--kernel checked", "faults::"),
        part(
            "checked: lifecycle and power",
            "lifecycle:: power:: supply::",
        ),
        part("checked: shared lines", "upheavals::"),
        stress("checked: stress and a short soak", ""),
    ]
}

/// The tests on kernels whose clocks or timers are coarse.
pub fn clocks() -> Vec<Job> {
    vec![
        suite("clocks of 1 µs steps", "--timer-hz 1000000", "lines::"),
        suite(
            "clocks of jiffies",
            "--append clocksource=jiffies",
            "lines::the_chips_limits on_a_clock_of_jiffies::",
        ),
        suite(
            "clocks without high-resolution timers",
            "--append highres=off",
            "without_high_resolution::",
        ),
    ]
}

pub fn jobs() -> Vec<Job> {
    let first = ["chips::", "healing::", "lines::"];
    let rest = format!(
        "{SKIP_SPECIAL} --skip=ctl:: --skip=slow_bus:: --skip=shared_bus:: --skip={}",
        first.join(" --skip=")
    );
    // The whole suite runs on the module that most users get, which is built from the headers alone.
    let pinned = |name, options, filter: &str| {
        suite(name, &format!("--append MODULES=pinned {options}"), filter)
    };
    let (kunit_build, pinned_debug) = ("--append MODULES=kunit", "--append MODULES=pinned-debug");
    vec![
        pinned("chips, healing and lines", "", &first.join(" ")),
        pinned("the rest of the suite", "", &rest),
        most_of_the_suite("most of the suite, with the kernel's own crates", "", &[]),
        pinned(
            "connectors and late banks",
            "--append fw_devlink=permissive",
            "without_device_links::",
        ),
        pinned("a supply whose parent fails", "", "with_a_failing_parent::"),
        pinned("keys and status on a slow bus", "", "slow_bus::"),
        pinned("shared lines", "", "shared_bus::"),
        suite("debug output", pinned_debug, "debug::"),
        suite(
            "debug output, with the kernel's own crates",
            kunit_build,
            "debug::",
        ),
        pinned("gn16xxctl", "", "ctl::"),
        pinned(
            "gn16xxctl's commands and service",
            "--network",
            "appliance::",
        ),
        kunit("kunit", kunit_build),
        pinned("stress on two CPUs", "--real-time", "stress::").racing(),
    ]
}
