// SPDX-License-Identifier: GPL-2.0

//! What can be tested only with a boot of its own.

use crate::job::{boot, expect, Job, Verdict};

/// Shuts down while the text scrolls, an icon blinks and the keys are polled.
pub fn shutdown(kernel: &str, overlay: &str, duty: u8) -> Verdict {
    let output = boot(&format!("--kernel {kernel} --overlay {overlay} busy-panel"))?;
    expect(&output, &[&format!("after shutdown: duty {duty}, 0 calls")])
}

fn shared_pin() -> Verdict {
    let output = boot("--overlay shared-pin dmesg")?;
    expect(
        &output,
        &[
            "clk-gpios: pin 17 is busy: another node names it too",
            "failed with error -16",
        ],
    )
}

pub fn jobs() -> Vec<Job> {
    vec![
        Job::single("shutdown darkens the panel", || {
            shutdown("plain", "tm1638-led-and-key", 0)
        }),
        Job::single("shutdown with retain-state-shutdown", || {
            shutdown("plain", "retained", 14)
        }),
        Job::single("a shared pin is named", shared_pin),
    ]
}

pub fn bench() -> Vec<Job> {
    let runs = || expect(&boot("bench")?, &["CPU for 16", "The stripped module has"]);
    vec![Job::single("bench runs to its end", runs)]
}
