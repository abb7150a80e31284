// SPDX-License-Identifier: GPL-2.0

//! The conversions and the delay that newer kernels have for a [`Delta`].

pub use kernel::time::*;

/// Stands in for `Delta::from_nanos` of Linux 7.1. A trait cannot add a constant function.
#[cfg(before_7_1)]
pub const fn delta_from_nanos(nanos: i64) -> Delta {
    // SAFETY: In these kernels, the only field of a `Delta` is its nanoseconds, which may be any
    // `i64`. The assertion below fails to compile if that is not so.
    unsafe { core::mem::transmute(nanos) }
}

#[cfg(before_7_1)]
kernel::static_assert!(delta_from_nanos(-1234).as_nanos() == -1234);

/// The method that Linux 7.3 adds to [`Delta`].
pub trait RoundUp {
    /// Returns the smallest number of milliseconds that is not shorter.
    fn as_millis_ceil(&self) -> i64;
}

impl RoundUp for Delta {
    fn as_millis_ceil(&self) -> i64 {
        let towards_zero = self.as_millis();
        towards_zero + i64::from(*self > Delta::from_millis(towards_zero))
    }
}

/// Delays, with the one that Linux 6.19 adds.
#[cfg(before_6_19)]
pub mod delay {
    pub use kernel::time::delay::*;
    use kernel::{ffi::c_ulong, time::Delta};

    extern "C" {
        fn compat_udelay(microseconds: c_ulong);
    }

    /// Spins for `time`, rounded up to microseconds.
    pub fn udelay(time: Delta) {
        let microseconds = time.as_micros_ceil().try_into().unwrap_or(0);
        // SAFETY: The function accepts any value.
        unsafe { compat_udelay(microseconds) }
    }
}
