// SPDX-License-Identifier: GPL-2.0

//! Using GPIO pins.
//!
//! Levels are logical, so `GPIO_ACTIVE_LOW` inverts them. Every call may sleep and may fail.
//!
//! C header: `include/linux/gpio/consumer.h`

use super::{bindings, raw_device};
use core::ptr::{self, NonNull};
use kernel::{
    device::{property::FwNode, Bound, Device},
    error::{from_err_ptr, to_result},
    prelude::*,
};

/// A requested GPIO line. Dropping it gives the line back as it is.
///
/// # Invariants
///
/// The pointer came from a successful request to the GPIO core, and has not been released.
pub(crate) struct Descriptor(NonNull<bindings::gpio_desc>);

// SAFETY: A descriptor is not tied to the thread that requested it.
unsafe impl Send for Descriptor {}

impl Descriptor {
    /// Requests the line in `<name>-gpios`, and leaves its direction and level alone.
    pub(crate) fn request(dev: &Device<Bound>, name: &CStr) -> Result<Self> {
        let flags = bindings::gpiod_flags_GPIOD_ASIS;
        // SAFETY: `dev` is a live device and `name` a C string, for the length of the call.
        let desc = unsafe { bindings::gpiod_get(raw_device(dev), name.as_char_ptr(), flags) };
        // SAFETY: This is the result of a request.
        unsafe { Self::from_result(desc) }
    }

    /// The same for a node that has no device yet.
    pub(crate) fn request_for(node: &FwNode, name: &CStr) -> Result<Self> {
        let (flags, name) = (bindings::gpiod_flags_GPIOD_ASIS, name.as_char_ptr());
        let raw = ptr::from_ref(node).cast_mut().cast();
        // SAFETY: `FwNode` transparently wraps a live `fwnode_handle`, and `name` is a C string, of
        // which the GPIO core makes a copy.
        let desc = unsafe { bindings::fwnode_gpiod_get_index(raw, name, 0, flags, name) };
        // SAFETY: This is the result of a request.
        unsafe { Self::from_result(desc) }
    }

    /// # Safety
    ///
    /// `desc` must be what a request has just returned.
    unsafe fn from_result(desc: *mut bindings::gpio_desc) -> Result<Self> {
        // INVARIANT: Error pointers and NULL do not get past this line.
        Ok(Self(NonNull::new(from_err_ptr(desc)?).ok_or(ENOENT)?))
    }

    /// Whether the line is a proxy for a pin that other consumers have too.
    pub(crate) fn is_shared(&self) -> bool {
        // SAFETY: The descriptor is valid by the type invariant.
        unsafe { bindings::gpiod_is_shared(self.0.as_ptr()) }
    }

    /// Whether a logical 1 is a low voltage.
    pub(crate) fn is_active_low(&self) -> bool {
        // SAFETY: The descriptor is valid by the type invariant.
        unsafe { bindings::gpiod_is_active_low(self.0.as_ptr()) != 0 }
    }

    /// Whether the controller's calls sleep, as they do if it is on a bus such as I2C.
    pub(crate) fn can_sleep(&self) -> bool {
        // SAFETY: The descriptor is valid by the type invariant.
        unsafe { bindings::gpiod_cansleep(self.0.as_ptr()) != 0 }
    }

    /// Stops driving the line.
    pub(crate) fn make_input(&mut self) -> Result {
        // SAFETY: The descriptor is valid by the type invariant.
        to_result(unsafe { bindings::gpiod_direction_input(self.0.as_ptr()) })
    }

    /// Starts driving the line.
    pub(crate) fn make_output(&mut self, level: bool) -> Result {
        // SAFETY: The descriptor is valid by the type invariant.
        to_result(unsafe { bindings::gpiod_direction_output(self.0.as_ptr(), level.into()) })
    }

    /// Sets the level of an output.
    pub(crate) fn set(&mut self, level: bool) -> Result {
        // SAFETY: The descriptor is valid by the type invariant.
        to_result(unsafe { bindings::gpiod_set_value_cansleep(self.0.as_ptr(), level.into()) })
    }

    /// Reads the level.
    pub(crate) fn get(&self) -> Result<bool> {
        // SAFETY: The descriptor is valid by the type invariant.
        let level = unsafe { bindings::gpiod_get_value_cansleep(self.0.as_ptr()) };
        to_result(level).map(|()| level != 0)
    }
}

impl Drop for Descriptor {
    fn drop(&mut self) {
        // SAFETY: By the type invariant the descriptor is ours to put, and this is its last use.
        unsafe { bindings::gpiod_put(self.0.as_ptr()) }
    }
}
