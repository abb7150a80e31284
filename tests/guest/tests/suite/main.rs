// SPDX-License-Identifier: GPL-2.0

//! The tests that run in the guest. They use sysfs and evdev, and judge the pins.
//!
//! Every test also asserts, when its panel is dropped, that the chip saw no violation and that the
//! kernel logged no warning. `tests/host` says which modules run on which kernel.

mod alert;
mod appliance;
mod blink;
mod chips;
mod controllers;
mod ctl;
mod debug;
mod emulator;
mod fat;
mod faults;
mod field;
mod healing;
mod hibernation;
mod icons;
mod keys;
mod lifecycle;
mod lines;
mod load;
mod model;
mod power;
mod random_wiring;
mod refresh;
mod refusals;
mod rotation;
mod shared_bus;
mod slow_bus;
mod stock;
mod stress;
mod supply;
mod sysfs;
mod text;
mod timers;
mod tm1650;
mod traffic;
mod wiring;
