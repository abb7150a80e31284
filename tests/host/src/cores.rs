// SPDX-License-Identifier: GPL-2.0

//! Each of the kernel's bugs shows on the unpatched core, and not with `patches/` applied.
//!
//! A kernel that has taken a fix fails these, which is why `make test` leaves them out.

use crate::{
    boot::Boot,
    job::{expect, judge, Job, Output, Verdict},
};

/// Each reproducer, the rounds that the patched core must outlast, and what the unpatched one says.
const BUGS: [(&str, u32, &str); 5] = [
    ("two-writers", 100, "linedisp"),
    ("write-during-detach", 100, "linedisp"),
    ("failed-attach", 1, "linedisp_attach"),
    ("trigger-during-unregister", 100, "led_"),
    ("read-during-register", 100, "led_trigger_read"),
];

fn reproduce(boot: &Boot, bug: &str, rounds: u32) -> Output {
    boot.append("loglevel=5 panic_on_warn=1 kasan.fault=panic")
        .run(&["reproduce", bug, &rounds.to_string()])
}

fn shows(boot: &Boot, bug: &str, rounds: u32, trace: &str) -> Verdict {
    // The first report ends the guest, so the margin costs nothing.
    match reproduce(boot, bug, rounds * 50) {
        Ok(output) => Err(format!(
            "{output}\nThe bug did not show. Has this kernel the fix?"
        )),
        Err(output) => expect(&output, &[trace]),
    }
}

pub fn jobs() -> Vec<Job> {
    let [unpatched, patched] = ["unpatched", "patched"].map(|set| Boot::on("checked").modules(set));
    let mut jobs = vec![
        patched.suite("cores: the driver's faults, patched", "faults::", &[]),
        patched.suite(
            "cores: the driver's files, patched",
            "text:: icons:: sysfs::",
            &[],
        ),
        patched
            .racing()
            .counting("cores: the driver under stress, patched", "stress", judge),
    ];
    for (bug, rounds, trace) in BUGS {
        let fails = move |boot: &Boot| shows(boot, bug, rounds, trace);
        let passes = move |boot: &Boot| reproduce(boot, bug, rounds).map(drop);
        jobs.push(
            unpatched
                .racing()
                .test(&format!("cores: {bug}, unpatched"), fails),
        );
        jobs.push(
            patched
                .racing()
                .test(&format!("cores: {bug}, patched"), passes),
        );
    }
    jobs
}
