// SPDX-License-Identifier: GPL-2.0

//! Safe wrappers for the C interfaces that the `kernel` crate does not cover.
//!
//! All of the driver's unsafe code is here, and nothing here knows about the chips.

mod bindings;
pub(crate) mod children;
pub(crate) mod fwnode;
pub(crate) mod gpio;
pub(crate) mod gpio_specifier;
pub(crate) mod input;
pub(crate) mod led;
pub(crate) mod linedisp;
pub(crate) mod log;
#[cfg(CONFIG_GN16XX_KUNIT_TEST)]
pub(crate) mod overlay;
pub(crate) mod pm;
pub(crate) mod regulator;
pub(crate) mod sysfs;
pub(crate) mod time;
pub(crate) mod work;
pub(crate) mod workqueue;

use core::ptr;
use kernel::device::Device;

/// Returns the `struct device` that `dev` transparently wraps.
fn raw_device(dev: &Device) -> *mut bindings::device {
    ptr::from_ref(dev).cast_mut().cast()
}
