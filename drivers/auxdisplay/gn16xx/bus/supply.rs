// SPDX-License-Identifier: GPL-2.0

//! The power supply of a bus, which stays on for as long as any of its users needs it.

use super::state::BusState;
use crate::sys::regulator::Regulator;
use kernel::{
    prelude::*,
    sync::{Arc, Mutex},
};

pub(super) struct Supply {
    regulator: Regulator<Mutex<BusState>>,
    /// Whether the supply goes off during system sleep without notice, even if it is enabled.
    is_off_in_sleep: bool,
    users: usize,
}

impl Supply {
    pub(super) fn new(regulator: Regulator<Mutex<BusState>>, is_off_in_sleep: bool) -> Self {
        Self {
            regulator,
            is_off_in_sleep,
            users: 0,
        }
    }

    /// Whether the last user has stopped, and the system's sleep will cut the power.
    pub(super) fn is_ready_to_be_cut(&self) -> bool {
        self.users == 0 && self.is_off_in_sleep
    }
}

/// One user's need for the supply of a bus. Each port has one, and so has a shared bus itself.
pub(crate) struct SupplyUser {
    /// `None` if the supply cannot be switched.
    supply: Option<Arc<Mutex<Supply>>>,
    is_counted: bool,
}

impl SupplyUser {
    pub(super) fn new(supply: Option<Arc<Mutex<Supply>>>) -> Self {
        Self {
            supply,
            is_counted: false,
        }
    }

    /// Makes sure that the supply is on.
    pub(super) fn enable(&mut self) -> Result {
        let Some(supply) = &self.supply else {
            return Ok(());
        };
        let mut supply = supply.lock();
        supply.users += usize::from(!self.is_counted);
        self.is_counted = true;
        supply.regulator.enable()
    }

    /// Says that this user no longer needs the supply.
    ///
    /// The supply may stay on, for other devices or because it has no switch. The pins are released
    /// only when it does go off, which can be now or later. Until then they keep the bus idle.
    pub(crate) fn disable(&mut self) -> Result {
        let Some(supply) = &self.supply else {
            return Ok(());
        };
        let mut supply = supply.lock();
        supply.users -= usize::from(self.is_counted);
        self.is_counted = false;
        match supply.users {
            0 => supply.regulator.disable(),
            _ => Ok(()),
        }
    }
}

impl Drop for SupplyUser {
    fn drop(&mut self) {
        if self.is_counted {
            // The regulator core logs a failure, and nothing more can be done about it here.
            let _ = self.disable();
        }
    }
}
