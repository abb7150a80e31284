// SPDX-License-Identifier: GPL-2.0

//! The emulator's files in debugfs. Their directory is never removed, so the module cannot be unloaded.
//!
//! The pinned `kernel` crate has no debugfs, so this uses the C functions that every kernel has.

use core::{
    fmt::{self, Write},
    ptr,
    sync::atomic::{AtomicPtr, Ordering},
};
use kernel::{
    bindings,
    error::{from_err_ptr, from_result, to_result},
    prelude::*,
    sync::{Arc, ArcBorrow},
};

static DIRECTORY: AtomicPtr<bindings::dentry> = AtomicPtr::new(ptr::null_mut());

/// Makes the directory in which every [`File`] appears.
pub(crate) fn create_directory(name: &CStr) -> Result {
    // SAFETY: The name is a C string, and NULL stands for the root.
    let directory = unsafe { bindings::debugfs_create_dir(name.as_char_ptr(), ptr::null_mut()) };
    DIRECTORY.store(from_err_ptr(directory)?, Ordering::Release);
    Ok(())
}

/// What is behind a file. Reading the file displays it.
pub(crate) trait Contents: fmt::Display + Send + Sync + 'static {
    /// Takes the bytes of one write.
    fn store(&self, written: &[u8]) -> Result;
}

/// A file. Dropping this removes it. Whoever has it open keeps a reference to its contents.
pub(crate) struct File<T> {
    entry: *mut bindings::dentry,
    _contents: Arc<T>,
}

// SAFETY: Any thread may remove the file, and `T` is `Send` and `Sync`.
unsafe impl<T: Contents> Send for File<T> {}
// SAFETY: A shared reference gives access to nothing.
unsafe impl<T: Contents> Sync for File<T> {}

impl<T: Contents> File<T> {
    const OPERATIONS: &'static bindings::file_operations = &bindings::file_operations {
        open: Some(Self::open),
        read: Some(bindings::seq_read),
        write: Some(Self::write),
        release: Some(Self::release),
        // SAFETY: All zeros means that the file has no other operation.
        ..unsafe { core::mem::zeroed() }
    };

    pub(crate) fn new(name: &CStr, contents: T) -> Result<Self> {
        let contents = Arc::new(contents, GFP_KERNEL)?;
        // SAFETY: The directory and the operations are permanent. The contents outlive the file.
        let entry = from_err_ptr(unsafe {
            bindings::debugfs_create_file_unsafe(
                name.as_char_ptr(),
                0o600,
                DIRECTORY.load(Ordering::Acquire),
                Arc::as_ptr(&contents).cast_mut().cast(),
                Self::OPERATIONS,
            )
        })?;
        Ok(Self {
            entry,
            _contents: contents,
        })
    }

    /// # Safety
    ///
    /// `inode` must be that of a `File<T>`. debugfs keeps the file from being removed during the call.
    unsafe extern "C" fn open(inode: *mut bindings::inode, file: *mut bindings::file) -> c_int {
        from_result(|| {
            // SAFETY: The `File` still has its reference, so another can be taken for `release()`.
            unsafe {
                let contents = (*inode).i_private;
                to_result(bindings::single_open(file, Some(Self::show), contents))?;
                core::mem::forget(Arc::from(ArcBorrow::<T>::from_raw(contents.cast())));
            }
            Ok(0)
        })
    }

    /// # Safety
    ///
    /// `file` must have been opened by [`Self::open`], and this must be its last use.
    unsafe extern "C" fn release(inode: *mut bindings::inode, file: *mut bindings::file) -> c_int {
        // SAFETY: This is the reference that `open()` took.
        unsafe {
            drop(Arc::from_raw(Self::contents(file)));
            bindings::single_release(inode, file)
        }
    }

    /// # Safety
    ///
    /// `file` must have been opened by [`Self::open`].
    unsafe fn contents(file: *mut bindings::file) -> *const T {
        // SAFETY: `single_open()` has stored these two pointers.
        unsafe {
            (*(*file).private_data.cast::<bindings::seq_file>())
                .private
                .cast()
        }
    }

    /// # Safety
    ///
    /// `output` must belong to a file that [`Self::open`] has opened.
    unsafe extern "C" fn show(output: *mut bindings::seq_file, _: *mut c_void) -> c_int {
        // SAFETY: An open file has a reference to its contents.
        let contents = unsafe { &*(*output).private.cast::<T>() };
        write!(Output(output), "{contents}").map_or(EIO.to_errno(), |()| 0)
    }

    /// # Safety
    ///
    /// `file` must have been opened by [`Self::open`].
    unsafe extern "C" fn write(
        file: *mut bindings::file,
        user: *const c_char,
        len: usize,
        _: *mut bindings::loff_t,
    ) -> isize {
        from_result(|| {
            let mut written = KVec::from_elem(0_u8, len, GFP_KERNEL)?;
            let buffer = written.as_mut_ptr().cast();
            // SAFETY: The buffer has `len` bytes, and the function checks the user's pointer.
            let copied =
                unsafe { bindings::simple_write_to_buffer(buffer, len, &mut 0, user.cast(), len) };
            if copied != len as isize {
                return Err(EFAULT);
            }
            // SAFETY: An open file has a reference to its contents.
            unsafe { &*Self::contents(file) }.store(&written)?;
            Ok(copied)
        })
    }
}

impl<T> Drop for File<T> {
    fn drop(&mut self) {
        // SAFETY: The entry is ours, and this is its last use.
        unsafe { bindings::debugfs_remove(self.entry) }
    }
}

/// The buffer of a read that is under way. If it is too small, the kernel tries again with a larger one.
struct Output(*mut bindings::seq_file);

impl Write for Output {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        // SAFETY: An `Output` exists only during `show()`, which owns the buffer.
        unsafe { bindings::seq_write(self.0, text.as_ptr().cast(), text.len()) };
        Ok(())
    }
}
