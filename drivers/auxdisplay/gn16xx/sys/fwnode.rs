// SPDX-License-Identifier: GPL-2.0

//! Going from one devicetree node to another.
//!
//! The `kernel` crate returns neither a node's parent nor the target of a reference.
//!
//! C header: `include/linux/property.h`

use super::bindings;
use core::ptr::{self, NonNull};
use kernel::{device::property::FwNode, error::from_err_ptr, prelude::*, sync::aref::ARef};

/// Returns the node that the property `name` of `node` refers to, if there is one.
pub(crate) fn find_reference(node: &FwNode, name: &CStr) -> Option<ARef<FwNode>> {
    let raw = ptr::from_ref(node).cast();
    // SAFETY: `FwNode` transparently wraps a live `fwnode_handle`, and `name` is a C string.
    let target = unsafe { bindings::fwnode_find_reference(raw, name.as_char_ptr(), 0) };
    let target = NonNull::new(from_err_ptr(target).ok()?)?;
    // SAFETY: The call has taken a reference to the target, which the `ARef` takes over.
    Some(unsafe { ARef::from_raw(target.cast()) })
}

/// Returns the parent of `node`, or `None` for the root.
pub(crate) fn parent(node: &FwNode) -> Option<ARef<FwNode>> {
    // SAFETY: `FwNode` transparently wraps a live `fwnode_handle`.
    let parent = NonNull::new(unsafe { bindings::fwnode_get_parent(ptr::from_ref(node).cast()) })?;
    // SAFETY: The call has taken a reference to the parent, which the `ARef` takes over.
    Some(unsafe { ARef::from_raw(parent.cast()) })
}
