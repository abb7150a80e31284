// SPDX-License-Identifier: GPL-2.0

//! Input devices with keys.
//!
//! C header: `include/linux/input.h`

use super::{bindings, raw_device};
use core::ptr::NonNull;
use kernel::{
    device::{self, Bound},
    error::to_result,
    prelude::*,
    str::CString,
    sync::{
        aref::ARef,
        atomic::{Atomic, Relaxed},
        Arc,
    },
};

/// The highest key code.
pub(crate) const KEY_MAX: u32 = bindings::KEY_MAX;

/// The data that the input core points to, but does not own.
struct Tables {
    name: CString,
    /// Key codes by scan code. `EVIOCSKEYCODE` rewrites them at any time.
    keymap: KVec<Atomic<u32>>,
}

/// An input device that can report keys. Its reports reach nobody unless it is registered.
///
/// # Invariants
///
/// `raw` came from `input_allocate_device()`, we own that reference, and its name and keymap are
/// those in `tables`.
pub(crate) struct Device {
    raw: NonNull<bindings::input_dev>,
    tables: Tables,
    /// Whether a [`Registration`] has ever claimed the device, which can be registered only once.
    claimed: Atomic<u32>,
    _parent: ARef<device::Device>,
}

// SAFETY: Any thread may release an input device.
unsafe impl Send for Device {}
// SAFETY: `input_event()` takes the device's lock, and the keymap is atomic.
unsafe impl Sync for Device {}

impl Device {
    /// Makes a device with one scan code for each entry of `keymap`.
    pub(crate) fn new(
        parent: &device::Device<Bound>,
        name: &CStr,
        keymap: &[u16],
        repeat: bool,
    ) -> Result<Self> {
        let mut tables = Tables {
            name: name.try_into()?,
            keymap: KVec::with_capacity(keymap.len(), GFP_KERNEL)?,
        };
        for code in keymap.iter().copied().map(u32::from) {
            // The input core uses the codes as bit numbers, unchecked.
            if code > KEY_MAX {
                return Err(EINVAL);
            }
            tables.keymap.push(Atomic::new(code), GFP_KERNEL)?;
        }
        let scan_codes = keymap.len().try_into()?;

        // SAFETY: The function has no preconditions.
        let raw = NonNull::new(unsafe { bindings::input_allocate_device() }).ok_or(ENOMEM)?;
        let dev = raw.as_ptr();

        // SAFETY: The device is new, so nothing else sees it. What it is made to point to is kept
        // alive by the value returned, and is on the heap, so it does not move with it.
        unsafe {
            (*dev).name = tables.name.as_char_ptr();
            (*dev).id.bustype = bindings::BUS_HOST as u16;
            (*dev).dev.parent = raw_device(parent);
            (*dev).keycode = tables.keymap.as_mut_ptr().cast();
            (*dev).keycodesize = size_of::<u32>() as c_uint;
            (*dev).keycodemax = scan_codes;
            (*dev).evbit[0] = c_ulong::from(repeat) << bindings::EV_REP;
            bindings::input_set_capability(dev, bindings::EV_MSC, bindings::MSC_SCAN);
            for &code in keymap {
                bindings::input_set_capability(dev, bindings::EV_KEY, code.into());
            }
        }

        // INVARIANT: Established just above.
        Ok(Self {
            raw,
            tables,
            claimed: Atomic::new(0),
            _parent: ARef::from(&**parent),
        })
    }

    /// Returns the key code that `scan_code` has at this moment, or 0 (`KEY_RESERVED`) for none.
    pub(crate) fn key_code(&self, scan_code: u8) -> u32 {
        let entry = self.tables.keymap.get(usize::from(scan_code));
        entry.map_or(0, |code| code.load(Relaxed))
    }

    /// Reports the scan code of a key that has changed.
    pub(crate) fn report_scan(&self, scan: u8) {
        self.event(bindings::EV_MSC, bindings::MSC_SCAN, scan.into());
    }

    /// Reports a key as down or up.
    pub(crate) fn report_key(&self, code: u32, down: bool) {
        self.event(bindings::EV_KEY, code, down.into());
    }

    /// Ends a group of reports.
    pub(crate) fn sync(&self) {
        self.event(bindings::EV_SYN, bindings::SYN_REPORT, 0);
    }

    fn event(&self, kind: u32, code: u32, value: c_int) {
        // SAFETY: The device is valid by the type invariant. The function checks `code`, and is
        // documented to accept a device that is not registered.
        unsafe { bindings::input_event(self.raw.as_ptr(), kind, code, value) }
    }
}

impl Drop for Device {
    fn drop(&mut self) {
        // SAFETY: By the type invariant the reference is ours. A `Registration` keeps its device
        // alive, so there is none, and the core will not look at `tables` again. A key reported
        // after unregistering would have armed the autorepeat timer, so that is stopped first.
        unsafe {
            bindings::timer_shutdown_sync(&raw mut (*self.raw.as_ptr()).timer);
            bindings::input_free_device(self.raw.as_ptr());
        }
    }
}

/// The driver's side of an input device. The core never runs two of these calls at once.
pub(crate) trait Operations: Send + Sync + Sized + 'static {
    /// The device has its first user, or is no longer inhibited. This can run during registration.
    fn open(this: &Arc<Self>);

    /// The device has lost its last user, or is being inhibited or unregistered.
    fn close(this: &Arc<Self>);
}

/// A registered [`Device`]. Dropping it closes and unregisters the device.
///
/// # Invariants
///
/// The device is registered, and its driver data points to the contents of `_operations`.
pub(crate) struct Registration<T> {
    device: Arc<Device>,
    _operations: KBox<Arc<T>>,
}

impl<T: Operations> Registration<T> {
    /// Registers `device`. A second attempt with the same one fails with `EBUSY`.
    pub(crate) fn new(device: Arc<Device>, operations: Arc<T>) -> Result<Self> {
        let mut operations = KBox::new(operations, GFP_KERNEL)?;
        if device.claimed.xchg(1, Relaxed) != 0 {
            return Err(EBUSY);
        }
        let dev = device.raw.as_ptr();

        // SAFETY: The device is valid and, by `claimed`, has never been registered, so nothing else
        // uses these fields. The core calls `open` and `close` only while it is registered.
        to_result(unsafe {
            (*dev).dev.driver_data = (&raw mut *operations).cast();
            (*dev).open = Some(Self::open);
            (*dev).close = Some(Self::close);
            bindings::input_register_device(dev)
        })?;

        // INVARIANT: Established just above.
        Ok(Self {
            device,
            _operations: operations,
        })
    }

    /// # Safety
    ///
    /// The driver data of `dev` must point to a live `Arc<T>`.
    unsafe extern "C" fn open(dev: *mut bindings::input_dev) -> c_int {
        // SAFETY: By the caller's promise.
        T::open(unsafe { &*(*dev).dev.driver_data.cast() });
        0
    }

    /// # Safety
    ///
    /// The driver data of `dev` must point to a live `Arc<T>`.
    unsafe extern "C" fn close(dev: *mut bindings::input_dev) {
        // SAFETY: By the caller's promise.
        T::close(unsafe { &*(*dev).dev.driver_data.cast() });
    }
}

impl<T> Drop for Registration<T> {
    fn drop(&mut self) {
        let dev = self.device.raw.as_ptr();
        // SAFETY: The device is registered by the type invariant. Unregistering puts a reference,
        // and the `Device` must keep its own, so one is taken for it.
        unsafe {
            bindings::get_device(&raw mut (*dev).dev);
            bindings::input_unregister_device(dev);
        }
    }
}
