// SPDX-License-Identifier: GPL-2.0

//! The resolution of the kernel's clock and timers. Both can change while the system runs.
//!
//! C headers: `include/linux/timekeeping.h`, `include/linux/hrtimer.h`

use super::bindings;
use kernel::time::Delta;

/// Returns the size of the steps in which the monotonic clock advances, rounded up.
pub(crate) fn clock_step() -> Delta {
    // SAFETY: The function has no preconditions.
    let rounded_down = unsafe { bindings::ktime_get_resolution_ns() };
    Delta::from_nanos(i64::from(rounded_down) + 1)
}

/// Returns the time between the moments at which a sleep can end.
///
/// That is one tick of the scheduler, unless high-resolution timers are in use.
pub(crate) fn timer_step() -> Delta {
    #[cfg(CONFIG_HIGH_RES_TIMERS)]
    // SAFETY: The variable is a live and aligned integer. The kernel changes it with a single
    // store, and a volatile read is what C's `READ_ONCE()` does.
    let nanos = unsafe { (&raw const bindings::hrtimer_resolution).read_volatile() };
    #[cfg(not(CONFIG_HIGH_RES_TIMERS))]
    let nanos = bindings::GN16XX_TICK_NSEC;

    Delta::from_nanos(nanos.into())
}
