// SPDX-License-Identifier: GPL-2.0

//! Takes the place of `stdarch` while `core` is compiled. On ARM, `core` uses only the instruction
//! for a spinning loop from it.

#[unstable(feature = "stdarch_internal", issue = "none")]
pub mod arch {
    #[cfg(target_arch = "aarch64")]
    pub mod aarch64 {
        /// The barrier is for the whole system, which is the only kind that `isb` has.
        pub const SY: () = ();

        #[inline]
        pub unsafe fn __isb(_: ()) {
            // SAFETY: The instruction only waits for those before it.
            unsafe { crate::arch::asm!("isb sy") }
        }
    }

    #[cfg(target_arch = "arm")]
    pub mod arm {
        /// The real instruction is only a hint, and the first ARMv6 CPUs lack it.
        #[inline]
        pub unsafe fn __yield() {}
    }
}
