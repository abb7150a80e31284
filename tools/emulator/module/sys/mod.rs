// SPDX-License-Identifier: GPL-2.0

//! The emulator's unsafe code.

pub(crate) mod clock;
pub(crate) mod debugfs;
pub(crate) mod gpio;
#[cfg(CONFIG_OF_OVERLAY)]
pub(crate) mod overlay;
pub(crate) mod power;

/// Keeps the module loaded for good.
#[cfg(CONFIG_MODULE_UNLOAD)]
pub(crate) fn pin_module(module: &'static kernel::ThisModule) {
    // SAFETY: The module is ours, and is being initialised.
    unsafe { kernel::bindings::__module_get(module.as_ptr()) }
}
