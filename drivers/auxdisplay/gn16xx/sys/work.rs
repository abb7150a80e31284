// SPDX-License-Identifier: GPL-2.0

//! Cancelling the `kernel` crate's delayed work.
//!
//! A pending item owns an [`Arc`], which running it would have dropped. Whoever takes the item off
//! its queue inherits that reference.
//!
//! C header: `include/linux/workqueue.h`

use super::bindings;
use kernel::{
    container_of,
    sync::Arc,
    workqueue::{HasDelayedWork, Work, WorkItem},
};

/// Ways to cancel the delayed work item `ID` of a shared value.
pub(crate) trait Cancel<const ID: u64>:
    HasDelayedWork<Self, ID> + WorkItem<ID, Pointer = Arc<Self>> + Sized
{
    /// Takes the item off its queue. A run that has begun goes on.
    fn cancel(this: &Arc<Self>) {
        // SAFETY: The function returns true exactly when it has dequeued the item.
        unsafe { dequeue(this, bindings::cancel_delayed_work) }
    }

    /// Takes the item off its queue, waits for a run that has begun, and makes every later attempt
    /// to queue the item fail.
    fn disable_sync(this: &Arc<Self>) {
        // SAFETY: The function returns true exactly when it has dequeued the item.
        unsafe { dequeue(this, bindings::disable_delayed_work_sync) }
    }
}

impl<T, const ID: u64> Cancel<ID> for T where
    T: HasDelayedWork<T, ID> + WorkItem<ID, Pointer = Arc<T>>
{
}

fn raw_work<T: Cancel<ID>, const ID: u64>(this: &Arc<T>) -> *mut bindings::delayed_work {
    // SAFETY: `this` points to a live `T`, and `HasDelayedWork` promises that its work item is the
    // `work` field of a `delayed_work`.
    unsafe {
        let work = Work::raw_get(T::raw_get_work(Arc::as_ptr(this).cast_mut()));
        container_of!(work, bindings::delayed_work, work)
    }
}

/// # Safety
///
/// `take` must accept any initialised `delayed_work`, and return true only if it has taken the item
/// off a queue, so that it will not run.
unsafe fn dequeue<T: Cancel<ID>, const ID: u64>(
    this: &Arc<T>,
    take: unsafe extern "C" fn(*mut bindings::delayed_work) -> bool,
) {
    // SAFETY: The item is initialised, and `this` keeps it alive.
    if unsafe { take(raw_work(this)) } {
        // SAFETY: `T::Pointer` is `Arc<T>`, so the item was queued with `Arc::into_raw()`, and the
        // run that would have taken that reference back will not happen.
        drop(unsafe { Arc::from_raw(Arc::as_ptr(this)) });
    }
}
