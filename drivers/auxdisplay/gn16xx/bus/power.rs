// SPDX-License-Identifier: GPL-2.0

//! The power supply of a bus, which stays on for as long as any of its users needs it.

use super::{pins::Pins, Bus};
use crate::sys::regulator::Regulator;
use kernel::{
    prelude::*,
    sync::{Arc, Mutex},
};

pub(super) struct Supply {
    regulator: Regulator<Mutex<Pins>>,
    /// Whether the supply goes off during system sleep without notice, even if it is enabled.
    is_off_in_sleep: bool,
    users: usize,
}

impl Supply {
    pub(super) fn new(regulator: Regulator<Mutex<Pins>>, is_off_in_sleep: bool) -> Self {
        Self {
            regulator,
            is_off_in_sleep,
            users: 0,
        }
    }
}

/// One user's need for the supply of a bus. Each panel has one, and so has a shared bus itself.
pub(crate) struct Power {
    pub(super) bus: Arc<Bus>,
    is_counted: bool,
}

impl Power {
    /// Returns a user that does not need the supply yet.
    pub(crate) fn new(bus: Arc<Bus>) -> Self {
        Self {
            bus,
            is_counted: false,
        }
    }

    /// Powers the chips and makes the whole bus idle, without assuming anything about either.
    ///
    /// If this fails, each later transfer tries again.
    pub(crate) fn up(&mut self) -> Result {
        {
            let mut pins = self.bus.pins.lock();
            pins.is_in_use = true;
            pins.forget_state();
        }
        self.enable()?;
        self.bus.pins.lock().make_idle()
    }

    /// Makes sure that the supply is on.
    pub(super) fn enable(&mut self) -> Result {
        let Some(supply) = &self.bus.supply else {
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
    pub(crate) fn down(&mut self) -> Result {
        let Some(supply) = &self.bus.supply else {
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

    /// Releases the pins if the last user has stopped, and the system's sleep will cut the power.
    pub(crate) fn prepare_for_sleep(&self) {
        let supply = self.bus.supply.as_ref().map(|supply| supply.lock());
        if supply.is_some_and(|supply| supply.users == 0 && supply.is_off_in_sleep) {
            self.bus.pins.lock().release_for_power_off();
        }
    }
}

impl Drop for Power {
    fn drop(&mut self) {
        if self.is_counted {
            // The regulator core logs a failure, and nothing more can be done about it here.
            let _ = self.down();
        }
    }
}
