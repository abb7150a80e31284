# SPDX-License-Identifier: GPL-2.0
#
# For the private copy of the kernel's rust/kernel/device.rs.
#
# From Linux 6.19 to 7.1, the crate notes the type of a driver's data in a field that only a kernel
# with Rust has. This switches off the two functions that touch the field, and the one that needs them.
# Nothing is lost, because platform.rs stores the driver's data itself.
/^static_assert!.*bindings::driver_type/d
/^ *self\.set_type_id::<T>();$/d
s/^    \(fn set_type_id\|fn match_type_id\|pub fn drvdata\)</    #[cfg(any())] \1</
