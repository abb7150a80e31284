// SPDX-License-Identifier: GPL-2.0

//! A workqueue that belongs to one value, and runs only that value's work.
//!
//! C header: `include/linux/workqueue.h`

use super::bindings;
use core::ptr::NonNull;
use kernel::{
    prelude::*,
    sync::Arc,
    time::Jiffies,
    workqueue::{HasDelayedWork, Queue, WorkItem},
};

/// A queue that runs one item at a time, on any CPU, and starts none while the system is frozen.
///
/// Dropping it waits for its work, so its own work must not drop the last reference to its owner.
///
/// # Invariants
///
/// The pointer is a live workqueue, and each item on it holds a reference to the queue's owner.
pub(crate) struct OrderedQueue(NonNull<bindings::workqueue_struct>);

// SAFETY: Any thread may destroy a workqueue.
unsafe impl Send for OrderedQueue {}

// SAFETY: Any number of threads may queue work at once.
unsafe impl Sync for OrderedQueue {}

impl OrderedQueue {
    pub(crate) fn new(name: &CStr) -> Result<Self> {
        let flags = bindings::GN16XX_WQ_ORDERED_FREEZABLE;
        // SAFETY: The format takes the one C string that it is given, and the queue copies that.
        let queue = unsafe {
            bindings::alloc_workqueue_noprof(c"%s".as_char_ptr(), flags, 1, name.as_char_ptr())
        };
        // INVARIANT: The queue is new and empty.
        Ok(Self(NonNull::new(queue).ok_or(ENOMEM)?))
    }

    /// Queues the item `ID` of `owner` on the queue that `field` finds in it.
    ///
    /// Does nothing if the item is queued already, or has been disabled.
    pub(crate) fn enqueue<T, const ID: u64>(owner: &Arc<T>, field: fn(&T) -> &Self, delay: Jiffies)
    where
        T: HasDelayedWork<T, ID> + WorkItem<ID, Pointer = Arc<T>> + Send + Sync + 'static,
    {
        // SAFETY: The queue is live by the type invariant.
        let queue = unsafe { Queue::from_raw(field(owner).0.as_ptr()) };
        // INVARIANT: The queue lives at least as long as `owner`, which the item keeps alive.
        let _ = queue.enqueue_delayed::<_, ID>(owner.clone(), delay);
    }
}

impl Drop for OrderedQueue {
    fn drop(&mut self) {
        // SAFETY: The queue is live, and by the type invariant no item still waits to get on it.
        unsafe { bindings::destroy_workqueue(self.0.as_ptr()) }
    }
}
