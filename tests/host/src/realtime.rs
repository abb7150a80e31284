// SPDX-License-Identifier: GPL-2.0

//! A kernel with `CONFIG_PREEMPT_RT`, which is also the one that can hibernate.

use crate::{
    boots::shutdown,
    job::Job,
    suites::{suite, SKIP_SPECIAL},
};

pub fn jobs() -> Vec<Job> {
    let part = |name, tests| {
        // The kernel lacks `spi-gpio`.
        let filter = format!("{tests} --skip=spi_gpio {SKIP_SPECIAL}");
        suite(name, "--kernel realtime", &filter)
    };
    vec![
        part("realtime: healing and slow buses", "healing:: slow_bus::"),
        part(
            "realtime: files, keys and power",
            "icons:: keys:: lifecycle:: power:: supply:: sysfs:: text::",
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
