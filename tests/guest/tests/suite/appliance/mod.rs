// SPDX-License-Identifier: GPL-2.0

//! The commands of `gn16xxctl` that put something on a panel, and its service.
//!
//! These need the locks and the devices that only the plain kernel has.

mod alerts;
mod clock;
mod config;
mod follow;
mod font;
mod icons;
mod keys;
mod level;
mod manual;
mod night;
mod pages;
mod recipes;
mod show;
mod with_python;

use crate::ctl::{ctl, fails};
use guest::{
    chips::{Chip, GS1629B},
    log,
    panel::Panel,
    run,
    setup::Setup,
    tool::Tool,
    watch,
    wiring::Wiring,
};
use std::{fs, process::Command};

const CONFIG: &str = "/tmp/gn16xx.toml";

/// Two digits of fourteen segments.
fn fourteen() -> Panel {
    Setup::new(Chip::named("tm1629a"))
        .wired(Wiring::fourteen(2))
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
