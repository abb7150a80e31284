// SPDX-License-Identifier: GPL-2.0

//! One panel's use of a bus.

use super::{power::Power, speed::Speed, Bus, BusType};
use crate::{chip::Chip, protocol::Fault};
use core::mem;
use kernel::{
    prelude::*,
    sync::Arc,
    time::{delay::fsleep, Delta, Instant, Monotonic},
};

/// On a shared bus, a write that has lasted this long ends after the current byte. The panels that
/// are waiting then get their turns, so a long frame cannot hold up the key scan of another panel.
const LONGEST_TURN: Delta = Delta::from_millis(2);

/// The connection to one chip.
///
/// No pin changes before [`Self::power_up`], which must come before any transfer. Dropping the
/// connection leaves the pins as they are.
pub(crate) struct Connection {
    pub(crate) power: Power,
    port: usize,
    reset_time: Delta,
    has_missed_ack: bool,
}

impl Connection {
    /// Connects to `chip` through the port `name`, whose pins must have been claimed.
    pub(crate) fn new(
        bus: Arc<Bus>,
        name: &CStr,
        chip: &Chip,
        clock_hz: Option<u32>,
    ) -> Result<Self> {
        bus.slow_down_for(chip.minimum_times, clock_hz);
        let mut pins = bus.pins.lock();
        let index = pins.find_or_add_port(name)?;
        let port = pins.port(index)?;
        port.kind = Some(chip.bus);
        port.speed = Speed::new(clock_hz.or(bus.clock_hz));
        port.needs_reset = true;
        drop(pins);

        Ok(Self {
            power: Power::new(bus),
            port: index,
            reset_time: chip.reset_time,
            has_missed_ack: false,
        })
    }

    /// Does what [`Power::up`] does, and waits until a chip that has just got power can listen.
    pub(crate) fn power_up(&mut self) -> Result {
        self.has_missed_ack = false;
        self.forget_rise_time();
        self.power.up()?;
        if self.reset_time > Delta::ZERO {
            fsleep(self.reset_time);
        }
        Ok(())
    }

    /// Makes the next transfer that relies on a pull-up measure again how fast the line rises.
    pub(crate) fn forget_rise_time(&mut self) {
        self.power.bus.pins.lock().forget_rise_time(self.port);
    }

    /// Whether a chip whose ACK is optional has left one out, since the last call of this function.
    pub(crate) fn take_missed_ack(&mut self) -> bool {
        mem::take(&mut self.has_missed_ack)
    }

    /// Sends `command` and `data` in one transfer, and returns how many bytes of `data` it sent.
    ///
    /// If the time `stop_at` passes, the transfer ends after the current byte of `data`.
    pub(crate) fn write(
        &mut self,
        command: u8,
        data: &[u8],
        stop_at: Option<Instant<Monotonic>>,
    ) -> Result<usize, Fault> {
        let is_shared = self.power.bus.is_shared;
        self.transfer(|bus_type| {
            let end_of_turn = is_shared.then(|| Instant::now() + LONGEST_TURN);
            let stop_at = match (stop_at, end_of_turn) {
                (Some(time), Some(end)) if (end - time).is_negative() => Some(end),
                _ => stop_at.or(end_of_turn),
            };
            bus_type.write(command, data, stop_at)
        })
    }

    /// Sends `command`, reads at least `needed` bytes into `buffer`, and returns what it has read.
    ///
    /// `buffer` must have the length of the chip's whole answer.
    pub(crate) fn read<'a>(
        &mut self,
        command: u8,
        buffer: &'a mut [u8],
        needed: usize,
    ) -> Result<&'a [u8], Fault> {
        self.transfer(|bus_type| bus_type.read(command, buffer, needed))
    }

    /// Runs one transfer on a powered bus.
    fn transfer<T>(
        &mut self,
        run: impl FnOnce(&mut dyn BusType) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        self.power.enable()?;
        let bus = &self.power.bus;
        let next_in_line = bus.is_shared.then(|| bus.next_in_line.lock());
        let mut pins = bus.pins.lock();
        drop(next_in_line);

        let result = pins.transfer(self.port, run);
        self.has_missed_ack |= mem::take(&mut pins.port(self.port)?.acknowledgements.is_missing);
        result
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        if let Ok(port) = self.power.bus.pins.lock().port(self.port) {
            port.kind = None;
        }
    }
}
