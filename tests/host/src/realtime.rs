// SPDX-License-Identifier: GPL-2.0

//! A kernel with `CONFIG_PREEMPT_RT`, which is also the one that can hibernate.

use crate::{boot::Boot, boots::shutdown, job::Job};

pub fn jobs() -> Vec<Job> {
    let boot = Boot::on("realtime");
    // The kernel lacks `spi-gpio`.
    let part = |name, tests| boot.suite(name, tests, &["spi_gpio"]);
    vec![
        part("realtime: healing and slow buses", "healing:: slow_bus::"),
        part(
            "realtime: files, keys and power",
            "icons:: keys:: lifecycle:: power:: supply:: sysfs:: text::",
        ),
        part("realtime: hibernation", "hibernation::"),
        shutdown(&boot, "realtime: shutdown", false),
        boot.racing().suite("realtime: stress", "stress::", &[]),
    ]
}
