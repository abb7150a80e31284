// SPDX-License-Identifier: GPL-2.0

//! The spinlock of Linux 7.3 that keeps interrupts off while it is held.

pub use kernel::sync::*;
use kernel::{
    bindings::{lock_class_key, spinlock_t},
    ffi::{c_char, c_ulong},
    sync::lock::{spinlock::SpinLockBackend, Backend, Lock},
};

extern "C" {
    fn compat_spin_lock_irqsave(lock: *mut spinlock_t) -> c_ulong;
    fn compat_spin_trylock_irqsave(lock: *mut spinlock_t, flags: *mut c_ulong) -> bool;
    fn compat_spin_unlock_irqrestore(lock: *mut spinlock_t, flags: c_ulong);
}

/// A spinlock that may be shared with an interrupt or a timer.
///
/// Each guard restores the state of the interrupts that it found. So, unlike on Linux 7.3, the guards
/// of two such locks must be dropped in the opposite order of their making.
pub type SpinLockIrq<T> = Lock<T, SpinLockIrqBackend>;

/// Makes the initialiser of a [`SpinLockIrq`].
#[macro_export]
macro_rules! new_spinlock_irq {
    ($value:expr) => {
        $crate::sync::SpinLockIrq::new(
            $value,
            $crate::optional_name!(),
            $crate::static_lock_class!(),
        )
    };
}
pub use new_spinlock_irq;

/// The operations of a [`SpinLockIrq`].
pub struct SpinLockIrqBackend;

// SAFETY: A `spinlock_t` has one holder at a time.
unsafe impl Backend for SpinLockIrqBackend {
    type State = spinlock_t;
    /// Whether interrupts were on before the lock was taken.
    type GuardState = c_ulong;

    unsafe fn init(lock: *mut spinlock_t, name: *const c_char, key: *mut lock_class_key) {
        // SAFETY: Our caller makes the same promise.
        unsafe { SpinLockBackend::init(lock, name, key) }
    }

    unsafe fn lock(lock: *mut spinlock_t) -> c_ulong {
        // SAFETY: The lock is initialised, by the caller's promise.
        unsafe { compat_spin_lock_irqsave(lock) }
    }

    unsafe fn try_lock(lock: *mut spinlock_t) -> Option<c_ulong> {
        let mut flags = 0;
        // SAFETY: The lock is initialised, by the caller's promise.
        unsafe { compat_spin_trylock_irqsave(lock, &mut flags) }.then_some(flags)
    }

    unsafe fn unlock(lock: *mut spinlock_t, flags: &c_ulong) {
        // SAFETY: The caller holds the lock, and `flags` came with it.
        unsafe { compat_spin_unlock_irqrestore(lock, *flags) }
    }

    unsafe fn assert_is_held(lock: *mut spinlock_t) {
        // SAFETY: Our caller makes the same promise.
        unsafe { SpinLockBackend::assert_is_held(lock) }
    }
}
