// SPDX-License-Identifier: GPL-2.0

//! A panel's input device, through evdev and through the real evtest.

use crate::{eventually, sleep_ms};
use evdev::{Device, EventSummary, KeyCode};
use std::{
    fs::{self, File},
    path::Path,
    process::{Child, Command, Stdio},
};

/// An open input device.
pub struct Keys(pub Device);

impl Keys {
    pub fn open(path: &Path) -> Self {
        let device = Device::open(path).unwrap();
        device.set_nonblocking(true).unwrap();
        Self(device)
    }

    /// Returns the events so far, as `scan N`, `down CODE`, `repeat CODE` and `up CODE`.
    pub fn take(&mut self) -> Vec<String> {
        let events = self.0.fetch_events().into_iter().flatten();
        let describe = |summary| match summary {
            EventSummary::Key(_, code, value) => Some(format!(
                "{} {}",
                ["up", "down", "repeat"][value as usize],
                code.0
            )),
            EventSummary::Misc(_, _, scan) => Some(format!("scan {scan}")),
            _ => None,
        };
        events
            .filter_map(|event| describe(event.destructure()))
            .collect()
    }

    /// Waits for exactly these events.
    #[track_caller]
    pub fn expect(&mut self, events: &[&str]) {
        let mut seen = Vec::new();
        eventually(true, || {
            seen.extend(self.take());
            seen.len() >= events.len()
        });
        assert_eq!(seen, events);
    }

    /// Asserts that several polls give no event.
    #[track_caller]
    pub fn expect_nothing(&mut self) {
        sleep_ms(150);
        assert_eq!(self.take(), [""; 0]);
    }

    /// Returns the codes that the kernel holds to be down.
    pub fn held(&self) -> Vec<u16> {
        self.0
            .get_key_state()
            .unwrap()
            .iter()
            .map(|code| code.0)
            .collect()
    }

    /// Does `EVIOCSKEYCODE`.
    pub fn remap(&self, scan: u32, code: u16) {
        self.0
            .update_scancode(KeyCode(code), &scan.to_ne_bytes())
            .unwrap();
    }
}

/// A running evtest.
pub struct Evtest {
    child: Child,
    /// How many of its events have been returned.
    taken: usize,
}

impl Evtest {
    const OUTPUT: &str = "/tmp/evtest";

    pub fn start(path: &Path) -> Self {
        let mut command = Command::new("evtest");
        command
            .arg(path)
            .stdout(File::create(Self::OUTPUT).unwrap())
            .stderr(Stdio::null());
        let child = command.spawn().unwrap();
        eventually(true, || {
            fs::read_to_string(Self::OUTPUT)
                .unwrap()
                .contains("Testing ...")
        });
        Self { child, taken: 0 }
    }

    /// Waits for the next scan code and key event, and returns those two lines without their times.
    pub fn next_key(&mut self) -> [String; 2] {
        let mut events = Vec::new();
        eventually(true, || {
            let output = fs::read_to_string(Self::OUTPUT).unwrap();
            let lines = output
                .split_inclusive('\n')
                .filter_map(|line| line.strip_suffix('\n'));
            let lines = lines
                .filter_map(|line| line.split_once(", type "))
                .skip(self.taken);
            events = lines
                .take(2)
                .map(|(_, event)| format!("type {event}"))
                .collect();
            events.len() == 2
        });
        self.taken += 2;
        events.try_into().unwrap()
    }
}

impl Drop for Evtest {
    fn drop(&mut self) {
        self.child.kill().unwrap();
        self.child.wait().unwrap();
    }
}
