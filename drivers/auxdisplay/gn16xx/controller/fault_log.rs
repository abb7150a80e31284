// SPDX-License-Identifier: GPL-2.0

//! Telling the kernel log when a chip stops working and when it works again, without flooding it.

use super::{health::Health, Time};
use crate::{bus::Port, protocol::Fault};
use kernel::{device::Device, prelude::*, time::Delta};

/// The least time between two warnings. An outage that begins sooner is logged only if it lasts.
const WARNING_INTERVAL: Delta = Delta::from_secs(2);

#[derive(Default)]
pub(super) struct FaultLog {
    last_warning: Option<Time>,
    /// The fault that the log has a warning for, until the outage ends.
    logged: Option<Fault>,
}

impl FaultLog {
    /// Receives the chip's health after each event, whether or not it has changed.
    pub(super) fn update(&mut self, dev: &Device, port: &Port, health: Health, now: Time) {
        match health {
            Health::Stopped => *self = Self::default(),
            Health::Working if self.logged.is_some() => {
                dev_info!(dev, "the bus works again\n");
                self.logged = None;
            }
            Health::Working => {}
            Health::ReadsFail(outage) | Health::WritesFail(outage) => {
                self.warn(dev, port, outage.fault, now)
            }
        }
    }

    fn warn(&mut self, dev: &Device, port: &Port, fault: Fault, now: Time) {
        let is_recent = |then| now - then < WARNING_INTERVAL;
        // An outage is logged again if the blame moves between this panel and another.
        let has_same_culprit = |logged| (logged == Fault::Blocked) == (fault == Fault::Blocked);
        if self.logged.is_some_and(has_same_culprit) || self.last_warning.is_some_and(is_recent) {
            return;
        }
        match fault {
            Fault::NoAnswer => dev_warn!(dev, "the chip does not answer\n"),
            Fault::Host(error) => dev_warn!(dev, "vdd or a GPIO fails: {:?}\n", error),
            Fault::Blocked => {
                let name = port.blocker();
                let name = name.as_deref().unwrap_or(c"another chip");
                dev_warn!(
                    dev,
                    "the bus is held up, because a GPIO fails for {}\n",
                    name
                );
            }
        }
        self.last_warning = Some(now);
        self.logged = Some(fault);
    }
}
