// SPDX-License-Identifier: GPL-2.0

//! What can be tested only with a boot of its own.

use crate::{
    boot::Boot,
    job::{expect, Job, Verdict},
};

/// Shuts down while the text scrolls, an icon blinks and the keys are polled.
pub fn shutdown(boot: &Boot, name: &str, retains_state: bool) -> Job {
    let (overlay, duty) = match retains_state {
        true => ("retained", 14),
        false => ("tm1638-led-and-key", 0),
    };
    boot.with(&["--overlay", overlay]).test(name, move |boot| {
        let expected = format!("after shutdown: duty {duty}, 0 calls");
        expect(&boot.run(&["busy-panel"])?, &[&expected])
    })
}

fn shared_pin(boot: &Boot) -> Verdict {
    expect(
        &boot.with(&["--overlay", "shared-pin"]).run(&["dmesg"])?,
        &[
            "clk-gpios: pin 17 is busy: another node names it too",
            "failed with error -16",
        ],
    )
}

pub fn jobs() -> Vec<Job> {
    let boot = Boot::on("plain");
    let stripped = boot.modules("stripped").with(&["--overlay", "gn1628"]);
    vec![
        shutdown(&boot, "shutdown darkens the panel", false),
        shutdown(&boot, "shutdown with retain-state-shutdown", true),
        boot.test("a shared pin is named", shared_pin),
        stripped.test("the stripped module works", |boot| {
            boot.run(&["demo", "tour"]).map(drop)
        }),
    ]
}

pub fn bench() -> Vec<Job> {
    let runs = |boot: &Boot| {
        expect(
            &boot.run(&["bench"])?,
            &["CPU for 16", "The stripped module has"],
        )
    };
    vec![Boot::on("plain")
        .modules("stripped")
        .test("bench runs to its end", runs)]
}
