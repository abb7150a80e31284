// SPDX-License-Identifier: GPL-2.0

//! The `kernel` crate of Linux 6.18 to 7.2, with what the driver uses from that of 7.3 added.
//!
//! This is a crate of its own. On those kernels the driver is compiled with it under the name
//! `kernel`. It passes on everything from the real crate, apart from the items that it defines. The
//! condition `before_7_2` is true for a kernel older than 7.2, and so on.
//!
//! A difference that no item can bridge, such as the type of a string literal, is an edit in one of
//! the `.sed` files here. `scripts/module/build` applies those to a copy of the driver.

#![warn(
    clippy::expect_used,
    clippy::indexing_slicing,
    clippy::panic,
    clippy::unreachable,
    clippy::unwrap_used
)]

pub use kernel::*;

pub mod device;
#[cfg(before_7_2)]
pub mod driver;
#[cfg(before_7_2)]
pub mod platform;
#[cfg(before_6_19)]
pub mod str;
pub mod sync;
pub mod time;

/// The prelude, with the traits that stand in for newer methods.
pub mod prelude {
    pub use crate::{device::DriverData as _, time::RoundUp as _};
    pub use kernel::prelude::*;
}

/// The kernel's C interfaces.
#[cfg(before_6_19)]
pub mod bindings {
    pub use kernel::bindings::*;

    /// Whether other consumers have the same pin, which this kernel never allows.
    ///
    /// # Safety
    ///
    /// There is no requirement. The function that this stands in for is unsafe.
    pub unsafe fn gpiod_is_shared<T>(_: *const T) -> bool {
        false
    }
}

/// Declares a table of compatibles. The real macro needs a second name, for the module's aliases.
#[macro_export]
macro_rules! of_device_table {
    ($name:ident, $info:ty, $entries:expr) => {
        $crate::real::of_device_table!($name, MODULE_OF_TABLE, $info, $entries);
    };
}

#[doc(hidden)]
pub use kernel as real;
