// SPDX-License-Identifier: GPL-2.0

//! What users see: the panel's LED device and its files, one LED device for each icon, and the
//! input device.
//!
//! `Documentation/ABI/testing/sysfs-class-led-driver-gn16xx` describes the files.

mod attributes;
pub(crate) mod display;
pub(crate) mod icon;
pub(crate) mod keys;
mod message;
mod painter;
mod parse;
mod screen;
