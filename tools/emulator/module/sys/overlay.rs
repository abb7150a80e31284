// SPDX-License-Identifier: GPL-2.0

//! Applying and removing devicetree overlays, which only kernel code can do.
//!
//! Write a whole `.dtbo` to the file to apply it, then read its id. Write the id to remove it.

use super::debugfs::Contents;
use core::{fmt, ptr};
use kernel::{
    bindings,
    error::to_result,
    prelude::*,
    sync::atomic::{Atomic, Relaxed},
};

extern "C" {
    /// Before Linux 6.6 this lacks the last argument, and ignores it.
    fn of_overlay_fdt_apply(
        dtbo: *const u8,
        len: u32,
        id: *mut c_int,
        base: *const c_void,
    ) -> c_int;
}

pub(crate) struct Loader {
    last_id: Atomic<c_int>,
}

impl Loader {
    pub(crate) fn new() -> Self {
        Self {
            last_id: Atomic::new(0),
        }
    }
}

fn remove(mut id: c_int) -> Result {
    // The kernel's thread for deferred probes holds the device, and so its node, until just after the
    // probe. The overlay core would report that as a leak.
    // SAFETY: The function has no requirements.
    unsafe { bindings::wait_for_device_probe() };
    // SAFETY: The function accepts any id.
    to_result(unsafe { bindings::of_overlay_remove(&mut id) })
}

impl fmt::Display for Loader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", self.last_id.load(Relaxed))
    }
}

impl Contents for Loader {
    fn store(&self, written: &[u8]) -> Result {
        if let Ok(text) = core::str::from_utf8(written) {
            return remove(text.trim().parse().or(Err(EINVAL))?);
        }
        if written.len() < 40 {
            return Err(EINVAL);
        }

        let (mut id, len) = (0, written.len().try_into()?);
        // SAFETY: The buffer has `len` bytes, which is at least a header, and the function copies
        // it.
        let status = unsafe { of_overlay_fdt_apply(written.as_ptr(), len, &mut id, ptr::null()) };
        self.last_id.store(id, Relaxed);
        to_result(status).or_else(|error| remove(id).and(Err(error)))
    }
}
