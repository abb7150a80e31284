// SPDX-License-Identifier: GPL-2.0

//! The emulator's directory in debugfs. It is never removed, so the module cannot be unloaded.

use core::{
    ptr,
    sync::atomic::{AtomicPtr, Ordering},
};
use kernel::{debugfs::Dir, prelude::*};

/// NULL, or a box that is never freed.
static DIRECTORY: AtomicPtr<Dir> = AtomicPtr::new(ptr::null_mut());

pub(crate) fn create(name: &CStr) -> Result<&'static Dir> {
    let directory = KBox::new(Dir::new(name), GFP_KERNEL)?;
    DIRECTORY.store(KBox::into_raw(directory), Ordering::Release);
    get()
}

pub(crate) fn get() -> Result<&'static Dir> {
    // SAFETY: The pointer is NULL or valid for good, and nothing writes through it.
    unsafe { DIRECTORY.load(Ordering::Acquire).as_ref() }.ok_or(ENOENT)
}
