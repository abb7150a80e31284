// SPDX-License-Identifier: GPL-2.0

//! The tasks that are waiting to hear whether the chip answers.
//!
//! Any user may read the `status` file, so its readers must not be able to keep the bus busy. They
//! never use the bus themselves. Each one takes a numbered ticket and sleeps. The worker notes the
//! latest ticket before a transfer, and gives the result to the holders of all tickets up to it.

use kernel::{
    new_condvar, new_mutex,
    prelude::*,
    sync::{CondVar, Mutex},
};

/// The contents of the `status` file.
#[derive(Clone, Copy)]
pub(crate) enum Status {
    Ok,
    NoAnswer,
    /// The chip has no way to answer, or the driver is not using the bus.
    Unknown,
}

/// A place in the order of requests. The count is too wide ever to overflow.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Ticket(u64);

struct Queue {
    /// Whether the worker is there to answer.
    is_open: bool,
    last_issued: Ticket,
    last_answered: Ticket,
    answer: Status,
}

#[pin_data]
pub(super) struct StatusReaders {
    #[pin]
    queue: Mutex<Queue>,
    #[pin]
    answered: CondVar,
}

impl StatusReaders {
    /// Makes a queue that is closed.
    pub(super) fn new() -> impl PinInit<Self> {
        pin_init!(Self {
            queue <- new_mutex!(Queue {
                is_open: false,
                last_issued: Ticket(0),
                last_answered: Ticket(0),
                answer: Status::Unknown,
            }),
            answered <- new_condvar!(),
        })
    }

    /// Takes a ticket, calls `wake_worker`, and waits for the answer or for a signal.
    pub(super) fn ask(&self, wake_worker: impl FnOnce()) -> Result<Status> {
        let mut queue = self.queue.lock();
        if !queue.is_open {
            return Ok(Status::Unknown);
        }
        let ticket = Ticket(queue.last_issued.0.wrapping_add(1));
        queue.last_issued = ticket;
        wake_worker();

        while queue.last_answered < ticket {
            let has_signal = self.answered.wait_interruptible(&mut queue);
            if has_signal {
                return Err(ERESTARTSYS);
            }
        }
        Ok(queue.answer)
    }

    /// Returns the latest ticket, if it has not been answered yet.
    pub(super) fn waiting(&self) -> Option<Ticket> {
        let queue = self.queue.lock();
        (queue.last_issued > queue.last_answered).then_some(queue.last_issued)
    }

    /// Gives `status` to the holders of `ticket` and of all earlier ones.
    pub(super) fn answer(&self, ticket: Ticket, status: Status) {
        let mut queue = self.queue.lock();
        if ticket > queue.last_answered {
            queue.last_answered = ticket;
            queue.answer = status;
            self.answered.notify_all();
        }
    }

    pub(super) fn open(&self) {
        self.queue.lock().is_open = true;
    }

    /// Answers every reader with [`Status::Unknown`], now and until the queue is opened again.
    pub(super) fn close(&self) {
        self.queue.lock().is_open = false;
        if let Some(ticket) = self.waiting() {
            self.answer(ticket, Status::Unknown);
        }
    }
}
