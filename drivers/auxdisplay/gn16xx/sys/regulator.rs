// SPDX-License-Identifier: GPL-2.0

//! A power supply that gives notice before it goes off.
//!
//! Disabling a regulator need not switch it off: it may be always on, or have other consumers. Only
//! a notifier can tell, and the `kernel` crate's `Regulator` offers no way to register one.
//!
//! C header: `include/linux/regulator/consumer.h`

use super::{bindings, raw_device};
use kernel::{
    device::{Bound, Device},
    error::{from_err_ptr, to_result},
    prelude::*,
    sync::{
        atomic::{Atomic, Relaxed},
        Arc,
    },
    types::Opaque,
};

/// Hears when a supply really goes off, whichever of its consumers was the last to disable it.
///
/// The functions may sleep. They run under the regulator's lock, so they must not use it.
pub(crate) trait Listener: Send + Sync + 'static {
    /// The supply is about to be switched off.
    fn before_power_off(&self);

    /// Switching it off has failed, so it is still on.
    fn power_off_failed(&self);
}

#[repr(C)]
struct Notifier<T> {
    /// This is the first field, so that a pointer to it is also a pointer to the `Notifier`.
    block: Opaque<bindings::notifier_block>,
    listener: Arc<T>,
    /// Set when the supply has gone off.
    has_gone_off: Atomic<bool>,
}

impl<T: Listener> Notifier<T> {
    /// # Safety
    ///
    /// `block` must belong to a live `Notifier<T>`.
    unsafe extern "C" fn call(
        block: *mut bindings::notifier_block,
        event: c_ulong,
        _data: *mut c_void,
    ) -> c_int {
        // SAFETY: By the caller's promise.
        let this = unsafe { &*block.cast::<Self>() };
        // A forced disable has the same events as any other, with one more bit.
        let event = event & !(bindings::REGULATOR_EVENT_FORCE_DISABLE as c_ulong);
        match event.try_into() {
            Ok(bindings::REGULATOR_EVENT_PRE_DISABLE) => this.listener.before_power_off(),
            Ok(bindings::REGULATOR_EVENT_ABORT_DISABLE) => this.listener.power_off_failed(),
            Ok(bindings::REGULATOR_EVENT_DISABLE) => this.has_gone_off.store(true, Relaxed),
            _ => {}
        }
        bindings::NOTIFY_OK as c_int
    }
}

/// One consumer's handle to a regulator. Dropping it disables the regulator.
///
/// # Invariants
///
/// - `raw` came from a successful `regulator_get()`, and has not been released. It is NULL on a
///   kernel without `CONFIG_REGULATOR`, where the regulator functions do nothing.
/// - `is_enabled` is true exactly when `raw` has been enabled once more than it has been disabled.
pub(crate) struct Regulator<T> {
    raw: *mut bindings::regulator,
    is_enabled: bool,
    notifier: Pin<KBox<Notifier<T>>>,
}

// SAFETY: A regulator is not tied to the thread that got it, and `T` is `Send` and `Sync`.
unsafe impl<T: Listener> Send for Regulator<T> {}

impl<T: Listener> Regulator<T> {
    /// Gets the regulator in the property `<name>-supply`, without enabling it.
    pub(crate) fn get(dev: &Device<Bound>, name: &CStr, listener: Arc<T>) -> Result<Self> {
        let block = Opaque::new(bindings::notifier_block {
            notifier_call: Some(Notifier::<T>::call),
            ..Default::default()
        });
        let notifier = Notifier {
            block,
            listener,
            has_gone_off: Atomic::new(false),
        };
        let notifier = KBox::pin(notifier, GFP_KERNEL)?;

        // SAFETY: `dev` is a live device and `name` is a C string, for the length of the call.
        let raw = unsafe { bindings::regulator_get(raw_device(dev), name.as_char_ptr()) };
        // INVARIANT: An error pointer does not get past this, and a new handle is not enabled.
        let this = Self {
            raw: from_err_ptr(raw)?,
            is_enabled: false,
            notifier,
        };

        #[cfg(CONFIG_REGULATOR)]
        // SAFETY: `raw` is valid by the type invariant. The block is pinned in a `Notifier<T>`, and
        // `drop()` unregisters it before that is freed.
        to_result(unsafe {
            bindings::regulator_register_notifier(this.raw, this.notifier.block.get())
        })?;
        Ok(this)
    }
}

impl<T> Regulator<T> {
    /// Makes sure that the supply is on. Does nothing if this handle has enabled it already.
    pub(crate) fn enable(&mut self) -> Result {
        if !self.is_enabled {
            // SAFETY: `raw` is valid by the type invariant.
            to_result(unsafe { bindings::regulator_enable(self.raw) })?;
            // INVARIANT: The call has succeeded.
            self.is_enabled = true;
        }
        Ok(())
    }

    /// Lets the supply go off. Does nothing unless this handle has enabled it.
    pub(crate) fn disable(&mut self) -> Result {
        if !self.is_enabled {
            return Ok(());
        }
        let has_gone_off = &self.notifier.has_gone_off;
        has_gone_off.store(false, Relaxed);
        // SAFETY: By the type invariant `raw` is valid, and there is an enable to undo.
        let result = to_result(unsafe { bindings::regulator_disable(self.raw) });

        // INVARIANT: The call also fails if this supply went off and only the one that feeds it did
        // not. The regulator core has counted that as a disable.
        self.is_enabled = result.is_err() && !has_gone_off.load(Relaxed);
        result
    }
}

impl<T> Drop for Regulator<T> {
    fn drop(&mut self) {
        // The regulator core logs a failure, and nothing more can be done about it here.
        let _ = self.disable();

        // SAFETY: `raw` is valid by the type invariant, and this is its last use. Unregistering
        // waits for a running call of the notifier, and accepts a block that was never registered.
        unsafe {
            #[cfg(CONFIG_REGULATOR)]
            bindings::regulator_unregister_notifier(self.raw, self.notifier.block.get());
            bindings::regulator_put(self.raw);
        }
    }
}
