// SPDX-License-Identifier: GPL-2.0

//! Registering a driver, with the traits of Linux 7.2.

use core::marker::PhantomData;
use kernel::{prelude::*, types::Opaque};

/// The types that a bus uses for a driver.
///
/// # Safety
///
/// `DriverType` must have a `struct device_driver` at `DEVICE_DRIVER_OFFSET`.
pub unsafe trait DriverLayout {
    /// The bus's C structure for a driver.
    type DriverType: Default;
    /// What the driver keeps for each device.
    type DriverData<'bound>;
    /// Where `DriverType` has its `struct device_driver`.
    const DEVICE_DRIVER_OFFSET: usize;
}

/// How a bus registers a driver.
///
/// # Safety
///
/// After a successful `register`, it must be valid to call `unregister` once.
pub unsafe trait RegistrationOps: DriverLayout {
    /// Registers a driver.
    ///
    /// # Safety
    ///
    /// On success, `driver` must stay valid and in place until it is unregistered.
    unsafe fn register(
        driver: &Opaque<Self::DriverType>,
        name: &'static CStr,
        module: &'static ThisModule,
    ) -> Result;

    /// Unregisters a driver.
    ///
    /// # Safety
    ///
    /// `driver` must be registered.
    unsafe fn unregister(driver: &Opaque<Self::DriverType>);
}

/// A registered driver. Dropping it unregisters the driver.
///
/// The kernel's own type is of no use here. From 6.19 on, it drops the driver's data as a type that
/// only the kernel's own adapters store.
///
/// # Invariants
///
/// `driver` is registered.
#[pin_data(PinnedDrop)]
pub struct Registration<T: RegistrationOps> {
    #[pin]
    driver: Opaque<T::DriverType>,
    _operations: PhantomData<T>,
}

// SAFETY: Any thread may unregister a driver.
unsafe impl<T: RegistrationOps> Send for Registration<T> {}
// SAFETY: Nothing can be done with a shared reference.
unsafe impl<T: RegistrationOps> Sync for Registration<T> {}

impl<T: RegistrationOps> Registration<T> {
    /// Registers a driver under `name`.
    pub fn new(name: &'static CStr, module: &'static ThisModule) -> impl PinInit<Self, Error> {
        let register = move |slot: *mut T::DriverType| {
            // SAFETY: The slot is pinned and ours to fill, and `Opaque` is transparent. If this
            // succeeds, `drop()` unregisters the driver before the slot goes away.
            unsafe {
                slot.write(Default::default());
                T::register(&*slot.cast(), name, module)
            }
        };
        try_pin_init!(Self {
            driver <- Opaque::try_ffi_init(register),
            _operations: PhantomData,
        })
    }
}

#[pinned_drop]
impl<T: RegistrationOps> PinnedDrop for Registration<T> {
    fn drop(self: Pin<&mut Self>) {
        // SAFETY: The driver is registered by the type invariant.
        unsafe { T::unregister(&self.driver) }
    }
}

/// Declares a module that holds the [`Registration`] of one driver.
#[macro_export]
macro_rules! module_driver {
    (<$parameter:ident>, $adapter:ty, { type: $driver:ty, $($information:tt)* }) => {
        type Adapter<$parameter> = $adapter;

        #[$crate::prelude::pin_data]
        struct Module {
            #[pin]
            _registration: $crate::driver::Registration<Adapter<$driver>>,
        }

        impl $crate::InPlaceModule for Module {
            fn init(
                module: &'static $crate::ThisModule,
            ) -> impl $crate::prelude::PinInit<Self, $crate::error::Error> {
                let name = <Self as $crate::ModuleMetadata>::NAME;
                $crate::prelude::try_pin_init!(Self {
                    _registration <- $crate::driver::Registration::new(name, module),
                })
            }
        }

        $crate::prelude::module! { type: Module, $($information)* }
    };
}
