// SPDX-License-Identifier: GPL-2.0

//! A `gn16xxctl` that runs in the background.

use crate::{busybox, eventually, read, run};
use std::{
    fs::{self, File},
    process::{Child, Command, ExitStatus},
    sync::atomic::{AtomicU32, Ordering},
    thread,
};

static STARTED: AtomicU32 = AtomicU32::new(0);

/// Dropping this stops the program with SIGTERM if it still runs, and asserts that it succeeds.
pub struct Tool {
    child: Child,
    log: String,
}

impl Tool {
    pub fn start(arguments: &[&str]) -> Self {
        Self::spawn(Command::new("gn16xxctl").args(arguments))
    }

    pub fn spawn(command: &mut Command) -> Self {
        let log = format!("/tmp/tool-{}.log", STARTED.fetch_add(1, Ordering::Relaxed));
        let child = command.stderr(File::create(&log).unwrap()).spawn().unwrap();
        Self { child, log }
    }

    /// Returns the lines that it has written to its standard error.
    pub fn log(&self) -> Vec<String> {
        read(&self.log).lines().map(String::from).collect()
    }

    pub fn is_running(&mut self) -> bool {
        self.child.try_wait().unwrap().is_none()
    }

    pub fn signal(&self, name: &str) {
        busybox(&format!("kill -{name} {}", self.child.id()));
    }

    /// Waits until it has ended by itself.
    #[track_caller]
    pub fn finish(mut self) {
        eventually(false, || self.is_running());
    }

    /// Ends it without a chance to tidy up.
    pub fn kill(mut self) {
        self.child.kill().unwrap();
        self.wait();
    }

    /// Waits until it has ended, in whichever way.
    pub fn wait(mut self) -> ExitStatus {
        let status = self.child.wait().unwrap();
        std::mem::forget(self);
        status
    }

    /// Returns how often any of its threads has gone to sleep.
    pub fn wakeups(&self) -> u64 {
        let threads = fs::read_dir(format!("/proc/{}/task", self.child.id())).unwrap();
        let status = threads.map(|thread| read(thread.unwrap().path().join("status")));
        status
            .map(|text| number(&text, "voluntary_ctxt_switches:"))
            .sum()
    }

    /// Returns the most resident memory that it has had, in KiB.
    pub fn peak_memory(&self) -> u64 {
        number(&read(format!("/proc/{}/status", self.child.id())), "VmHWM:")
    }
}

fn number(status: &str, name: &str) -> u64 {
    let line = status.lines().find_map(|line| line.strip_prefix(name));
    line.unwrap().trim_end_matches("kB").trim().parse().unwrap()
}

impl Drop for Tool {
    fn drop(&mut self) {
        if self.is_running() {
            self.signal("TERM");
        }
        let status = self.child.wait().unwrap();
        match thread::panicking() {
            true => println!("gn16xxctl said: {:#?}", self.log()),
            false => assert!(status.success(), "{status}: {:#?}", self.log()),
        }
    }
}

/// Sets the system's time, which is UTC, on the first day of 2027 unless `time` has a date.
pub fn set_time(time: &str) {
    let day = if time.contains('-') {
        ""
    } else {
        "2027-01-01 "
    };
    run("busybox", &["date", "-u", "-s", &format!("{day}{time}")]);
}
