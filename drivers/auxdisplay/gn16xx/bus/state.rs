// SPDX-License-Identifier: GPL-2.0

//! The part of a bus that its lock protects, and keeping the bus idle between transfers.

use super::{
    clock::Clock,
    line::Line,
    port::{OwnPin, PortState},
    speed::CAUTIOUS_HALF_PERIOD,
    stopwatch::Stopwatch,
    Transceiver,
};
use crate::{protocol::Fault, sys::regulator};
use kernel::{prelude::*, sync::Mutex};

pub(super) struct BusState {
    pub(super) clock: Clock,
    /// The data line of the chips that have none of their own.
    shared_dio: Option<Line>,
    /// A port is never removed, so its index identifies it.
    pub(super) ports: KVec<PortState>,
    /// Until this is set, the pins are as the driver found them. They stay so if the probe fails.
    pub(super) is_in_use: bool,
}

impl BusState {
    pub(super) fn new(clock: Clock, shared_dio: Option<Line>) -> Self {
        Self {
            clock,
            shared_dio,
            ports: KVec::new(),
            is_in_use: false,
        }
    }

    /// Returns the index of the port that is called `name`, and adds one if there is none.
    pub(super) fn find_or_add_port(&mut self, name: &CStr) -> Result<usize> {
        let mut ports = self.ports.iter();
        if let Some(index) = ports.position(|port| port.name.to_bytes() == name.to_bytes()) {
            return Ok(index);
        }
        let index = self.ports.len();
        self.ports
            .push(PortState::new(name.try_into()?), GFP_KERNEL)?;
        Ok(index)
    }

    pub(super) fn port(&mut self, index: usize) -> Result<&mut PortState> {
        self.ports.get_mut(index).ok_or(ENODEV)
    }

    /// Assumes nothing about any pin or chip from now on.
    pub(super) fn forget_all(&mut self) {
        self.clock.remeasure_rise_time();
        for port in &mut self.ports {
            port.needs_reset = true;
        }
    }

    /// Makes the next transfer of a port measure again how fast its lines rise.
    pub(super) fn remeasure_rise_time(&mut self, index: usize) {
        self.clock.remeasure_rise_time();
        if let Ok(port) = self.port(index) {
            port.speed.is_measured = false;
        }
    }

    /// Resets each port that needs it.
    ///
    /// If that fails for a port, its chip may still be listening, so no other chip may be sent
    /// anything either, until that port is [abandoned](PortState::is_abandoned).
    pub(super) fn make_idle(&mut self) -> Result {
        if !self.ports.iter().any(|port| port.needs_reset) {
            return Ok(());
        }
        // A reset can move CLK, so no other chip may be selected by then.
        if self.ports.len() > 1 || self.ports.iter().any(|port| port.kind.is_none()) {
            let mut stopwatch = Stopwatch::start();
            stopwatch.wait(CAUTIOUS_HALF_PERIOD);
            let mut result = Ok(());
            for port in self.ports.iter_mut().filter(|port| port.needs_reset) {
                match port.deselect() {
                    Ok(()) => port.needs_reset = port.kind.is_some(),
                    Err(_) if port.is_abandoned() => port.needs_reset = false,
                    Err(error) => result = Err(error),
                }
            }
            stopwatch.wait(CAUTIOUS_HALF_PERIOD);
            result?;
        }

        for port in self.ports.iter_mut().filter(|port| port.needs_reset) {
            let dio = self.shared_dio.as_mut();
            port.with_transceiver(&mut self.clock, dio, |transceiver| transceiver.reset())?;
            port.needs_reset = false;
        }
        Ok(())
    }

    /// Returns the port whose pins keep the bus from being idle, unless those of `own` fail too.
    pub(super) fn blocker(&self, own: Option<usize>) -> Option<&PortState> {
        let is_failing = |port: &&PortState| port.needs_reset && port.failing_since.is_some();
        match own
            .and_then(|index| self.ports.get(index))
            .filter(is_failing)
        {
            Some(_) => None,
            None => self.ports.iter().find(is_failing),
        }
    }

    /// Runs one transfer on an idle bus, and leaves the bus idle if at all possible.
    pub(super) fn transfer<T>(
        &mut self,
        index: usize,
        run: impl FnOnce(&mut dyn Transceiver) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        if let Err(error) = self.make_idle() {
            let blocker = self.blocker(Some(index));
            return Err(blocker.map_or(Fault::Host(error), |_| Fault::Blocked));
        }
        let port = self.ports.get_mut(index).ok_or(ENODEV)?;
        let measured = if self.clock.needs_measuring() && !port.would_take_clocks_for_bits() {
            self.clock.measure()
        } else {
            Ok(())
        };
        let result = match measured {
            Ok(()) => port.with_transceiver(&mut self.clock, self.shared_dio.as_mut(), run),
            Err(error) => Err(error.into()),
        };

        if let Err(fault) = result {
            // Unless the chip merely did not answer, the transfer was cut off.
            port.needs_reset = fault != Fault::NoAnswer;
            // A line that has become slower is one possible cause.
            self.remeasure_rise_time(index);
            // If this fails too, the next transfer tries again.
            let _ = self.make_idle();
        }
        result
    }

    /// Current would flow from a high pin into an unpowered chip, which its datasheet forbids.
    pub(super) fn release_for_power_off(&mut self) {
        if !self.is_in_use {
            return;
        }
        // A pin that fails is skipped. STB goes last, because a floating STB can select its chip.
        for port in &mut self.ports {
            port.release(OwnPin::Dio);
        }
        if let Some(dio) = &mut self.shared_dio {
            let _ = dio.release();
        }
        let _ = self.clock.line.release();
        for port in &mut self.ports {
            port.release(OwnPin::Stb);
        }
        self.forget_all();
    }
}

/// The regulator core takes this lock while it holds its own. So whoever holds this lock must not
/// switch the supply.
impl regulator::Listener for Mutex<BusState> {
    fn before_power_off(&self) {
        self.lock().release_for_power_off();
    }

    fn power_off_failed(&self) {
        let mut state = self.lock();
        if state.is_in_use {
            // If this fails, the next transfer tries again.
            let _ = state.make_idle();
        }
    }
}
