// SPDX-License-Identifier: GPL-2.0

//! Telling the kernel log when a chip stops working and when it works again, without flooding it.

use super::{health::Health, Time};
use crate::protocol::Fault;
use kernel::{device::Device, prelude::*, time::Delta};

/// The least time between two warnings. An outage that begins sooner is logged only if it lasts.
const WARNING_INTERVAL: Delta = Delta::from_secs(2);

#[derive(Default)]
pub(super) struct FaultLog {
    last_warning: Option<Time>,
    /// Whether the log has a warning for an outage that has not ended yet.
    is_outage_logged: bool,
}

impl FaultLog {
    /// Receives the chip's health after each event, whether or not it has changed.
    pub(super) fn update(&mut self, dev: &Device, health: Health, now: Time) {
        match health {
            Health::Stopped => *self = Self::default(),
            Health::Working if self.is_outage_logged => {
                dev_info!(dev, "the bus works again\n");
                self.is_outage_logged = false;
            }
            Health::Working => {}
            Health::ReadsFail(outage) | Health::WritesFail(outage) => {
                self.warn(dev, outage.fault, now)
            }
        }
    }

    fn warn(&mut self, dev: &Device, fault: Fault, now: Time) {
        let is_recent = |then| now - then < WARNING_INTERVAL;
        if self.is_outage_logged || self.last_warning.is_some_and(is_recent) {
            return;
        }
        match fault {
            Fault::NoAnswer => dev_warn!(dev, "the chip does not answer\n"),
            Fault::Host(error) => dev_warn!(dev, "vdd or a GPIO fails: {:?}\n", error),
        }
        self.last_warning = Some(now);
        self.is_outage_logged = true;
    }
}
