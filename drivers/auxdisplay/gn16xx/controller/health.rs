// SPDX-License-Identifier: GPL-2.0

//! The state machine that says whether a chip works, and when to try again if it does not.
//!
//! Reads and writes can fail separately. A three-wire chip that is absent fails only its key reads,
//! because nothing acknowledges a write. Key reads also fail if the board can only send signals to
//! the chip. So a fault ends only with a success of the same kind as the transfer that failed.
//!
//! Some two-wire chips work without giving an ACK. For them, reading it counts as a read
//! of its own, which can fail while the write that it belongs to is taken to have worked.

#[cfg(CONFIG_GN16XX_KUNIT_TEST)]
mod tests;

use super::Time;
use crate::protocol::Fault;
use kernel::time::Delta;

const SHORTEST_RETRY_DELAY: Delta = Delta::from_millis(25);
const LONGEST_RETRY_DELAY: Delta = Delta::from_secs(1);

#[derive(Clone, Copy)]
pub(super) enum Health {
    /// The bus is not in use: during the probe and system sleep, and after unbind or shutdown.
    Stopped,
    /// As far as the driver knows, all is well.
    Working,
    /// The chip does not answer. It may still accept writes, so drawing goes on as usual.
    ReadsFail(Outage),
    /// Writes fail. Changes to the frame wait for the next retry.
    WritesFail(Outage),
}

#[derive(Clone, Copy)]
pub(super) enum Event {
    Started,
    Stopped,
    ReadWorked,
    ReadFailed(Fault),
    /// The last command of a frame has been sent.
    FrameSent,
    WriteFailed(Fault),
}

/// A time during which transfers fail.
#[derive(Clone, Copy)]
pub(super) struct Outage {
    /// The cause of the latest failure.
    pub(super) fault: Fault,
    began_at: Time,
    pub(super) retry_at: Time,
}

impl Outage {
    /// Returns the outage that began at `began_at`, after a failure at `now`.
    ///
    /// The next retry waits for as long as the outage has lasted, so the pauses double.
    fn new(fault: Fault, began_at: Time, now: Time) -> Self {
        let delay = (now - began_at).max(SHORTEST_RETRY_DELAY);
        Self {
            fault,
            began_at,
            retry_at: now + delay.min(LONGEST_RETRY_DELAY),
        }
    }
}

impl Health {
    /// Returns the state that follows this one, when `event` happens at `now`.
    pub(super) fn after(self, event: Event, now: Time) -> Self {
        let began_at = self.outage().map_or(now, |outage| outage.began_at);
        let outage = |fault| Outage::new(fault, began_at, now);

        match (self, event) {
            (_, Event::Started) => Self::Working,
            (_, Event::Stopped) | (Self::Stopped, _) => Self::Stopped,

            (_, Event::WriteFailed(fault)) => Self::WritesFail(outage(fault)),
            (Self::WritesFail(_), Event::FrameSent) => Self::Working,
            (Self::WritesFail(_), Event::ReadWorked | Event::ReadFailed(_)) => self,

            (_, Event::ReadFailed(fault)) => Self::ReadsFail(outage(fault)),
            (_, Event::ReadWorked) => Self::Working,
            (Self::Working | Self::ReadsFail(_), Event::FrameSent) => self,
        }
    }

    pub(super) fn outage(self) -> Option<Outage> {
        match self {
            Self::Stopped | Self::Working => None,
            Self::ReadsFail(outage) | Self::WritesFail(outage) => Some(outage),
        }
    }
}
