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
