// SPDX-License-Identifier: GPL-2.0

//! Lines for the user on standard error, which systemd puts in its journal.

use nix::poll::{poll, PollFd, PollFlags, PollTimeout};
use std::{
    collections::BTreeSet,
    fmt::Display,
    io::{self, Write},
    os::fd::AsFd,
    sync::{
        atomic::{AtomicBool, Ordering::Relaxed},
        Mutex,
    },
};

/// A pipe that has any room takes this many bytes at once.
const LONGEST_WRITE: usize = nix::libc::PIPE_BUF;

static NEVER_WAITS: AtomicBool = AtomicBool::new(false);

/// From now on, drops a line for which the log has no room. A service must go on if nobody reads.
pub fn never_wait() {
    NEVER_WAITS.store(true, Relaxed);
}

/// Prints a line. Unlike `eprintln!`, this does not panic if nobody is reading.
pub fn note(text: impl Display) {
    let (mut log, mut line) = (io::stderr().lock(), format!("{text}\n").into_bytes());
    if NEVER_WAITS.load(Relaxed) {
        let room = PollFd::new(log.as_fd(), PollFlags::POLLOUT);
        let has_room = poll(&mut [room], PollTimeout::ZERO) == Ok(1);
        line.truncate(if has_room { LONGEST_WRITE } else { 0 });
    }
    let _ = log.write_all(&line);
}

/// Prints a line that starts with the program's name.
pub fn say(text: impl Display) {
    note(format!("gn16xxctl: {text}"));
}

/// The notes that have been printed. None is printed twice.
struct Notes(Mutex<BTreeSet<String>>);

impl log::Log for Notes {
    fn enabled(&self, _: &log::Metadata<'_>) -> bool {
        true
    }

    fn log(&self, record: &log::Record<'_>) {
        let text = record.args().to_string();
        if self
            .0
            .lock()
            .is_ok_and(|mut seen| seen.insert(text.clone()))
        {
            note(text);
        }
    }

    fn flush(&self) {}
}

/// Prints the warnings of `panel-dt` from now on.
pub fn listen_to_libraries() {
    static NOTES: Notes = Notes(Mutex::new(BTreeSet::new()));
    let _ = log::set_logger(&NOTES);
    log::set_max_level(log::LevelFilter::Warn);
}

/// Logs a fault once, however often it is found again.
#[derive(Default)]
pub struct Complaint(Option<String>);

impl Complaint {
    pub fn make(&mut self, text: String) {
        if self.0.as_ref() != Some(&text) {
            say(&text);
            self.0 = Some(text);
        }
    }

    /// Says that the fault has ended, so that it is logged again if it comes back.
    pub fn clear(&mut self) {
        self.0 = None;
    }

    /// Does the same, and logs `text` if there was a fault.
    pub fn withdraw(&mut self, text: &str) {
        if self.0.take().is_some() {
            say(text);
        }
    }
}
