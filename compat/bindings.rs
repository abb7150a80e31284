// SPDX-License-Identifier: GPL-2.0

//! The crate `bindings`: the C interfaces of any kernel, in the form that they have in Linux 7.3.

#![no_std]

mod generated {
    type __kernel_size_t = usize;
    type __kernel_ssize_t = isize;
    type __kernel_ptrdiff_t = isize;

    include!(concat!(env!("OUT_DIR"), "/kernel_generated.rs"));
    include!(concat!(env!("OUT_DIR"), "/kernel_layouts.rs"));
}

pub use generated::*;
pub use generated::{
    compat_device_driver as device_driver, compat_platform_driver as platform_driver,
    WORK_CPU_UNBOUND as wq_misc_consts_WORK_CPU_UNBOUND,
};

extern "C" {
    /// The `kernel` crate defines this, and checks its own prototype against this one.
    pub fn rust_fmt_argument(buf: *mut u8, end: *mut u8, ptr: *const ffi::c_void) -> *mut u8;
}
