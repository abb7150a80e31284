// SPDX-License-Identifier: GPL-2.0

//! A *port* is one chip's place on a bus: the pins that only this chip has, and how to talk to it.

use super::{
    clock::Clock,
    line::Line,
    pacer::Pacer,
    speed::Speed,
    supply::SupplyUser,
    three_wire::ThreeWire,
    two_wire::{Acknowledgements, TwoWire},
    Bus, Transceiver,
};
use crate::{
    chip::{Ack, BusKind, Chip},
    protocol::Fault,
};
use core::mem;
use kernel::{
    prelude::*,
    str::CString,
    sync::Arc,
    time::{delay::fsleep, Delta, Instant, Monotonic},
};

/// On a shared bus, a write that has lasted this long ends after the current byte. The panels that
/// are waiting then get their turns, so a long frame cannot hold up the key scan of another panel.
const LONGEST_TURN: Delta = Delta::from_millis(2);

/// A chip that has no panel holds up the others for at most this long, if it cannot be deselected.
const LONGEST_BLOCK: Delta = Delta::from_secs(1);

/// A port that a panel has opened, to talk to its chip.
///
/// No pin changes before [`Self::power_up`], which must come before any transfer. Dropping the
/// port leaves the pins as they are.
pub(crate) struct Port {
    supply: SupplyUser,
    bus: Arc<Bus>,
    /// The place of this port's [`PortState`] in the bus.
    index: usize,
    reset_time: Delta,
    has_missed_ack: bool,
    /// See [`Self::take_command_time`].
    command_time: Option<Delta>,
}

impl Port {
    /// Opens the port `name`, which leads to `chip`, and whose pins must have been claimed.
    pub(crate) fn open(
        bus: Arc<Bus>,
        name: &CStr,
        chip: &Chip,
        clock_hz: Option<u32>,
    ) -> Result<Self> {
        bus.slow_down_for(Some(chip), clock_hz);
        let mut state = bus.state.lock();
        let index = state.find_or_add_port(name)?;
        let port = state.port(index)?;
        port.kind = Some(chip.bus);
        port.speed = Speed::new(clock_hz.or(bus.clock_hz));
        port.needs_reset = true;
        drop(state);

        Ok(Self {
            supply: bus.supply_user(),
            bus,
            index,
            reset_time: chip.reset_time,
            has_missed_ack: false,
            command_time: None,
        })
    }

    /// Does what [`Bus::power_up`] does, and waits until a chip that has just got power can listen.
    pub(crate) fn power_up(&mut self) -> Result {
        self.has_missed_ack = false;
        self.remeasure_rise_time();
        self.bus.power_up(&mut self.supply, Some(self.index))?;
        if self.reset_time > Delta::ZERO {
            fsleep(self.reset_time);
        }
        Ok(())
    }

    /// See [`SupplyUser::disable`].
    pub(crate) fn power_down(&mut self) -> Result {
        self.supply.disable()
    }

    /// See [`Bus::prepare_for_sleep`].
    pub(crate) fn prepare_for_sleep(&self) {
        self.bus.prepare_for_sleep();
    }

    /// Makes the next transfer that relies on a pull-up measure again how fast the line rises.
    pub(crate) fn remeasure_rise_time(&mut self) {
        self.bus.state.lock().remeasure_rise_time(self.index);
    }

    /// Returns how long the quickest command without data has taken, since the last call of this.
    pub(crate) fn take_command_time(&mut self) -> Option<Delta> {
        self.command_time.take()
    }

    /// After a [`Fault::Blocked`], returns the name of the node that holds up the bus.
    pub(crate) fn blocker(&self) -> Option<CString> {
        let state = self.bus.state.lock();
        (*state.blocker(Some(self.index))?.name).try_into().ok()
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
        let is_shared = self.bus.is_shared;
        let (sent, time) = self.transfer(|transceiver| {
            let end_of_turn = is_shared.then(|| Instant::now() + LONGEST_TURN);
            let stop_at = match (stop_at, end_of_turn) {
                (Some(time), Some(end)) if (end - time).is_negative() => Some(end),
                _ => stop_at.or(end_of_turn),
            };
            let sent = transceiver.write(command, data, stop_at)?;
            Ok((sent, transceiver.elapsed()))
        })?;
        if data.is_empty() && self.command_time.is_none_or(|quickest| time < quickest) {
            self.command_time = Some(time);
        }
        Ok(sent)
    }

    /// Sends two commands without data, and lets no other panel use the bus in between.
    pub(crate) fn write_pair(&mut self, commands: [u8; 2]) -> Result<(), Fault> {
        self.transfer(|transceiver| {
            let send = |command| transceiver.write(command, &[], None).map(drop);
            commands.into_iter().try_for_each(send)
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
        self.transfer(|transceiver| transceiver.read(command, buffer, needed))
    }

    /// Runs one transfer on a powered bus.
    fn transfer<T>(
        &mut self,
        run: impl FnOnce(&mut dyn Transceiver) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        self.supply.enable()?;
        let bus = &self.bus;
        let next_in_line = bus.is_shared.then(|| bus.next_in_line.lock());
        let mut state = bus.state.lock();
        drop(next_in_line);

        let result = state.transfer(self.index, run);
        self.has_missed_ack |= mem::take(&mut state.port(self.index)?.acknowledgements.is_missing);
        result
    }
}

impl Drop for Port {
    fn drop(&mut self) {
        if let Ok(port) = self.bus.state.lock().port(self.index) {
            port.kind = None;
        }
    }
}

/// The pins that a chip can have to itself.
#[derive(Clone, Copy)]
pub(crate) enum OwnPin {
    Dio,
    Stb,
}

/// What the bus keeps for a port, whether or not a panel has it open.
pub(super) struct PortState {
    /// The name of the chip's node.
    pub(super) name: CString,
    dio: Option<Line>,
    stb: Option<Line>,
    /// `None` while the port is not open. Its chip is then only kept from listening.
    pub(super) kind: Option<BusKind>,
    pub(super) speed: Speed,
    pub(super) acknowledgements: Acknowledgements,
    /// Whether the pins or the chip may be in some other state than idle.
    pub(super) needs_reset: bool,
    /// Since when every attempt to deselect the chip has failed.
    pub(super) failing_since: Option<Instant<Monotonic>>,
}

impl PortState {
    pub(super) fn new(name: CString) -> Self {
        Self {
            name,
            dio: None,
            stb: None,
            kind: None,
            speed: Speed::new(None),
            acknowledgements: Acknowledgements::default(),
            needs_reset: true,
            failing_since: None,
        }
    }

    pub(super) fn pin(&mut self, pin: OwnPin) -> &mut Option<Line> {
        match pin {
            OwnPin::Dio => &mut self.dio,
            OwnPin::Stb => &mut self.stb,
        }
    }

    /// Keeps the chip from beginning a transfer when CLK moves.
    pub(super) fn deselect(&mut self) -> Result {
        let result = self.set_pins_idle();
        self.failing_since = result
            .is_err()
            .then(|| self.failing_since.unwrap_or_else(Instant::now));
        result
    }

    /// Whether the port has no panel, and its pins have been failing for too long to wait for them.
    pub(super) fn is_abandoned(&self) -> bool {
        let is_long_ago = |since: Instant<Monotonic>| since.elapsed() >= LONGEST_BLOCK;
        self.kind.is_none() && self.failing_since.is_some_and(is_long_ago)
    }

    fn set_pins_idle(&mut self) -> Result {
        if let Some(stb) = &mut self.stb {
            stb.forget_state();
            stb.set(false)?;
        }
        if let Some(dio) = &mut self.dio {
            dio.forget_state();
            dio.release()?;
            // A controller may skip a write that changes nothing, and so hide that it has failed.
            if matches!(self.kind, Some(BusKind::TwoWire(ack, _)) if ack != Ack::Never) {
                dio.get()?;
            }
        }
        Ok(())
    }

    /// Whether something holds the DIO of a two-wire chip low, which to the chip was a start.
    pub(super) fn would_take_clocks_for_bits(&self) -> bool {
        let is_held_low = |dio: &Line| dio.is_released() && dio.get() == Ok(false);
        self.stb.is_none() && self.dio.as_ref().is_some_and(is_held_low)
    }

    /// Stops driving one of the pins, if the port has it and the call works.
    pub(super) fn release(&mut self, pin: OwnPin) {
        if let Some(line) = self.pin(pin) {
            let _ = line.release();
        }
    }

    /// Lets `talk` use the chip's lines. Fails if the port is not open.
    pub(super) fn with_transceiver<T, E: From<Error>>(
        &mut self,
        clock: &mut Clock,
        shared_dio: Option<&mut Line>,
        talk: impl FnOnce(&mut dyn Transceiver) -> Result<T, E>,
    ) -> Result<T, E> {
        // The port may still hold the DIO of an earlier node that had the same name.
        let kind = self.kind.ok_or(ENODEV)?;
        let dio = match kind {
            BusKind::ThreeWire => shared_dio.or(self.dio.as_mut()),
            BusKind::TwoWire(..) => self.dio.as_mut(),
        };
        let pacer = Pacer::new(clock, dio.ok_or(ENODEV)?, &mut self.speed);
        match kind {
            BusKind::ThreeWire => {
                talk(&mut ThreeWire::new(pacer, self.stb.as_mut().ok_or(ENODEV)?))
            }
            BusKind::TwoWire(ack, order) => {
                let seen = &mut self.acknowledgements;
                talk(&mut TwoWire::new(pacer, ack, order, seen))
            }
        }
    }
}
