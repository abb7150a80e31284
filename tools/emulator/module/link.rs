// SPDX-License-Identifier: GPL-2.0

//! A link such as PCIe between the host and the GPIO controller. A write does not wait for it.

/// The link goes to sleep when it has been idle for this many nanoseconds.
const IDLE: u64 = 1000;

/// Accesses that have queued up arrive this far apart.
const SPACING: u64 = 50;

pub(crate) struct Link {
    wake_time: u64,
    last_arrival: u64,
}

impl Link {
    pub(crate) fn new(wake_time: u64) -> Self {
        Self {
            wake_time,
            last_arrival: 0,
        }
    }

    /// Returns the time at which an access that is made at `now` arrives.
    pub(crate) fn cross(&mut self, now: u64) -> u64 {
        self.last_arrival = if now > self.last_arrival + IDLE {
            now + self.wake_time
        } else {
            now.max(self.last_arrival + SPACING)
        };
        self.last_arrival
    }

    /// Whether an access is still on its way at `now`.
    pub(crate) fn is_busy(&self, now: u64) -> bool {
        now < self.last_arrival
    }
}
