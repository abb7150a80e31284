// SPDX-License-Identifier: GPL-2.0

//! Messages that the `kernel` crate cannot give: debug output, and the reason for a deferred probe.
//!
//! C header: `include/linux/dev_printk.h`

use super::{bindings, raw_device};
use kernel::{
    device::{Bound, Device},
    fmt,
    prelude::*,
};

/// Logs a debug message if the driver is built with `CONFIG_GN16XX_DEBUG`.
///
/// Rust has no dynamic debug, and the `kernel` crate's macro of this name prints only if the whole
/// kernel is built with `CONFIG_RUST_DEBUG_ASSERTIONS`. This one needs only the module to be
/// rebuilt.
macro_rules! dev_dbg {
    ($dev:expr, $($format:tt)*) => {
        if cfg!(CONFIG_GN16XX_DEBUG) {
            $crate::sys::log::print_debug(&$dev, kernel::prelude::fmt!($($format)*));
        }
    };
}
pub(crate) use dev_dbg;

/// Does the work of [`dev_dbg!`].
#[cfg_attr(not(CONFIG_PRINTK), allow(unused_variables))]
pub(crate) fn print_debug(dev: &Device, message: fmt::Arguments<'_>) {
    #[cfg(CONFIG_PRINTK)]
    // SAFETY: `dev` is a live device, the level is a C string, and `%pA` takes a pointer to
    // `fmt::Arguments`.
    unsafe {
        bindings::_dev_printk(
            bindings::KERN_DEBUG.as_ptr(),
            raw_device(dev),
            c"%pA".as_char_ptr(),
            (&raw const message).cast::<c_void>(),
        );
    }
}

/// Returns `EPROBE_DEFER`, and makes `devices_deferred` in debugfs show `property` as the cause.
pub(crate) fn defer_probe(dev: &Device<Bound>, property: &CStr) -> Error {
    // SAFETY: `dev` is a live device, and the format takes the one C string that it is given.
    Error::from_errno(unsafe {
        bindings::dev_err_probe(
            raw_device(dev),
            EPROBE_DEFER.to_errno(),
            c"%s: its provider is not ready\n".as_char_ptr(),
            property.as_char_ptr(),
        )
    })
}
