// SPDX-License-Identifier: GPL-2.0

//! The emulator's unsafe code.

pub(crate) mod clock;
pub(crate) mod directory;
pub(crate) mod gpio;
pub(crate) mod overlay;
pub(crate) mod power;

use core::ptr;
use kernel::{bindings, device::Device, prelude::*};

/// Keeps the module loaded for good.
pub(crate) fn pin_module(module: &'static ThisModule) {
    // SAFETY: The module is ours, and is being initialised.
    unsafe { bindings::__module_get(module.as_ptr()) }
}

/// Returns a device's name. The `kernel` crate has this only from Linux 7.1.
pub(crate) fn device_name(dev: &Device) -> &CStr {
    let raw = ptr::from_ref(dev).cast::<bindings::device>();
    // SAFETY: A `Device` wraps a live `struct device`, and nothing renames the emulator's.
    unsafe { CStr::from_char_ptr((*raw).kobj.name) }
}
