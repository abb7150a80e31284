// SPDX-License-Identifier: GPL-2.0

//! Moving bytes to and from a chip, by setting GPIO pins one edge at a time.
//!
//! There are two kinds of bus, with three wires and with two. Both have a clock line, CLK, and a
//! data line for both directions, DIO. They have these rules in common:
//!
//! - All lines are high while the bus is idle.
//! - The chip reads DIO at the rising edge of CLK, and changes its own output at the falling edge.
//! - The chip only ever pulls DIO low. A pull-up resistor makes it high.
//! - Every time has a minimum but no maximum, so the host may sleep or be interrupted anywhere.
//!
//! A chip ignores CLK between its own transfers, so several chips can share it. A [`Bus`] is one
//! CLK with all the chips on it, which is usually just one. Each panel talks to its chip through a
//! [`Port`], and they take turns, one transfer at a time.
//!
//! A transfer is made in three steps. A [`Transceiver`] turns bytes into bits, with the beginning
//! and the end that its kind of bus needs. A [`pacer::Pacer`] turns bits into edges, and waits
//! between them. A [`Line`] sets one GPIO pin.
//!
//! This layer does not know what any byte means.

mod clock;
mod line;
mod pacer;
mod port;
mod rise;
mod speed;
mod state;
mod stopwatch;
mod supply;
#[cfg(CONFIG_GN16XX_KUNIT_TEST)]
mod tests;
mod three_wire;
mod two_wire;

pub(crate) use line::Line;
pub(crate) use port::{OwnPin, Port};
pub(crate) use speed::MIN_CLOCK_HZ;
pub(crate) use supply::SupplyUser;

use crate::{
    chip::{Chip, MinimumTimes},
    protocol::Fault,
    sys::regulator::Regulator,
};
use clock::{Clock, ClockEdges};
use kernel::{
    device::{Bound, Device},
    new_mutex,
    prelude::*,
    sync::{Arc, Mutex},
    time::{Delta, Instant, Monotonic},
};
use state::BusState;
use supply::Supply;

/// Sends and receives on one kind of bus. The kinds differ in how a transfer begins and ends, and
/// in how a chip answers.
///
/// After a [`Fault::Host`], or once the pins have been released, the next call must be
/// [`Self::reset`].
trait Transceiver {
    /// Returns the time since the transceiver got the bus. See [`pacer::Pacer::elapsed`].
    fn elapsed(&self) -> Delta;

    /// Makes the bus idle, whatever state the pins and the chip are in.
    fn reset(&mut self) -> Result;

    /// See [`Port::write`].
    fn write(
        &mut self,
        command: u8,
        data: &[u8],
        stop_at: Option<Instant<Monotonic>>,
    ) -> Result<usize, Fault>;

    /// See [`Port::read`].
    fn read<'a>(
        &mut self,
        command: u8,
        buffer: &'a mut [u8],
        needed: usize,
    ) -> Result<&'a [u8], Fault>;
}

/// Calls `send` for each byte of `data`, and returns the number of bytes that it has sent.
///
/// It stops early once `stop_at` has passed, but always sends the first byte.
fn send_until(
    data: &[u8],
    stop_at: Option<Instant<Monotonic>>,
    mut send: impl FnMut(u8) -> Result<(), Fault>,
) -> Result<usize, Fault> {
    for (sent, &byte) in data.iter().enumerate() {
        if sent > 0 && stop_at.is_some_and(|time| !time.elapsed().is_negative()) {
            return Ok(sent);
        }
        send(byte)?;
    }
    Ok(data.len())
}

/// One CLK line, the other pins of the chips on it, and their supply if that can be switched.
///
/// No pin changes before [`Self::power_up`]. Dropping the bus leaves the pins as they are.
pub(crate) struct Bus {
    supply: Option<Arc<Mutex<Supply>>>,
    /// Locked for one transfer at a time.
    state: Arc<Mutex<BusState>>,
    /// Held by the panel that is next to get `state`, while it waits for it. Without this, a panel
    /// that has just unlocked it could lock it again before the one that waits has woken up.
    next_in_line: Pin<KBox<Mutex<()>>>,
    is_shared: bool,
    pub(crate) has_shared_dio: bool,
    /// The `clock-frequency` of the chips that have none of their own.
    clock_hz: Option<u32>,
}

impl Bus {
    pub(crate) fn for_one_chip(clk: Line, clock_hz: Option<u32>) -> Result<Self> {
        let edges = match clock_hz {
            None if clk.is_open_drain() => ClockEdges::Measured,
            _ => ClockEdges::Assumed,
        };
        Self::new(Clock::new(clk, edges), None)
    }

    /// Makes a bus for several chips. `dio` serves those that have no DIO of their own.
    pub(crate) fn shared(clk: Line, dio: Option<Line>, clock_hz: Option<u32>) -> Result<Self> {
        let edges = clock_hz.map_or(ClockEdges::Measured, |_| ClockEdges::Assumed);
        let mut this = Self::new(Clock::new(clk, edges), dio)?;
        (this.is_shared, this.clock_hz) = (true, clock_hz);
        this.slow_down_for(None, clock_hz);
        Ok(this)
    }

    fn new(clock: Clock, shared_dio: Option<Line>) -> Result<Self> {
        Ok(Self {
            supply: None,
            next_in_line: KBox::pin_init(new_mutex!(()), GFP_KERNEL)?,
            is_shared: false,
            has_shared_dio: shared_dio.is_some(),
            clock_hz: None,
            state: Arc::pin_init(new_mutex!(BusState::new(clock, shared_dio)), GFP_KERNEL)?,
        })
    }

    /// Takes the regulator in the property `<name>-supply` of `dev` as the chips' power supply.
    pub(crate) fn use_supply(
        &mut self,
        dev: &Device<Bound>,
        name: &CStr,
        is_off_in_sleep: bool,
    ) -> Result {
        let regulator = Regulator::get(dev, name, self.state.clone())?;
        let supply = Supply::new(regulator, is_off_in_sleep);
        self.supply = Some(Arc::pin_init(new_mutex!(supply), GFP_KERNEL)?);
        Ok(())
    }

    /// Returns a user that does not need the supply yet.
    pub(crate) fn supply_user(&self) -> SupplyUser {
        SupplyUser::new(self.supply.clone())
    }

    /// Powers the chips for `user` and makes the bus idle, without assuming anything about either.
    ///
    /// If this fails, each later transfer tries again. So a fault in the pins of a port is an error
    /// only for that `port` itself.
    pub(crate) fn power_up(&self, user: &mut SupplyUser, port: Option<usize>) -> Result {
        {
            let mut state = self.state.lock();
            state.is_in_use = true;
            state.forget_all();
        }
        user.enable()?;
        let mut state = self.state.lock();
        match state.make_idle() {
            Err(_) if state.blocker(port).is_some() => Ok(()),
            result => result,
        }
    }

    /// Releases the pins if the last user has stopped, and the system's sleep will cut the power.
    pub(crate) fn prepare_for_sleep(&self) {
        let supply = self.supply.as_ref().map(|supply| supply.lock());
        if supply.is_some_and(|supply| supply.is_ready_to_be_cut()) {
            self.state.lock().release_for_power_off();
        }
    }

    /// Lowers the speed of the whole bus to suit a chip, and the `clock-frequency` of its node.
    pub(crate) fn slow_down_for(&self, chip: Option<&Chip>, clock_hz: Option<u32>) {
        let times = chip.map_or(MinimumTimes::NONE, |chip| chip.minimum_times);
        let default = chip.map_or(u32::MAX, |chip| chip.default_clock_hz);
        let hz = clock_hz.or(self.clock_hz).unwrap_or(default);
        self.state.lock().clock.limits.slow_down_for(times, hz);
    }

    /// Gives the port `name` the line that `claim` returns. The bus keeps it until it is dropped.
    ///
    /// If the port has this pin already, it is given back first, so that `claim` can request it. No
    /// transfer runs in between, while the pin may be floating. If `claim` then fails, `reclaim` is
    /// asked for the old line again, so that the chip is still kept from listening.
    pub(crate) fn claim_pin(
        &self,
        name: &CStr,
        pin: OwnPin,
        claim: impl FnOnce() -> Result<Line>,
        reclaim: impl FnOnce() -> Option<Line>,
    ) -> Result {
        let state = &mut *self.state.lock();
        let (index, is_in_use) = (state.find_or_add_port(name)?, state.is_in_use);
        let port = state.port(index)?;
        let was_held = port.pin(pin).take().is_some();
        let result = claim().map(|line| *port.pin(pin) = Some(line));
        if result.is_err() && was_held {
            *port.pin(pin) = reclaim();
        }
        port.needs_reset = true;
        if is_in_use {
            // If this fails, the next transfer on the bus tries again.
            let _ = port.deselect();
        }
        result
    }
}
