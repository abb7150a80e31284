// SPDX-License-Identifier: GPL-2.0

//! Platform drivers as Linux 7.2 has them, where a driver and its data are two types.
//!
//! The `kernel` crate stores that data in another way in each of 6.18, 6.19 and 7.0. This adapter
//! works on the C interface, which is the same in all of them.

use crate::{
    device::Core,
    driver::{DriverLayout, RegistrationOps},
};
use core::{marker::PhantomData, mem::offset_of, ptr};
pub use kernel::platform::*;
use kernel::{
    acpi, bindings,
    driver::Adapter as IdTables,
    error::{from_result, to_result},
    of,
    prelude::*,
    types::Opaque,
};

/// A driver for platform devices from the devicetree.
pub trait Driver {
    /// What the table has for each compatible.
    type IdInfo: 'static;
    /// What the driver keeps for each device. It is dropped at unbind.
    type Data<'bound>: Send + 'bound;

    /// The compatibles that the driver binds to.
    const OF_ID_TABLE: Option<of::IdTable<Self::IdInfo>>;

    /// Sets up a device.
    fn probe<'bound>(
        dev: &'bound Device<Core<'_>>,
        info: Option<&'bound Self::IdInfo>,
    ) -> impl PinInit<Self::Data<'bound>, Error> + 'bound;
}

/// Connects a [`Driver`] to the platform bus. The driver data of a bound device is a boxed `T::Data`.
pub struct Adapter<T>(PhantomData<T>);

impl<T: Driver> IdTables for Adapter<T> {
    type IdInfo = T::IdInfo;

    fn of_id_table() -> Option<of::IdTable<T::IdInfo>> {
        T::OF_ID_TABLE
    }

    fn acpi_id_table() -> Option<acpi::IdTable<T::IdInfo>> {
        None
    }
}

// SAFETY: The offset is that of the `struct device_driver`.
unsafe impl<T: Driver> DriverLayout for Adapter<T> {
    type DriverType = bindings::platform_driver;
    type DriverData<'bound> = T::Data<'bound>;
    const DEVICE_DRIVER_OFFSET: usize = offset_of!(bindings::platform_driver, driver);
}

// SAFETY: `platform_driver_unregister()` undoes a successful `__platform_driver_register()`.
unsafe impl<T: Driver> RegistrationOps for Adapter<T> {
    unsafe fn register(
        driver: &Opaque<bindings::platform_driver>,
        name: &'static CStr,
        module: &'static ThisModule,
    ) -> Result {
        let (driver, table) = (driver.get(), T::OF_ID_TABLE);
        // SAFETY: Nothing else sees the driver yet, and our caller keeps it in place. The name and
        // the table are static.
        to_result(unsafe {
            (*driver).driver.name = name.as_char_ptr();
            (*driver).driver.of_match_table = table.map_or(ptr::null(), |table| table.as_ptr());
            (*driver).probe = Some(Self::probe);
            (*driver).remove = Some(Self::remove);
            bindings::__platform_driver_register(driver, module.as_ptr())
        })
    }

    unsafe fn unregister(driver: &Opaque<bindings::platform_driver>) {
        // SAFETY: The driver is registered, by the caller's promise.
        unsafe { bindings::platform_driver_unregister(driver.get()) }
    }
}

impl<T: Driver> Adapter<T> {
    /// # Safety
    ///
    /// Only the platform bus may call this, which then holds the device's lock.
    unsafe extern "C" fn probe(raw: *mut bindings::platform_device) -> c_int {
        // SAFETY: A `Device` transparently wraps a `platform_device`, and this one is being probed.
        // It outlives the data, which `remove()` drops.
        let dev = unsafe { &*raw.cast::<Device<Core<'_>>>() };
        from_result(|| {
            let data = KBox::pin_init(T::probe(dev, Self::id_info(dev.as_ref())), GFP_KERNEL)?;
            // SAFETY: The field belongs to the driver that is being bound. The data is never moved
            // out of its box.
            unsafe {
                (*raw).dev.driver_data = KBox::into_raw(Pin::into_inner_unchecked(data)).cast();
            }
            Ok(0)
        })
    }

    /// # Safety
    ///
    /// Only the platform bus may call this, once after each successful [`Self::probe`].
    unsafe extern "C" fn remove(raw: *mut bindings::platform_device) {
        // SAFETY: `probe()` has stored this box. The device's lock keeps out every other callback,
        // and the driver core clears the field afterwards.
        drop(unsafe { KBox::<T::Data<'_>>::from_raw((*raw).dev.driver_data.cast()) });
    }
}
