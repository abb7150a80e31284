// SPDX-License-Identifier: GPL-2.0

//! A platform driver that hears of sleep and shutdown.

use core::marker::PhantomData;
use kernel::{
    bindings,
    device::{BoundInternal, Device},
    driver::{DriverLayout, RegistrationOps},
    platform,
    prelude::*,
    types::Opaque,
};

/// A controller goes down after the consumers of its pins, and comes up before them.
pub(crate) enum Event {
    Suspend,
    Resume,
    Shutdown,
}

pub(crate) trait Listener: platform::Driver {
    fn hear(data: &Self::Data<'_>, event: Event);
}

pub(crate) struct Adapter<T>(PhantomData<T>);

impl<T: Listener> Adapter<T> {
    const PM: &'static bindings::dev_pm_ops = &bindings::dev_pm_ops {
        suspend: Some(Self::sleep::<true>),
        freeze: Some(Self::sleep::<true>),
        resume: Some(Self::sleep::<false>),
        thaw: Some(Self::sleep::<false>),
        restore: Some(Self::sleep::<false>),
        ..pin_init::zeroed()
    };

    /// # Safety
    ///
    /// `dev` must be bound to `T`, and locked.
    unsafe fn tell(dev: *mut bindings::device, event: Event) {
        // SAFETY: A bound device has the driver's data, and the lock keeps it bound.
        let data = unsafe { Device::<BoundInternal>::from_raw(dev).drvdata_borrow() };
        T::hear(&data, event);
    }

    /// # Safety
    ///
    /// As for [`Self::tell`].
    unsafe extern "C" fn sleep<const DOWN: bool>(dev: *mut bindings::device) -> c_int {
        // SAFETY: By the caller's promise.
        unsafe { Self::tell(dev, if DOWN { Event::Suspend } else { Event::Resume }) };
        0
    }

    /// # Safety
    ///
    /// As for [`Self::tell`].
    unsafe extern "C" fn halt(pdev: *mut bindings::platform_device) {
        // SAFETY: By the caller's promise.
        unsafe { Self::tell(&raw mut (*pdev).dev, Event::Shutdown) }
    }
}

// SAFETY: This is the layout of `platform::Adapter`.
unsafe impl<T: Listener> DriverLayout for Adapter<T> {
    type DriverType = bindings::platform_driver;
    type DriverData<'bound> = T::Data<'bound>;
    const DEVICE_DRIVER_OFFSET: usize = core::mem::offset_of!(bindings::platform_driver, driver);
}

// SAFETY: `platform::Adapter` does the work.
unsafe impl<T: Listener> RegistrationOps for Adapter<T> {
    unsafe fn register(
        raw: &Opaque<bindings::platform_driver>,
        name: &'static CStr,
        module: &'static ThisModule,
    ) -> Result {
        // SAFETY: The driver is not registered yet, so it is ours alone.
        let driver = unsafe { &mut *raw.get() };
        driver.driver.pm = Self::PM;
        driver.shutdown = Some(Self::halt);
        // SAFETY: By the caller's promise.
        unsafe { platform::Adapter::<T>::register(raw, name, module) }
    }

    unsafe fn unregister(raw: &Opaque<bindings::platform_driver>) {
        // SAFETY: By the caller's promise.
        unsafe { platform::Adapter::<T>::unregister(raw) }
    }
}
