// SPDX-License-Identifier: GPL-2.0

//! What the devicetree says about a GPIO pin that the GPIO core does not tell its consumers.
//!
//! A *specifier* is a reference to a GPIO controller's node, with cells that pick one pin and give
//! its flags. A property may instead refer to a connector, whose `gpio-map` leads to the controller
//! and can change both the pin and the flags.
//!
//! A *bank* is a `struct gpio_chip`. Most GPIO controllers have one, but some have several.
//!
//! C headers: `include/linux/of.h`, `include/linux/gpio/driver.h`

use super::{bindings, raw_device};
use core::ptr;
use kernel::{device::Device, error::to_result, prelude::*};

/// A test for [`Specifier::has_bank`].
type BankTest = unsafe extern "C" fn(*mut bindings::gpio_chip, *const c_void) -> c_int;

/// A specifier after every `gpio-map` on its way has been applied.
///
/// # Invariants
///
/// The struct was filled in by a successful parse, so it holds a reference to its node.
pub(crate) struct Specifier(bindings::of_phandle_args);

impl Specifier {
    /// Resolves the first specifier in `property` of the device's node, as the GPIO core does.
    pub(crate) fn resolve(dev: &Device, property: &CStr) -> Result<Self> {
        let mut raw = bindings::of_phandle_args::default();
        // SAFETY: A live device keeps its node alive, and the function accepts NULL for none. The
        // names are C strings.
        to_result(unsafe {
            bindings::of_parse_phandle_with_args_map(
                (*raw_device(dev)).of_node,
                property.as_char_ptr(),
                c"gpio".as_char_ptr(),
                0,
                &mut raw,
            )
        })?;
        // INVARIANT: The parse has succeeded.
        Ok(Self(raw))
    }

    pub(crate) fn is_open_drain(&self) -> bool {
        const OPEN_DRAIN: u32 = bindings::GN16XX_GPIO_OPEN_DRAIN;

        // By convention the flags are in the last cell, unless there is only one.
        let cells = self.0.args.get(..self.0.args_count as usize);
        matches!(cells, Some([_, .., flags]) if flags & OPEN_DRAIN == OPEN_DRAIN)
    }

    /// Whether it is certain that the controller has no such pin, and never will.
    ///
    /// One node can stand for several banks of pins, which its driver registers one after another.
    /// So a pin counts as missing only if that driver has finished its probe and no bank has it.
    pub(crate) fn is_missing_pin(&self) -> bool {
        let is_bound = || self.has_bank(Self::bank_driver_is_bound);
        // The second test notices an unbind that has removed the pin's bank during the search.
        is_bound() && !self.has_bank(Self::bank_has_pin) && is_bound()
    }

    /// Whether any registered bank passes `test`, which is also given this specifier.
    fn has_bank(&self, test: BankTest) -> bool {
        // SAFETY: The search calls `test` with a live bank and with the pointer that it is given
        // here. It returns NULL, or a reference that the caller must put.
        unsafe {
            let found = bindings::gpio_device_find(ptr::from_ref(&self.0).cast(), Some(test));
            if !found.is_null() {
                bindings::gpio_device_put(found);
            }
            !found.is_null()
        }
    }

    /// # Safety
    ///
    /// `bank` must be registered, and `specifier` must point to a live `of_phandle_args`.
    unsafe fn is_our_bank(bank: *mut bindings::gpio_chip, specifier: *const c_void) -> bool {
        // SAFETY: By the caller's promise. A registered bank has a device.
        unsafe {
            let node = (*bindings::gpio_device_to_device((*bank).gpiodev)).of_node;
            node == (*specifier.cast::<bindings::of_phandle_args>()).np
        }
    }

    /// # Safety
    ///
    /// As for [`Self::is_our_bank`].
    unsafe extern "C" fn bank_driver_is_bound(
        bank: *mut bindings::gpio_chip,
        specifier: *const c_void,
    ) -> c_int {
        // `device_is_bound()` needs the parent's lock, which a probe cannot wait for: this task may
        // hold it already, or its holder may be waiting to unbind this consumer. Trying the lock is
        // no use either, since the driver core retries deferred probes while it still holds it.
        // The state for device links is set before that retry, and cleared before an unbind.
        //
        // SAFETY: The bank is registered, so it keeps its parent alive, if it has one. The state is
        // an aligned integer, which the driver core changes with a single store, and a volatile
        // read is what C's `READ_ONCE()` does.
        c_int::from(unsafe {
            let parent = (*bank).parent;
            Self::is_our_bank(bank, specifier)
                && !parent.is_null()
                && (&raw const (*parent).links.status).read_volatile()
                    == bindings::dl_dev_state_DL_DEV_DRIVER_BOUND
        })
    }

    /// # Safety
    ///
    /// As for [`Self::is_our_bank`].
    unsafe extern "C" fn bank_has_pin(
        bank: *mut bindings::gpio_chip,
        specifier: *const c_void,
    ) -> c_int {
        // SAFETY: By the caller's promise. The GPIO core makes the same call when it looks for a
        // pin, with the same NULL in place of the flags.
        c_int::from(unsafe {
            Self::is_our_bank(bank, specifier)
                && (*bank).of_xlate.is_some_and(|translate| {
                    translate(bank, specifier.cast(), ptr::null_mut()) >= 0
                })
        })
    }
}

impl Drop for Specifier {
    fn drop(&mut self) {
        // Nodes have no reference counts on a kernel that cannot change its devicetree.
        #[cfg(CONFIG_OF_DYNAMIC)]
        // SAFETY: The reference is ours by the type invariant, and this is its last use.
        unsafe {
            bindings::of_node_put(self.0.np);
        }
    }
}
