// SPDX-License-Identifier: GPL-2.0

//! The kernel's raw bindings, together with those generated from `bindings.h`.

#![allow(
    clippy::all,
    clippy::indexing_slicing, // The layout tests index an array, at compile time.
    clippy::undocumented_unsafe_blocks,
    dead_code,
    improper_ctypes,
    missing_docs,
    non_camel_case_types,
    non_snake_case,
    non_upper_case_globals,
    unreachable_pub,
    unsafe_op_in_unsafe_fn
)]

pub use kernel::bindings::*;
use kernel::ffi;

/// Declares C types that the driver only ever points to.
macro_rules! incomplete {
    ($($name:ident)*) => {$(
        #[repr(C)]
        pub struct $name([u8; 0]);
    )*};
}

incomplete!(gpio_desc gpio_device of_dev_auxdata);
incomplete!(ff_device input_absinfo input_dev_poller input_handle input_mt input_value);

include!(concat!(env!("GN16XX_OBJ"), "/bindings_generated.rs"));
