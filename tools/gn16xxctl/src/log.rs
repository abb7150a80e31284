// SPDX-License-Identifier: GPL-2.0

//! Lines for the user on standard error, which systemd puts in its journal.

use std::{
    fmt::Display,
    io::{self, Write},
};

/// Prints a line. Unlike `eprintln!`, this does not panic if nobody is reading.
pub fn note(text: impl Display) {
    let _ = io::stderr().write_all(format!("{text}\n").as_bytes());
}

/// Prints a line that starts with the program's name.
pub fn say(text: impl Display) {
    note(format!("gn16xxctl: {text}"));
}

struct Notes;

impl log::Log for Notes {
    fn enabled(&self, _: &log::Metadata<'_>) -> bool {
        true
    }

    fn log(&self, record: &log::Record<'_>) {
        note(record.args());
    }

    fn flush(&self) {}
}

/// Prints the warnings of `panel-dt` from now on.
pub fn listen_to_libraries() {
    let _ = log::set_logger(&Notes);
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
}
