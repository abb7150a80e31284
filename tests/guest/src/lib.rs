// SPDX-License-Identifier: GPL-2.0

//! What the tests and the benchmark in the guest share, on top of the emulator's library.
//!
//! Whatever goes wrong here is a failed test, so these functions panic.

pub mod cpu;
pub mod crowd;
pub mod memory;
pub mod shared_bus;
pub mod slow_bus;
pub mod tool;
pub mod trace;

pub use emulator::*;

use std::time::{Duration, Instant};

/// Returns each different text that the panel shows for a while, in order, with the milliseconds after
/// which it was first seen.
pub fn timeline(panel: &panel::Panel, ms: u64) -> Vec<(String, u128)> {
    let start = Instant::now();
    let mut texts: Vec<(String, u128)> = Vec::new();
    while start.elapsed() < Duration::from_millis(ms) {
        sleep_ms(20);
        // A look in the middle of a frame would see half of it.
        let text = panel.wiring.read(&panel.socket.settle().lit());
        texts.push((text, start.elapsed().as_millis()));
    }
    texts.dedup_by(|later, earlier| later.0 == earlier.0);
    texts
}

/// The same without the times.
pub fn watch(panel: &panel::Panel, ms: u64) -> Vec<String> {
    timeline(panel, ms)
        .into_iter()
        .map(|(text, _)| text)
        .collect()
}

/// Runs one of BusyBox's programs. The arguments are separated by spaces.
#[track_caller]
pub fn busybox(command: &str) {
    run("busybox", &Vec::from_iter(command.split(' ')));
}

/// Sets the niceness of the calling thread.
pub fn set_nice(nice: i32) {
    rustix::process::setpriority_process(None, nice).unwrap();
}

pub fn load_driver() {
    run("insmod", &["/modules/gn16xx.ko"]);
}

/// Returns the directory of `/modules` that this boot has loaded its modules from, or "" for none.
pub fn module_set() -> String {
    std::env::var("MODULES").unwrap_or_default()
}

/// Whether the linedisp and LED cores have the patches in `patches/`.
pub fn core_is_patched() -> bool {
    module_set() == "patched"
}

/// Suspends and resumes every device. The emulated chips lose their power in between.
pub fn suspend() {
    write("/sys/power/pm_test", "devices");
    write("/sys/power/state", "freeze");
}
