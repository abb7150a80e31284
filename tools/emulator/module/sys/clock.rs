// SPDX-License-Identifier: GPL-2.0

//! A clock that is fine enough to judge pulses, even when the kernel's is not.

use core::arch::asm;
use kernel::bindings;

/// Where the time comes from.
#[derive(Clone, Copy)]
pub(crate) enum Clock {
    /// `CLOCK_MONOTONIC`, which user space can compare with, worked out from the CPU's counter in
    /// far fewer instructions than the kernel takes.
    Counter { step: u64, offset: u64 },
    /// The cycle counter, which QEMU runs at 1 GHz. It is per CPU, so boot with only one.
    #[cfg(CONFIG_ARM64)]
    Cycles,
    /// The kernel's own clock, for a board that has nothing finer.
    #[cfg(CONFIG_ARM)]
    Kernel,
}

impl Clock {
    pub(crate) fn new() -> Self {
        // SAFETY: The function has no preconditions.
        let step = u64::from(unsafe { bindings::ktime_get_resolution_ns() });
        if step > 20 {
            return Self::without_counter();
        }
        let counted = Self::Counter { step, offset: 0 }.now();
        // SAFETY: The function has no preconditions.
        let offset = (unsafe { bindings::ktime_get() } as u64).wrapping_sub(counted);
        Self::Counter { step, offset }
    }

    #[cfg(CONFIG_ARM64)]
    fn without_counter() -> Self {
        // SAFETY: The test kernels have no perf events, so nothing else uses the PMU.
        unsafe {
            asm!(
                "msr pmccfiltr_el0, xzr",
                "msr pmcntenset_el0, {cycle_counter}",
                "msr pmcr_el0, {enable_64_bits}",
                "isb",
                cycle_counter = in(reg) 1_u64 << 31,
                enable_64_bits = in(reg) 0x41_u64,
            );
        }
        Self::Cycles
    }

    #[cfg(CONFIG_ARM)]
    fn without_counter() -> Self {
        Self::Kernel
    }

    /// Returns the time in nanoseconds.
    #[inline]
    pub(crate) fn now(self) -> u64 {
        match self {
            Self::Counter { step, offset } => (ticks() * step).wrapping_add(offset),
            #[cfg(CONFIG_ARM64)]
            Self::Cycles => {
                let cycles;
                // SAFETY: Reading the counter has no side effect.
                unsafe { asm!("mrs {}, pmccntr_el0", out(reg) cycles) };
                cycles
            }
            #[cfg(CONFIG_ARM)]
            // SAFETY: The function has no preconditions.
            Self::Kernel => unsafe { bindings::ktime_get() as u64 },
        }
    }
}

#[cfg(CONFIG_ARM64)]
#[inline]
fn ticks() -> u64 {
    let ticks;
    // SAFETY: Reading the counter has no side effect.
    unsafe { asm!("mrs {}, cntvct_el0", out(reg) ticks) };
    ticks
}

#[cfg(CONFIG_ARM)]
#[inline]
fn ticks() -> u64 {
    let (low, high): (u32, u32);
    // SAFETY: Reading the counter, CNTVCT, has no side effect.
    unsafe { asm!("mrrc p15, 1, {}, {}, c14", out(reg) low, out(reg) high) };
    u64::from(high) << 32 | u64::from(low)
}
