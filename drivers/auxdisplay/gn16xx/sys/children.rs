// SPDX-License-Identifier: GPL-2.0

//! Making devices of a node's children, and sharing a value with their driver.
//!
//! The children are probed while their parent's probe still runs, which is before the parent has
//! driver data. So the value is kept as a *managed resource* of the parent, which the driver core
//! can look up at any time, and releases at unbind.
//!
//! C headers: `include/linux/of_platform.h`, `include/linux/device/devres.h`

use super::{bindings, raw_device};
use core::{any::TypeId, ptr};
use kernel::{
    device::{Bound, Device},
    error::to_result,
    prelude::*,
    sync::{aref::ARef, Arc},
};

/// The contents of the managed resource.
#[repr(C)]
struct Record<T> {
    /// This is the first field, so that it can be read without knowing `T`. The driver core tells
    /// resources apart by their release functions, but the compiler may merge those of two types.
    type_id: TypeId,
    value: Arc<T>,
}

impl<T: Send + Sync + 'static> Record<T> {
    /// # Safety
    ///
    /// `record` must point to a `Record<T>` that is never used again.
    unsafe extern "C" fn release(_: *mut bindings::device, record: *mut c_void) {
        // SAFETY: By the caller's promise.
        unsafe { record.cast::<Self>().drop_in_place() }
    }

    /// Copies the record's value to `found`, and returns 1, if it is of the right type.
    ///
    /// # Safety
    ///
    /// `record` must point to a live `Record` of any type, and `found` to an `Option<Arc<T>>`.
    unsafe extern "C" fn copy_value(
        _: *mut bindings::device,
        record: *mut c_void,
        found: *mut c_void,
    ) -> c_int {
        // SAFETY: By the caller's promise. The record is used as a `Record<T>` only if it is one.
        unsafe {
            if *record.cast::<TypeId>() != TypeId::of::<T>() {
                return 0;
            }
            *found.cast::<Option<Arc<T>>>() = Some((*record.cast::<Self>()).value.clone());
        }
        1
    }
}

/// The platform devices of a node's children. Dropping this removes them.
pub(crate) struct Children {
    parent: ARef<Device>,
}

impl Children {
    /// Makes a device for each enabled child of `parent`'s node that has a `compatible`.
    pub(crate) fn create<T: Send + Sync + 'static>(
        parent: &Device<Bound>,
        value: Arc<T>,
    ) -> Result<Self> {
        let (raw, type_id) = (raw_device(parent), TypeId::of::<T>());
        // SAFETY: The name is a static C string.
        let record = unsafe {
            bindings::__devres_alloc_node(
                Some(Record::<T>::release),
                size_of::<Record<T>>(),
                bindings::GFP_KERNEL,
                bindings::NUMA_NO_NODE,
                c"gn16xx children".as_char_ptr(),
            )
        };
        if record.is_null() {
            return Err(ENOMEM);
        }
        // SAFETY: The allocation has the size of a record, and is aligned as `kmalloc()` aligns.
        // The parent is bound, so the driver core will release the record, once.
        unsafe {
            record.cast::<Record<T>>().write(Record { type_id, value });
            bindings::devres_add(raw, record);
        }

        // If only some of the children can be made, dropping this removes those again.
        let parent: &Device = parent;
        let this = Self {
            parent: parent.into(),
        };
        // SAFETY: `raw` is a live device, which keeps its node alive. Both tables are optional.
        to_result(unsafe {
            match (*raw).of_node {
                // The function would take NULL for the root of the tree.
                node if node.is_null() => ENODEV.to_errno(),
                node => bindings::of_platform_populate(node, ptr::null(), ptr::null(), raw),
            }
        })?;
        Ok(this)
    }

    /// Returns the value that the parent of `child` has given to [`Self::create`], if there is one.
    pub(crate) fn value_for<T: Send + Sync + 'static>(child: &Device<Bound>) -> Option<Arc<T>> {
        let mut found: Option<Arc<T>> = None;
        // SAFETY: A bound device is registered, and so keeps its parent alive. Only `Record`s have
        // this release function, and the search holds the lock under which they are taken away.
        unsafe {
            let parent = (*raw_device(child)).parent;
            if !parent.is_null() {
                bindings::devres_find(
                    parent,
                    Some(Record::<T>::release),
                    Some(Record::<T>::copy_value),
                    (&raw mut found).cast(),
                );
            }
        }
        found
    }
}

impl Drop for Children {
    fn drop(&mut self) {
        // SAFETY: The reference keeps the device alive.
        unsafe { bindings::of_platform_depopulate(raw_device(&self.parent)) }
    }
}
