// SPDX-License-Identifier: GPL-2.0

//! A kernel with `CONFIG_PREEMPT_RT`, which is also the one that can hibernate.

use crate::{
    boots::shutdown,
    job::Job,
    suites::{suite, SKIP_SPECIAL},
};

pub fn jobs() -> Vec<Job> {
    // The kernel lacks trace events and `spi-gpio`.
    let parts = "healing:: icons:: keys:: lifecycle:: power:: slow_bus:: supply:: sysfs:: text:: \
                 --skip spi_gpio";
    vec![
        suite(
            "realtime: the suite",
            "--kernel realtime",
            &format!("{parts} {SKIP_SPECIAL}"),
        ),
        suite(
            "realtime: hibernation",
            "--kernel realtime",
            "hibernation::",
        ),
        Job::single("realtime: shutdown", || {
            shutdown("realtime", "tm1638-led-and-key", 0)
        }),
        suite(
            "realtime: stress",
            "--kernel realtime --real-time",
            "stress::",
        )
        .racing(),
    ]
}
