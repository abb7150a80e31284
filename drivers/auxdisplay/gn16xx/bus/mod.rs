// SPDX-License-Identifier: GPL-2.0

//! Moving bytes to and from a chip, by setting GPIO pins one edge at a time.
//!
//! There are two kinds of bus, with three wires and with two. Both have a clock line, CLK, and a
//! data line for both directions, DIO. They have these rules in common:
//!
//! - All lines are high while the bus is idle, and a byte travels with its lowest bit first.
//! - The chip reads DIO at the rising edge of CLK, and changes its own output at the falling edge.
//! - The chip only ever pulls DIO low. A pull-up resistor makes it high.
//! - Every time has a minimum but no maximum, so the host may sleep or be interrupted anywhere.
//!
//! This layer does not know what any byte means.

mod line;
mod speed;
mod stopwatch;
#[cfg(CONFIG_GN16XX_KUNIT_TEST)]
mod tests;
mod three_wire;
mod two_wire;
mod wires;

pub(crate) use line::Line;
pub(crate) use speed::{Speed, MIN_CLOCK_HZ};

use crate::{
    chip::Ack,
    protocol::Fault,
    sys::regulator::{self, Regulator},
};
use kernel::{
    device::{Bound, Device},
    new_mutex,
    prelude::*,
    sync::{Arc, Mutex},
    time::{Instant, Monotonic},
};
use three_wire::ThreeWire;
use two_wire::TwoWire;
use wires::Wires;

/// The two kinds of bus differ in how a transfer begins and ends, and in how a chip answers.
///
/// After a [`Fault::Host`] or [`Self::release_pins`], the next call must be [`Self::reset`].
trait BusType: Send {
    /// Makes the bus idle, whatever state the pins and the chip are in.
    fn reset(&mut self) -> Result;

    /// See [`Bus::write`].
    fn write(
        &mut self,
        command: u8,
        data: &[u8],
        stop_at: Option<Instant<Monotonic>>,
    ) -> Result<usize, Fault>;

    /// See [`Bus::read`].
    fn read<'a>(
        &mut self,
        command: u8,
        buffer: &'a mut [u8],
        needed: usize,
    ) -> Result<&'a [u8], Fault>;

    /// Stops driving the pins. A pin that fails is skipped.
    fn release_pins(&mut self);

    /// See [`Bus::forget_rise_time`].
    fn forget_rise_time(&mut self);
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

#[derive(Clone, Copy, PartialEq, Eq)]
enum PinState {
    /// The pins are as the driver found them. They stay so if the probe fails.
    Untouched,
    /// The pins or the chip may be in some other state than idle.
    NeedsReset,
    Idle,
}

/// The pins of a bus.
struct Pins {
    bus_type: KBox<dyn BusType>,
    state: PinState,
}

impl Pins {
    fn make_idle(&mut self) -> Result {
        if self.state == PinState::NeedsReset {
            self.bus_type.reset()?;
            self.state = PinState::Idle;
        }
        Ok(())
    }

    /// Current would flow from a high pin into an unpowered chip, which its datasheet forbids.
    fn release_for_power_off(&mut self) {
        if self.state != PinState::Untouched {
            self.bus_type.release_pins();
            self.state = PinState::NeedsReset;
        }
    }
}

/// The regulator core takes this lock while it holds its own. So whoever holds this lock must not
/// switch the supply.
impl regulator::Listener for Mutex<Pins> {
    fn before_power_off(&self) {
        self.lock().release_for_power_off();
    }

    fn power_off_failed(&self) {
        // If this fails, the next transfer tries again.
        let _ = self.lock().make_idle();
    }
}

/// The connection to one chip: its pins, and its power supply if that can be switched.
///
/// No pin changes before [`Self::power_up`], which must come before any transfer. Dropping the bus
/// leaves the pins as they are.
pub(crate) struct Bus {
    supply: Option<Regulator<Mutex<Pins>>>,
    /// Whether the supply goes off during system sleep without notice, even if it is enabled.
    is_supply_off_in_sleep: bool,
    /// Locked for one transfer at a time.
    pins: Arc<Mutex<Pins>>,
}

impl Bus {
    pub(crate) fn three_wire(clk: Line, dio: Line, stb: Line, speed: Speed) -> Result<Self> {
        let bus_type = ThreeWire::new(Wires::new(clk, dio, speed), stb);
        Self::new(KBox::new(bus_type, GFP_KERNEL)?)
    }

    pub(crate) fn two_wire(clk: Line, dio: Line, ack: Ack, speed: Speed) -> Result<Self> {
        let bus_type = TwoWire::new(Wires::new(clk, dio, speed), ack);
        Self::new(KBox::new(bus_type, GFP_KERNEL)?)
    }

    fn new(bus_type: KBox<dyn BusType>) -> Result<Self> {
        let pins = Pins {
            bus_type,
            state: PinState::Untouched,
        };
        Ok(Self {
            supply: None,
            is_supply_off_in_sleep: false,
            pins: Arc::pin_init(new_mutex!(pins), GFP_KERNEL)?,
        })
    }

    /// Takes the regulator in the property `<name>-supply` of `dev` as the chip's power supply.
    pub(crate) fn use_supply(
        &mut self,
        dev: &Device<Bound>,
        name: &CStr,
        is_off_in_sleep: bool,
    ) -> Result {
        self.supply = Some(Regulator::get(dev, name, self.pins.clone())?);
        self.is_supply_off_in_sleep = is_off_in_sleep;
        Ok(())
    }

    /// Powers the chip and makes the bus idle, without assuming anything about either.
    ///
    /// If this fails, each later transfer tries again.
    pub(crate) fn power_up(&mut self) -> Result {
        self.pins.lock().state = PinState::NeedsReset;
        self.forget_rise_time();
        self.enable_supply()?;
        self.pins.lock().make_idle()
    }

    /// Tells the supply that the chip no longer needs it.
    ///
    /// The supply may stay on, for other devices or because it has no switch. The pins are released
    /// only when it does go off, which can be now or later. Until then they keep the bus idle.
    pub(crate) fn power_down(&mut self) -> Result {
        self.supply.as_mut().map_or(Ok(()), Regulator::disable)
    }

    /// Releases the pins if the system's sleep is going to cut the chip's power.
    pub(crate) fn prepare_for_sleep(&mut self) {
        if self.is_supply_off_in_sleep {
            self.pins.lock().release_for_power_off();
        }
    }

    /// Makes the next transfer that relies on a pull-up measure again how fast the line rises.
    pub(crate) fn forget_rise_time(&mut self) {
        self.pins.lock().bus_type.forget_rise_time();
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
        self.transfer(|bus_type| bus_type.write(command, data, stop_at))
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

    fn enable_supply(&mut self) -> Result {
        self.supply.as_mut().map_or(Ok(()), Regulator::enable)
    }

    /// Runs one transfer on a powered and idle bus, and leaves the bus idle if at all possible.
    fn transfer<T>(
        &mut self,
        run: impl FnOnce(&mut dyn BusType) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        self.enable_supply()?;
        let pins = &mut *self.pins.lock();
        pins.make_idle()?;

        run(&mut *pins.bus_type).inspect_err(|&fault| {
            // A line that has become slower is one possible cause.
            pins.bus_type.forget_rise_time();
            if fault != Fault::NoAnswer {
                // The transfer was cut off. If the reset fails too, the next transfer tries again.
                pins.state = PinState::NeedsReset;
                let _ = pins.make_idle();
            }
        })
    }
}
