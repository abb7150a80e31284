// SPDX-License-Identifier: GPL-2.0

//! A *port* is one chip's place on a bus: the pins that only this chip has, and how to talk to it.

use super::{
    clock::Clock,
    line::Line,
    speed::Speed,
    three_wire::ThreeWire,
    two_wire::{Acknowledgements, TwoWire},
    wires::Wires,
    BusType,
};
use crate::chip::BusKind;
use kernel::{prelude::*, str::CString};

/// The pins that a chip can have to itself.
#[derive(Clone, Copy)]
pub(crate) enum OwnPin {
    Dio,
    Stb,
}

pub(super) struct Port {
    /// The name of the chip's node.
    pub(super) name: CString,
    dio: Option<Line>,
    stb: Option<Line>,
    /// `None` while no panel uses the port. Its chip is then only kept from listening.
    pub(super) kind: Option<BusKind>,
    pub(super) speed: Speed,
    pub(super) acknowledgements: Acknowledgements,
    /// Whether the pins or the chip may be in some other state than idle.
    pub(super) needs_reset: bool,
}

impl Port {
    pub(super) fn new(name: CString) -> Self {
        Self {
            name,
            dio: None,
            stb: None,
            kind: None,
            speed: Speed::new(None),
            acknowledgements: Acknowledgements::default(),
            needs_reset: true,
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
        if let Some(stb) = &mut self.stb {
            stb.forget_state();
            stb.set(false)?;
        }
        if let Some(dio) = &mut self.dio {
            dio.forget_state();
            dio.release()?;
        }
        Ok(())
    }

    /// Stops driving one of the pins, if the port has it and the call works.
    pub(super) fn release(&mut self, pin: OwnPin) {
        if let Some(line) = self.pin(pin) {
            let _ = line.release();
        }
    }

    /// Lets `talk` use the chip's lines. Fails if no panel uses the port.
    pub(super) fn with_lines<T, E: From<Error>>(
        &mut self,
        clock: &mut Clock,
        shared_dio: Option<&mut Line>,
        talk: impl FnOnce(&mut dyn BusType) -> Result<T, E>,
    ) -> Result<T, E> {
        // The port may still hold the DIO of an earlier node that had the same name.
        let kind = self.kind.ok_or(ENODEV)?;
        let dio = match kind {
            BusKind::ThreeWire => shared_dio.or(self.dio.as_mut()),
            BusKind::TwoWire(..) => self.dio.as_mut(),
        };
        let wires = Wires::new(clock, dio.ok_or(ENODEV)?, &mut self.speed);
        match kind {
            BusKind::ThreeWire => {
                talk(&mut ThreeWire::new(wires, self.stb.as_mut().ok_or(ENODEV)?))
            }
            BusKind::TwoWire(ack, order) => {
                let seen = &mut self.acknowledgements;
                talk(&mut TwoWire::new(wires, ack, order, seen))
            }
        }
    }
}
