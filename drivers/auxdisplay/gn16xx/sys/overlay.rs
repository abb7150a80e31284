// SPDX-License-Identifier: GPL-2.0

//! Devicetree overlays, for the KUnit tests.
//!
//! C header: `include/linux/of.h`

use super::bindings;
use core::ptr::{self, NonNull};
use kernel::{
    device::{Bound, Device},
    error::to_result,
    prelude::*,
    sync::aref::ARef,
};

/// An overlay on the live tree. Dropping it removes the overlay and its devices.
pub(crate) struct Overlay(c_int);

impl Overlay {
    /// Applies a compiled overlay.
    pub(crate) fn apply(dtbo: &[u8]) -> Result<Self> {
        // libfdt needs the alignment that kmalloc() gives.
        let mut copy = KVec::new();
        copy.extend_from_slice(dtbo, GFP_KERNEL)?;
        let len = copy.len().try_into()?;

        // Dropped on failure too, since a failed overlay can be partly applied.
        let mut this = Self(0);
        // SAFETY: `copy` has `len` bytes, and the function makes a copy of its own.
        to_result(unsafe {
            bindings::of_overlay_fdt_apply(copy.as_ptr().cast(), len, &mut this.0, ptr::null())
        })?;
        Ok(this)
    }

    /// Runs `f` on the platform device called `name`, which a driver must have bound.
    pub(crate) fn with_bound_device<T>(
        &self,
        name: &CStr,
        f: impl FnOnce(&Device<Bound>) -> T,
    ) -> Result<T> {
        // SAFETY: The bus is static, and `device_match_name()` takes a C string.
        let raw = unsafe {
            bindings::wait_for_device_probe();
            bindings::bus_find_device(
                &raw const bindings::platform_bus_type,
                ptr::null_mut(),
                name.as_char_ptr().cast(),
                Some(bindings::device_match_name),
            )
        };
        // SAFETY: A device that was found comes with a reference for the caller.
        let dev: ARef<Device> = unsafe { ARef::from_raw(NonNull::new(raw).ok_or(ENODEV)?.cast()) };

        // SAFETY: `dev` keeps the device alive. Its lock keeps a driver that is bound from being
        // unbound, and the bound reference does not outlive the lock.
        unsafe {
            bindings::mutex_lock(&raw mut (*raw).mutex);
            let result = bindings::device_is_bound(raw).then(|| f(dev.as_bound()));
            bindings::mutex_unlock(&raw mut (*raw).mutex);
            result.ok_or(ENXIO)
        }
    }
}

impl Drop for Overlay {
    fn drop(&mut self) {
        // SAFETY: The function accepts any id, and 0 for none.
        unsafe { bindings::of_overlay_remove(&mut self.0) };
    }
}
