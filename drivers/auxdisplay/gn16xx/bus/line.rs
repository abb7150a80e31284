// SPDX-License-Identifier: GPL-2.0

//! One line of a bus, and the GPIO pin that drives it.
//!
//! A *push-pull* pin drives both levels, and has to be made an input to let go of the line. An
//! *open-drain* pin drives only the low level, and lets go of the line when it is set high.
//!
//! A GPIO call can be slow, so a line remembers its state and skips calls that change nothing.

use crate::sys::gpio;
use kernel::prelude::*;

#[derive(Clone, Copy)]
enum State {
    /// The pin has not been set yet, or the last call failed.
    Unknown,
    DrivenLow,
    DrivenHigh,
    /// The pin does not drive the line, which is left to its pull-up and to the chip.
    Released,
}

/// Levels are logical: on a line that is active low, `true` is a low voltage.
pub(crate) struct Line {
    pin: gpio::Descriptor,
    /// For an open-drain pin, the logical level at which it lets go of the line.
    released_level: Option<bool>,
    can_sleep: bool,
    state: State,
}

impl Line {
    pub(crate) fn new(pin: gpio::Descriptor, is_open_drain: bool) -> Self {
        Self {
            released_level: is_open_drain.then(|| !pin.is_active_low()),
            can_sleep: pin.can_sleep(),
            pin,
            state: State::Unknown,
        }
    }

    pub(crate) fn is_active_low(&self) -> bool {
        self.pin.is_active_low()
    }

    pub(super) fn can_sleep(&self) -> bool {
        self.can_sleep
    }

    pub(super) fn is_open_drain(&self) -> bool {
        self.released_level.is_some()
    }

    #[inline(always)]
    pub(super) fn is_released(&self) -> bool {
        matches!(self.state, State::Released)
    }

    /// Whether the pin is known to be set to `level`.
    #[inline(always)]
    pub(super) fn is_set_to(&self, level: bool) -> bool {
        match self.state {
            State::Unknown => false,
            State::DrivenLow => !level,
            State::DrivenHigh => level,
            State::Released => self.released_level == Some(level),
        }
    }

    /// Stops trusting the remembered state, so that the next change sets direction and level.
    pub(super) fn forget_state(&mut self) {
        self.state = State::Unknown;
    }

    pub(super) fn set(&mut self, level: bool) -> Result {
        if self.is_set_to(level) {
            return Ok(());
        }
        self.set_after(level, || ())
    }

    /// Calls `wait`, and sets the level as soon as that returns.
    ///
    /// All other work comes first. Between the wait and the GPIO call, it would lengthen the pulse.
    #[inline(always)]
    pub(super) fn set_after(&mut self, level: bool, wait: impl FnOnce()) -> Result {
        // The GPIO core changes the direction of an open-drain pin by itself.
        let call = match (self.state, self.released_level) {
            (State::Unknown, _) | (State::Released, None) => gpio::Descriptor::make_output,
            _ => gpio::Descriptor::set,
        };
        self.state = match level {
            _ if self.released_level == Some(level) => State::Released,
            false => State::DrivenLow,
            true => State::DrivenHigh,
        };

        wait();
        call(&mut self.pin, level).inspect_err(|_| self.forget_state())
    }

    /// Stops driving the line.
    pub(super) fn release(&mut self) -> Result {
        if let Some(level) = self.released_level {
            return self.set(level);
        }
        if self.is_released() {
            return Ok(());
        }
        self.forget_state();
        self.pin.make_input()?;
        self.state = State::Released;
        Ok(())
    }

    /// Waits until every earlier change has reached the pins of this line's controller.
    ///
    /// A controller behind a link such as PCIe has *posted* writes: the call returns at once, and
    /// several writes can then arrive together. A read has to wait for all of them. A controller
    /// whose calls sleep has no such writes.
    #[inline(always)]
    pub(super) fn flush(&self) {
        if !self.can_sleep {
            // A pin that cannot be read can still be a clock.
            let _ = self.pin.get();
        }
    }

    /// Reads the level that the line really has.
    pub(super) fn get(&self) -> Result<bool> {
        self.pin.get()
    }
}
