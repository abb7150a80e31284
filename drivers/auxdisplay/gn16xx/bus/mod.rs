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
//! [`Connection`], and they take turns, one transfer at a time.
//!
//! This layer does not know what any byte means.

mod clock;
mod connection;
mod line;
mod pins;
mod port;
mod power;
mod rise;
mod speed;
mod stopwatch;
#[cfg(CONFIG_GN16XX_KUNIT_TEST)]
mod tests;
mod three_wire;
mod two_wire;
mod wires;

pub(crate) use connection::Connection;
pub(crate) use line::Line;
pub(crate) use port::OwnPin;
pub(crate) use power::Power;
pub(crate) use speed::MIN_CLOCK_HZ;

use crate::{chip::MinimumTimes, protocol::Fault, sys::regulator::Regulator};
use clock::{Clock, ClockEdges};
use kernel::{
    device::{Bound, Device},
    new_mutex,
    prelude::*,
    sync::{Arc, Mutex},
    time::{Instant, Monotonic},
};
use pins::Pins;
use power::Supply;

/// The two kinds of bus differ in how a transfer begins and ends, and in how a chip answers.
///
/// After a [`Fault::Host`], or once the pins have been released, the next call must be
/// [`Self::reset`].
trait BusType {
    /// Makes the bus idle, whatever state the pins and the chip are in.
    fn reset(&mut self) -> Result;

    /// See [`Connection::write`].
    fn write(
        &mut self,
        command: u8,
        data: &[u8],
        stop_at: Option<Instant<Monotonic>>,
    ) -> Result<usize, Fault>;

    /// See [`Connection::read`].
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
/// No pin changes before [`Power::up`]. Dropping the bus leaves the pins as they are.
pub(crate) struct Bus {
    supply: Option<Pin<KBox<Mutex<Supply>>>>,
    /// Locked for one transfer at a time.
    pins: Arc<Mutex<Pins>>,
    /// Held by the panel that is next to get `pins`, while it waits for them. Without this, a panel
    /// that has just unlocked them could lock them again before the one that waits has woken up.
    next_in_line: Pin<KBox<Mutex<()>>>,
    is_shared: bool,
    pub(crate) has_shared_dio: bool,
    /// The `clock-frequency` of the chips that have none of their own.
    clock_hz: Option<u32>,
}

impl Bus {
    pub(crate) fn for_one_chip(clk: Line) -> Result<Self> {
        Self::new(Clock::new(clk, ClockEdges::Assumed), None)
    }

    /// Makes a bus for several chips. `dio` serves those that have no DIO of their own.
    pub(crate) fn shared(clk: Line, dio: Option<Line>, clock_hz: Option<u32>) -> Result<Self> {
        let edges = clock_hz.map_or(ClockEdges::Measured, |_| ClockEdges::Assumed);
        let mut this = Self::new(Clock::new(clk, edges), dio)?;
        (this.is_shared, this.clock_hz) = (true, clock_hz);
        this.slow_down_for(MinimumTimes::NONE, clock_hz);
        Ok(this)
    }

    fn new(clock: Clock, shared_dio: Option<Line>) -> Result<Self> {
        Ok(Self {
            supply: None,
            next_in_line: KBox::pin_init(new_mutex!(()), GFP_KERNEL)?,
            is_shared: false,
            has_shared_dio: shared_dio.is_some(),
            clock_hz: None,
            pins: Arc::pin_init(new_mutex!(Pins::new(clock, shared_dio)), GFP_KERNEL)?,
        })
    }

    /// Takes the regulator in the property `<name>-supply` of `dev` as the chips' power supply.
    pub(crate) fn use_supply(
        &mut self,
        dev: &Device<Bound>,
        name: &CStr,
        is_off_in_sleep: bool,
    ) -> Result {
        let regulator = Regulator::get(dev, name, self.pins.clone())?;
        let supply = Supply::new(regulator, is_off_in_sleep);
        self.supply = Some(KBox::pin_init(new_mutex!(supply), GFP_KERNEL)?);
        Ok(())
    }

    /// Lowers the speed of the whole bus to what one of its chips can take.
    pub(crate) fn slow_down_for(&self, times: MinimumTimes, clock_hz: Option<u32>) {
        self.pins.lock().clock.slow_down_for(times, clock_hz);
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
        let pins = &mut *self.pins.lock();
        let (index, is_in_use) = (pins.find_or_add_port(name)?, pins.is_in_use);
        let port = pins.port(index)?;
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
