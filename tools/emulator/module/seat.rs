// SPDX-License-Identifier: GPL-2.0

//! A socket, and the pins of the controller that lead to it.
//!
//! Several seats can have the same pin. Each follows such a line by itself, which is enough: a chip
//! that pulls a shared DIO low is heard by the host, and every other chip must be ignoring it.

use crate::{models::Model, record::Record, socket::Socket};
use kernel::prelude::*;

pub(crate) struct Seat {
    pub(crate) socket: Socket,
    /// The pins that lead to CLK, DIO and STB.
    pub(crate) pins: [u32; 3],
    /// The chip that belongs in the socket.
    pub(crate) model: Option<&'static Model>,
    /// The duty that the chip was left with at the last suspend.
    pub(crate) duty_asleep: u8,
    /// The number of lines that the host was driving then.
    pub(crate) driven_asleep: usize,
}

impl Seat {
    pub(crate) fn new() -> Result<Self> {
        Ok(Self {
            socket: Socket::new(Record::new()?),
            pins: [u32::MAX; 3],
            model: None,
            duty_asleep: 0,
            driven_asleep: 0,
        })
    }

    /// Returns the line that `pin` leads to, if any.
    #[inline]
    pub(crate) fn line(&self, pin: u32) -> Option<usize> {
        self.pins.iter().position(|&wired| wired == pin)
    }

    pub(crate) fn duty(&self) -> u8 {
        let chip = self.socket.chip.as_ref();
        chip.map_or(0, |chip| chip.registers.duty())
    }
}
