// SPDX-License-Identifier: GPL-2.0

//! The kernel's core for character line displays, which scrolls a text and holds a character map.
//!
//! The core is controlled only through its sysfs files, and it has no lock: two writes at once free
//! its message twice. So [`LineDisplay`] registers the core, removes those files at once, and calls
//! the functions behind them itself. Each such call needs `&mut self`, which acts as the lock.
//!
//! The files do exist for a moment between those two steps. Only a fix in the core can prevent
//! that.
//!
//! C header: `drivers/auxdisplay/line-display.h`

use super::{
    bindings, raw_device,
    sysfs::{count, Page},
};
use core::{marker::PhantomData, ptr::NonNull, slice};
use kernel::{
    device::{Bound, Device},
    error::to_result,
    page::PAGE_SIZE,
    prelude::*,
    sync::Arc,
    types::Opaque,
};

/// The kinds of digit that the core has a character map for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum MapKind {
    Seg7,
    Seg14,
}

/// The segments of each ASCII character.
pub(crate) type Map = [u16; 128];

/// The core's files.
#[derive(Clone, Copy)]
pub(crate) enum File {
    Message,
    NumChars,
    ScrollStepMs,
    Map,
}

impl File {
    fn name(self, kind: MapKind) -> &'static str {
        match (self, kind) {
            (Self::Message, _) => "message",
            (Self::NumChars, _) => "num_chars",
            (Self::ScrollStepMs, _) => "scroll_step_ms",
            (Self::Map, MapKind::Seg7) => "map_seg7",
            (Self::Map, MapKind::Seg14) => "map_seg14",
        }
    }
}

/// The driver's side of a line display.
pub(crate) trait Operations: Send + Sync + 'static {
    /// Takes the characters to show. The first of them is at `scroll_position` in the message.
    ///
    /// This runs during registration, during writes and in the scroll timer. It must not sleep.
    fn update(&self, chars: &[u8], scroll_position: usize);
}

/// The core's state, together with what its callbacks need.
///
/// The state contains a `struct device`, so it must outlive the last reference to that device.
#[repr(C)]
struct Core<T> {
    /// This is the first field, so that a pointer to it is also a pointer to the `Core`.
    raw: Opaque<bindings::linedisp>,
    kind: MapKind,
    /// Valid for as long as the core is registered.
    operations: *const T,
}

/// This debug option delays the release of a device by seconds, when the module may be gone. On
/// such a kernel, the [`Core`] has to leak.
const CAN_FREE_CORE: bool = !cfg!(CONFIG_DEBUG_KOBJECT_RELEASE);

/// A registered line display. Dropping it unregisters it, which stops the scroll timer.
///
/// # Invariants
///
/// - `core` is registered, and its device's `release` function frees it if [`CAN_FREE_CORE`].
/// - sysfs has no files for the core.
/// - `attributes` holds the core's static attributes, in the order of [`File`].
pub(crate) struct LineDisplay<T> {
    core: NonNull<Core<T>>,
    kind: MapKind,
    attributes: [Option<NonNull<bindings::device_attribute>>; 4],
    /// A copy of the value that is being stored, followed by the NUL that the core expects.
    store_buffer: KVec<u8>,
    _operations: Arc<T>,
}

// SAFETY: The core's state is not tied to a thread, and its attributes are static.
unsafe impl<T: Send + Sync> Send for LineDisplay<T> {}

impl<T> LineDisplay<T> {
    fn raw(&self) -> *mut bindings::linedisp {
        self.core.as_ptr().cast()
    }

    fn raw_device(&self) -> *mut bindings::device {
        // SAFETY: The core is alive by the type invariant.
        unsafe { &raw mut (*self.raw()).dev }
    }
}

impl<T: Operations> LineDisplay<T> {
    /// Registers a display of `len` characters, which starts to show the core's boot message.
    pub(crate) fn new(
        parent: &Device<Bound>,
        len: usize,
        kind: MapKind,
        operations: Arc<T>,
    ) -> Result<Self> {
        let len = len.try_into().ok().filter(|&len| len > 0).ok_or(EINVAL)?;
        let shared = Arc::as_ptr(&operations);
        let core = try_init!(Core {
            raw <- pin_init::init_zeroed(),
            kind,
            operations: shared,
        });
        let core = KBox::into_raw(KBox::init(core, GFP_KERNEL)?);
        let raw = core.cast::<bindings::linedisp>();

        // SAFETY: `core` is a new allocation that never moves, and `OPS` is promoted to a static.
        // `operations` is kept until after the core is unregistered.
        let registered = to_result(unsafe {
            bindings::linedisp_register(raw, raw_device(parent), len, Adapter::<T>::OPS)
        });
        if let Err(error) = registered {
            if CAN_FREE_CORE {
                // SAFETY: `core` came from `into_raw()`. The failed call has released its device.
                drop(unsafe { KBox::from_raw(core) });
            }
            return Err(error);
        }

        // SAFETY: The device is registered, and its type and the type's groups are static. We hold
        // a reference, so nothing can be reading `release`. Removing the groups waits for their
        // users, and does no harm when unregistering repeats it.
        let groups = unsafe {
            let dev = &raw mut (*raw).dev;
            if CAN_FREE_CORE {
                (*dev).release = Some(Adapter::<T>::release);
            }
            bindings::device_remove_groups(dev, (*(*dev).type_).groups);
            (*(*dev).type_).groups
        };
        let files = [File::Message, File::NumChars, File::ScrollStepMs, File::Map];
        let attributes = files.map(|file| {
            // SAFETY: These are the static groups of a device type, and the core has one of them.
            unsafe { find_attribute(*groups, file.name(kind).as_bytes()) }
        });

        // INVARIANT: All of it is established above.
        Ok(Self {
            // SAFETY: `core` came from a box.
            core: unsafe { NonNull::new_unchecked(core) },
            kind,
            attributes,
            store_buffer: KVec::new(),
            _operations: operations,
        })
    }

    fn attribute(&self, file: File) -> Result<*mut bindings::device_attribute> {
        let attribute = self.attributes.get(file as usize).copied().flatten();
        Ok(attribute.ok_or(ENOENT)?.as_ptr())
    }

    /// Reads one of the core's files.
    pub(crate) fn show(&mut self, file: File, page: &mut Page<'_>) -> Result {
        let (dev, attribute) = (self.raw_device(), self.attribute(file)?);
        // SAFETY: The attribute is static and never written.
        let show = unsafe { (*attribute).__bindgen_anon_1.show }.ok_or(EIO)?;

        page.fill(|buffer| {
            // SAFETY: By the type invariant the core is registered and has no files, so
            // `&mut self` keeps out every other call. The buffer is a whole page.
            unsafe { show(dev, attribute, buffer.as_mut_ptr()) }
        })
    }

    /// Writes one of the core's files.
    pub(crate) fn store(&mut self, file: File, bytes: &[u8]) -> Result {
        let (dev, attribute) = (self.raw_device(), self.attribute(file)?);
        // SAFETY: The attribute is static and never written.
        let store = unsafe { (*attribute).__bindgen_anon_2.store }.ok_or(EACCES)?;

        let buffer = &mut self.store_buffer;
        buffer.clear();
        buffer.extend_from_slice(bytes, GFP_KERNEL)?;
        buffer.push(0, GFP_KERNEL)?;

        // SAFETY: By the type invariant the core is registered and has no files, so `&mut self`
        // keeps out every other call. The buffer has that many bytes, and then a NUL.
        count(unsafe { store(dev, attribute, buffer.as_ptr(), bytes.len()) }).map(drop)
    }

    /// Restarts the scroll timer, which the core leaves stopped when it cannot store a message.
    ///
    /// Writing `scroll_step_ms` has that effect, so this writes back the value that it has.
    pub(crate) fn resume_scrolling(&mut self) -> Result {
        // `sysfs_emit()` needs a buffer that starts on a page boundary. `kmalloc()` aligns an
        // allocation of one page to such a boundary.
        let mut buffer = KBox::<[u8; PAGE_SIZE]>::init(pin_init::init_zeroed(), GFP_KERNEL)?;
        let mut step = Page::new(&mut buffer);
        self.show(File::ScrollStepMs, &mut step)?;
        self.store(File::ScrollStepMs, step.contents())
    }

    /// Returns the message that the core holds.
    pub(crate) fn message(&self) -> &[u8] {
        let raw = self.raw();
        // SAFETY: The core is registered. Its message is NULL or has `message_len` bytes, and both
        // change only in `store()`, which cannot run while `self` is borrowed.
        unsafe {
            match NonNull::new((*raw).message) {
                Some(text) => slice::from_raw_parts(text.as_ptr(), (*raw).message_len as usize),
                None => &[],
            }
        }
    }

    /// Copies the character map to `map`.
    pub(crate) fn copy_map(&self, map: &mut Map) {
        // SAFETY: The core is registered, and `get_map_type` made it allocate a map of our kind.
        // That changes only in `store()`, which cannot run while `self` is borrowed.
        unsafe {
            let tables = &(*(*self.raw()).map).map;
            for (index, entry) in map.iter_mut().enumerate() {
                *entry = match self.kind {
                    MapKind::Seg7 => tables.seg7.as_ref().table.get(index).map(|&e| e.into()),
                    MapKind::Seg14 => tables
                        .seg14
                        .as_ref()
                        .table
                        .get(index)
                        .map(|&e| u16::from_be(e)),
                }
                .unwrap_or(0);
            }
        }
    }
}

impl<T> Drop for LineDisplay<T> {
    fn drop(&mut self) {
        // SAFETY: The core is registered by the type invariant, and this is its last use.
        unsafe { bindings::linedisp_unregister(self.raw()) }
    }
}

/// Returns the attribute of `group` that is called `name`.
///
/// # Safety
///
/// `group` must be a static group, and all of its attributes must be device attributes.
unsafe fn find_attribute(
    group: *const bindings::attribute_group,
    name: &[u8],
) -> Option<NonNull<bindings::device_attribute>> {
    // SAFETY: By the caller's promise. A group's list ends with NULL, each attribute has a name,
    // and a `device_attribute` starts with its `attribute`.
    unsafe {
        let list = (*group).__bindgen_anon_2.attrs;
        (0..)
            .map_while(|index| NonNull::new(*list.add(index)))
            .find(|attribute| CStr::from_char_ptr(attribute.as_ref().name).to_bytes() == name)
            .map(NonNull::cast)
    }
}

/// The core's callbacks.
struct Adapter<T>(PhantomData<T>);

impl<T: Operations> Adapter<T> {
    const OPS: &'static bindings::linedisp_ops = &bindings::linedisp_ops {
        get_map_type: Some(Self::get_map_type),
        update: Some(Self::update),
    };

    /// # Safety
    ///
    /// `raw` must belong to a live `Core<T>`.
    unsafe extern "C" fn get_map_type(raw: *mut bindings::linedisp) -> c_int {
        // SAFETY: By the caller's promise.
        match unsafe { (*raw.cast::<Core<T>>()).kind } {
            MapKind::Seg7 => bindings::linedisp_map_type_LINEDISP_MAP_SEG7 as c_int,
            MapKind::Seg14 => bindings::linedisp_map_type_LINEDISP_MAP_SEG14 as c_int,
        }
    }

    /// # Safety
    ///
    /// `raw` must belong to a `Core<T>` that is registered or being registered. Its buffer and its
    /// position must not change during the call. The core stops its timer before it changes them.
    unsafe extern "C" fn update(raw: *mut bindings::linedisp) {
        // SAFETY: By the caller's promise, and because the buffer has `num_chars` bytes.
        let (operations, chars, scroll_position) = unsafe {
            (
                &*(*raw.cast::<Core<T>>()).operations,
                slice::from_raw_parts((*raw).buf, (*raw).num_chars as usize),
                (*raw).scroll_pos as usize,
            )
        };
        operations.update(chars, scroll_position);
    }

    /// # Safety
    ///
    /// `dev` must be the device in a boxed `Core<T>`, and its last reference must be gone.
    unsafe extern "C" fn release(dev: *mut bindings::device) {
        // SAFETY: By the caller's promise. The driver core calls this function instead of the one
        // of the device's type, which frees the core's buffers and so has to be called here.
        unsafe {
            if let Some(release_buffers) = (*(*dev).type_).release {
                release_buffers(dev);
            }
            let raw = kernel::container_of!(dev, bindings::linedisp, dev);
            drop(KBox::from_raw(raw.cast::<Core<T>>()));
        }
    }
}
