// SPDX-License-Identifier: GPL-2.0

//! The states of a device, as Linux 7.3 names them.

use core::{pin::Pin, ptr};
pub use kernel::device::*;

/// The state of a device during probe.
#[cfg(before_7_2)]
pub type Core<'a> = kernel::device::Core;

/// The state in which a device's driver data can be reached, through [`DriverData`].
pub type BoundInternal = Normal;

/// Access to what [`crate::platform::Driver::probe`] has returned.
pub trait DriverData {
    /// Returns the driver's data.
    ///
    /// # Safety
    ///
    /// The device must stay bound through [`crate::platform::Adapter`] while the result is in use,
    /// to a driver whose data is a `T`.
    unsafe fn drvdata_borrow<T>(&self) -> Pin<&T>;
}

impl DriverData for Device<BoundInternal> {
    unsafe fn drvdata_borrow<T>(&self) -> Pin<&T> {
        let raw = ptr::from_ref(self).cast::<kernel::bindings::device>();
        // SAFETY: A `Device` transparently wraps a live `struct device`. By the caller's promise,
        // its driver data is a pinned `T`.
        unsafe { Pin::new_unchecked(&*(*raw).driver_data.cast()) }
    }
}
