// SPDX-License-Identifier: GPL-2.0

//! Device attributes that are backed by a shared Rust value.
//!
//! C headers: `include/linux/device.h`, `include/linux/sysfs.h`

use super::bindings;
use core::{ptr, slice};
use kernel::{
    error::from_result,
    fmt,
    page::PAGE_SIZE,
    prelude::*,
    sync::Arc,
    types::Opaque, //
};

/// The buffer that a read fills.
pub(crate) struct Page<'a> {
    buffer: &'a mut [u8; PAGE_SIZE],
    len: usize,
}

impl<'a> Page<'a> {
    pub(super) fn new(buffer: &'a mut [u8; PAGE_SIZE]) -> Self {
        Self { buffer, len: 0 }
    }

    /// Appends `bytes`.
    pub(crate) fn put(&mut self, bytes: &[u8]) -> Result {
        // sysfs treats a completely full page as an overflow, so the last byte stays free.
        let free = self.buffer.get_mut(self.len..PAGE_SIZE - 1).ok_or(EFBIG)?;
        let room = free.get_mut(..bytes.len()).ok_or(EFBIG)?;
        room.copy_from_slice(bytes);
        self.len += bytes.len();
        Ok(())
    }

    /// Replaces the contents with what `show` writes, given the whole buffer.
    pub(super) fn fill(&mut self, show: impl FnOnce(&mut [u8; PAGE_SIZE]) -> isize) -> Result {
        self.len = count(show(self.buffer))?.min(PAGE_SIZE - 1);
        Ok(())
    }

    pub(super) fn contents(&self) -> &[u8] {
        self.buffer.get(..self.len).unwrap_or_default()
    }
}

impl fmt::Write for Page<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.put(text.as_bytes()).map_err(|_| fmt::Error)
    }
}

/// Converts what a C `show` or `store` function returns: a number of bytes, or an error.
pub(super) fn count(returned: isize) -> Result<usize> {
    usize::try_from(returned).map_err(|_| Error::from_errno(returned as c_int))
}

/// Takes what was written to a file.
pub(crate) type Store<T> = fn(&Arc<T>, &[u8]) -> Result;

/// Who may use a file, and what a write to it does.
pub(crate) enum Access<T> {
    ReadOnly,
    /// Anybody may read it, and its owner may write to it.
    Writable(Store<T>),
    /// Only its owner may open it. So nobody else can lock it either.
    Private(Store<T>),
}

/// A file in sysfs. Its functions may sleep, and may run on several CPUs at once.
pub(crate) struct Attribute<T> {
    pub(crate) name: &'static CStr,
    pub(crate) show: fn(&Arc<T>, &mut Page<'_>) -> Result,
    pub(crate) access: Access<T>,
}

/// An [`Attribute`] with its owner, in a form that the driver core can call.
#[repr(C)]
struct File<T: 'static> {
    /// This is the first field, so that a pointer to it is also a pointer to the `File`.
    raw: Opaque<bindings::device_attribute>,
    attribute: &'static Attribute<T>,
    owner: Arc<T>,
}

impl<T> File<T> {
    /// # Safety
    ///
    /// `raw` must belong to a live `File<T>`, and `buffer` must be an initialised page that is
    /// ours alone during the call. sysfs passes a zeroed one.
    unsafe extern "C" fn show(
        _: *mut bindings::device,
        raw: *mut bindings::device_attribute,
        buffer: *mut c_char,
    ) -> isize {
        // SAFETY: By the caller's promise.
        let (this, mut page) = unsafe { (&*raw.cast::<Self>(), Page::new(&mut *buffer.cast())) };
        from_result(|| (this.attribute.show)(&this.owner, &mut page).map(|()| page.len as isize))
    }

    /// # Safety
    ///
    /// `raw` must belong to a live `File<T>`, and `bytes` must point to `len` bytes that do not
    /// change during the call.
    unsafe extern "C" fn store(
        _: *mut bindings::device,
        raw: *mut bindings::device_attribute,
        bytes: *const c_char,
        len: usize,
    ) -> isize {
        // SAFETY: By the caller's promise.
        let (this, bytes) = unsafe { (&*raw.cast::<Self>(), slice::from_raw_parts(bytes, len)) };
        from_result(|| match this.attribute.access {
            Access::ReadOnly => Err(EACCES),
            Access::Writable(store) | Access::Private(store) => {
                store(&this.owner, bytes).map(|()| len as isize)
            }
        })
    }
}

/// A [`File`] of any owner.
trait AnyFile {
    fn as_raw(&self) -> *mut bindings::attribute;
}

impl<T> AnyFile for File<T> {
    fn as_raw(&self) -> *mut bindings::attribute {
        // An `attribute` is the first field of a `device_attribute`.
        ptr::from_ref(self).cast_mut().cast()
    }
}

/// The files for a device that is yet to be registered.
#[derive(Default)]
pub(crate) struct Files(KVec<KBox<dyn AnyFile>>);

impl Files {
    /// Adds a file for each of `attributes`, which will be called with `owner`.
    pub(crate) fn add<T: Send + Sync>(
        &mut self,
        owner: &Arc<T>,
        attributes: &'static [Attribute<T>],
    ) -> Result {
        for attribute in attributes {
            let mut raw = bindings::device_attribute::default();
            raw.attr.name = attribute.name.as_char_ptr();
            raw.attr.mode = match attribute.access {
                Access::ReadOnly => 0o444,
                Access::Writable(_) => 0o644,
                Access::Private(_) => 0o600,
            };
            #[cfg(CONFIG_DEBUG_LOCK_ALLOC)]
            {
                // What `sysfs_attr_init()` does for an attribute that is not static.
                raw.attr.key = kernel::static_lock_class!().as_ptr();
            }
            raw.__bindgen_anon_1.show = Some(File::<T>::show);
            raw.__bindgen_anon_2.store = Some(File::<T>::store);

            let file = File {
                raw: Opaque::new(raw),
                attribute,
                owner: owner.clone(),
            };
            let file: KBox<File<T>> = KBox::new(file, GFP_KERNEL)?;
            self.0.push(file, GFP_KERNEL)?;
        }
        Ok(())
    }
}

/// [`Files`], as the NULL-terminated list of groups that a device is created with.
///
/// # Invariants
///
/// Each field points into the heap allocation of the next one, and none changes after `new()`.
pub(super) struct Groups {
    list: KBox<[*const bindings::attribute_group; 2]>,
    _group: KBox<bindings::attribute_group>,
    _pointers: KVec<*mut bindings::attribute>,
    _files: Files,
}

impl Groups {
    pub(super) fn new(files: Files) -> Result<Self> {
        let mut pointers = KVec::with_capacity(files.0.len() + 1, GFP_KERNEL)?;
        for file in &files.0 {
            pointers.push(file.as_raw(), GFP_KERNEL)?;
        }
        pointers.push(ptr::null_mut(), GFP_KERNEL)?;

        let mut group = KBox::new(bindings::attribute_group::default(), GFP_KERNEL)?;
        group.__bindgen_anon_2.attrs = pointers.as_mut_ptr();

        // INVARIANT: The pointers were taken from the allocations that are stored here.
        Ok(Self {
            list: KBox::new([ptr::from_ref(&*group), ptr::null()], GFP_KERNEL)?,
            _group: group,
            _pointers: pointers,
            _files: files,
        })
    }

    /// Returns the list, which is valid until `self` is dropped, wherever `self` moves.
    pub(super) fn as_raw(&mut self) -> *mut *const bindings::attribute_group {
        self.list.as_mut_ptr()
    }
}
