// SPDX-License-Identifier: GPL-2.0

//! The packages on a real Debian. `tests/guest/tests/debian.rs` has the tests.

use crate::job::{judge, run_within, Job, Output, Report};

fn boot(tests: &str) -> Output {
    // The status lines of systemd would land in the middle of those of the tests.
    let command = "scripts/boot --kernel debian-installed --real-time --disk /cache/debian.disk \
                   --overlay tv-box-with-keys --append systemd.show_status=no \
                   debian --color=never";
    let words: Vec<&str> = command.split_whitespace().chain([tests]).collect();
    // The guest compiles the module on emulated CPUs, which a busy host makes very slow.
    run_within(14400, &words)
}

pub fn guest() -> Vec<Job> {
    let boots = || {
        let both = |first: String| match boot("rebooted::") {
            Ok(second) => Ok(first + &second),
            Err(second) => Err(first + &second),
        };
        Report::of_lines(boot("install::").and_then(both), judge)
    };
    vec![Job::new("debian: install, reboot and use", boots).needing("build-debian-image")]
}
