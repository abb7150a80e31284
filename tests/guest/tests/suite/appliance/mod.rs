// SPDX-License-Identifier: GPL-2.0

//! The commands of `gn16xxctl` that put something on a panel, and its service.
//!
//! These need the locks and the devices that only the plain kernel has.

mod clock;
mod config;
mod font;
mod icons;
mod level;
mod manual;
mod night;
mod pages;
mod recipes;
mod show;

use crate::ctl::{ctl, fails};
use guest::{
    chips::{Chip, GS1629B},
    log,
    panel::Panel,
    run,
    setup::Setup,
    sleep_ms,
    tool::Tool,
    wiring::{Digit, Wiring},
};
use std::{
    fs,
    process::Command,
    time::{Duration, Instant},
};

const CONFIG: &str = "/tmp/gn16xx.toml";

/// Two digits of fourteen segments.
fn fourteen() -> Panel {
    let digit = |grid| Digit {
        segments: (0..14).map(|segment| (grid, segment)).collect(),
        ..Digit::default()
    };
    let wiring = Wiring {
        digits: vec![digit(0), digit(1)],
        ..Wiring::default()
    };
    Setup::new(Chip::named("tm1629a"))
        .wired(wiring)
        .bind_quiet()
}

fn shaped(shape: &str) -> Panel {
    Setup::new(GS1629B)
        .wired(Wiring::shaped(shape))
        .bind_quiet()
}

/// Runs a block of the manual.
#[track_caller]
fn sh(block: &str) -> String {
    run("sh", &["-ec", block])
}

/// The same in the background.
fn start(block: &str) -> Tool {
    Tool::spawn(Command::new("sh").args(["-ec", block]))
}

#[track_caller]
fn show(arguments: &[&str]) {
    ctl(&[&["show"], arguments].concat()).unwrap();
}

fn serve(config: &str) -> Tool {
    fs::write(CONFIG, config).unwrap();
    Tool::start(&["run", CONFIG])
}

/// Returns each different text that the panel shows for a while, in order.
fn watch(panel: &Panel, ms: u64) -> Vec<String> {
    let look = |_| {
        sleep_ms(20);
        // A look in the middle of a frame would see half of it.
        panel.wiring.read(&panel.socket.settle().lit())
    };
    let end = Instant::now() + Duration::from_millis(ms);
    let mut texts: Vec<String> = (0..)
        .take_while(|_| Instant::now() < end)
        .map(look)
        .collect();
    texts.dedup();
    texts
}

/// What the drivers in `/modules/devices` say of things that a board under QEMU lacks.
const DEVICE_WARNINGS: &[&str] = &[
    "Expected proper parent device",
    "userspace failed to provide iSerialNumber",
    "failed to load regulatory.db",
    "Direct firmware load for regulatory.db",
];

/// Some modules of `/modules/devices`, which are unloaded when this is dropped.
struct Modules(Vec<&'static str>);

impl Modules {
    /// A name may be followed by parameters.
    fn load(names: &[&'static str]) -> Self {
        for name in names {
            let (name, parameters) = name.split_once(' ').unwrap_or((name, ""));
            run(
                "insmod",
                &[&format!("/modules/devices/{name}.ko"), parameters],
            );
        }
        log::allow(DEVICE_WARNINGS);
        Self(
            names
                .iter()
                .map(|name| name.split(' ').next().unwrap())
                .collect(),
        )
    }
}

impl Drop for Modules {
    fn drop(&mut self) {
        for name in self.0.iter().rev() {
            run("rmmod", &[name]);
        }
        if !std::thread::panicking() {
            log::allow(DEVICE_WARNINGS);
        }
    }
}
