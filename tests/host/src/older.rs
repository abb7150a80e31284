// SPDX-License-Identifier: GPL-2.0

//! The kernels before Linux 7.3. Most lack Rust, and get the module from their headers alone.

use crate::{
    boots::shutdown,
    job::{boot, expect, sh, Job, Verdict},
    module::{unpack, CROSS},
    ports::divides_no_wide_number,
    suites::{suite, SKIP_SPECIAL},
};

/// The parts of the suite that take longest, and depend least on the kernel.
const LONG: [&str; 5] = [
    "chips::",
    "healing::",
    "slow_bus::",
    "ctl::",
    "eight_scrolling",
];

/// The tests whose setup Linux 6.18 cannot give. Its GPIO calls are too slow to break a chip's
/// timing, its regulators do not notice that their enable pin has failed, and a GPIO hog ends with
/// its overlay.
const NOT_ON_6_18: [&str; 4] = [
    "a_fast_cpu",
    "a_pin_that_something_else_holds",
    "a_supply_that_fails_at_resume",
    "if_the_supply_fails_to_go_off",
];

fn most_of_the_suite(name: &str, kernel: &str) -> Job {
    let mut skipped = LONG.to_vec();
    if kernel.starts_with("6.18") {
        skipped.extend(NOT_ON_6_18);
    }
    let filter = format!("{SKIP_SPECIAL} --skip={}", skipped.join(" --skip="));
    suite(name, &format!("--kernel {kernel}"), &filter)
}

pub fn jobs() -> Vec<Job> {
    vec![
        most_of_the_suite("6.18: most of the suite", "6.18"),
        suite(
            "6.18: debug output",
            "--kernel 6.18 --append MODULES=kunit",
            "debug::",
        ),
        suite(
            "6.18: the service without a network or locks",
            "--kernel 6.18",
            "--exact ctl::clock::the_service_finds_a_late_panel",
        ),
        Job::single("6.18: shutdown", || {
            shutdown("6.18", "tm1638-led-and-key", 0)
        }),
    ]
}

/// Builds as a user would, from a tarball of the source. Any warning fails, and so does a symbol
/// that the kernel lacks.
fn compiles(series: &str) -> Verdict {
    let directory = format!("/tmp/compile-{series}");
    unpack(&directory)?;
    let output = sh(&format!(
        "headers=$(scripts/build-kernel {series})/headers
         make -C {directory} KDIR=$headers KSRC=$(scripts/fetch-linux {series}) {CROSS} KRUSTFLAGS=-Dwarnings
         modinfo {directory}/build/gn16xx.ko"
    ))?;
    match output.to_lowercase().contains("warning:") {
        true => Err(output),
        false => expect(&output, &["with its own Rust crates", "Cgn,gn1628"]),
    }
}

/// Builds from what the package has, installs, and has the module loaded by its alias.
fn installs_from_the_package() -> Verdict {
    let output = sh(&format!(
        r#"make -s deb DIST=/tmp/older-deb; dpkg-deb -x /tmp/older-deb/*.deb /tmp/older-deb
           kernel=$(realpath /tmp/image/6.18/kernel)
           make -C $kernel {CROSS} INSTALL_MOD_PATH=/tmp/older-installed modules_install >/dev/null
           before=$(find $kernel/headers -printf '%p %T@\n')

           cd /tmp/older-deb/usr/src/gn16xx-*
           scripts/debian/build $(cat $kernel/include/config/kernel.release) $kernel/headers {CROSS}
           [[ $(ls modules) == gn16xx.ko ]]
           make KDIR=$kernel/headers {CROSS} INSTALL_MOD_PATH=../../../../older-installed modules_install
           make KDIR=$kernel/headers {CROSS} clean; [[ ! -e build ]]
           [[ $(find $kernel/headers -printf '%p %T@\n') == "$before" ]]"#
    ))?;
    expect(
        &output,
        &["from the source of Linux 6.18.", "linux/linux-6.18.tar.xz"],
    )?;
    boot("--kernel 6.18 --add /tmp/older-installed --overlay gn1628 autoload").map(drop)
}

/// A distribution's options give the kernel's structs fields that the test kernels lack.
fn debians_own() -> Job {
    // These two drivers would add a warning and an input device, which the tests would blame on ours.
    let options =
        "--kernel 6.18-debian --append initcall_blacklist=gen_pci_driver_init,mousedev_init";
    let tests = "icons:: keys:: sysfs:: text:: neither_bank missing_and_malformed_pins";
    // The console of this kernel keeps the keys open.
    let skipped = "--skip=polled_only_while_open --skip=released_while_closed";
    let filter = format!("{tests} {skipped} {SKIP_SPECIAL}");
    suite("older: Debian's own 6.18", options, &filter)
}

pub fn slow() -> Vec<Job> {
    let mut jobs = vec![
        suite(
            "older: 6.18, the long parts",
            "--kernel 6.18",
            &format!(
                "{} {SKIP_SPECIAL} --skip={}",
                LONG.join(" "),
                NOT_ON_6_18.join(" --skip=")
            ),
        ),
        most_of_the_suite("older: 6.18 with Rust", "6.18-rust"),
        most_of_the_suite("older: 6.18 for ARMv7", "6.18-armv7"),
        Job::single("older: 6.18 for ARMv7, no 64-bit division", || {
            divides_no_wide_number("6.18-armv7")
        }),
        debians_own(),
        Job::single("older: 6.18 from the package", installs_from_the_package),
    ];
    for series in ["6.19", "7.0", "7.1", "7.2"] {
        jobs.push(most_of_the_suite(&format!("older: {series}"), series));
        let name = format!("older: compile for {series}");
        jobs.push(Job::single(name, move || compiles(series)));
    }
    jobs
}
