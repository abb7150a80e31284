// SPDX-License-Identifier: GPL-2.0

//! The two-wire bus. It resembles I2C, but has no address.
//!
//! A transfer begins with a *start*, which is DIO falling while CLK is high. It ends with a *stop*,
//! which is DIO rising while CLK is high. In between, DIO may change only while CLK is low. Most
//! chips *acknowledge* (ACK) each byte by pulling DIO low during a ninth clock cycle.

use super::{pacer::Pacer, send_until, speed::TransferKind, Transceiver};
use crate::{
    chip::{Ack, BitOrder},
    protocol::Fault,
};
use kernel::{
    bits::bit_u8,
    prelude::*,
    time::{Delta, Instant, Monotonic},
};

/// The chip lets go of DIO within this time of a falling edge of CLK.
const OUTPUT_DELAY: Delta = Delta::from_nanos(300);

/// The most cycles of CLK for which the chip can hold DIO low: an ACK, eight zeros and another ACK.
const MAX_CLOCKS_HELD_LOW: usize = 10;

/// The bit that is sent last, in a byte that is in the order of the wire.
const LAST_BIT: u8 = bit_u8(7);

/// What has been seen of a chip's answers. It is kept from one transfer to the next.
#[derive(Default)]
pub(super) struct Acknowledgements {
    /// Whether DIO was read as high at the end of the last transfer. The chip changes its output
    /// only at an edge of CLK, so if DIO has gone low since then, something else is the cause.
    has_ended_high: bool,
    /// Set when a chip whose ACK is optional has not answered.
    pub(super) is_missing: bool,
}

pub(super) struct TwoWire<'a> {
    pacer: Pacer<'a>,
    ack: Ack,
    order: BitOrder,
    seen: &'a mut Acknowledgements,
}

impl<'a> TwoWire<'a> {
    pub(super) fn new(
        pacer: Pacer<'a>,
        ack: Ack,
        order: BitOrder,
        seen: &'a mut Acknowledgements,
    ) -> Self {
        Self {
            pacer,
            ack,
            order,
            seen,
        }
    }

    /// Runs `body` between a start and a stop.
    fn transfer<T>(
        &mut self,
        kind: TransferKind,
        body: impl FnOnce(&mut Self) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        self.pacer.use_speed_for(kind);
        let (can_answer, has_ended_high) = (self.ack != Ack::Never, self.seen.has_ended_high);

        // A line that is stuck low would look like an ACK for every byte. If it ended high, it is
        // shorted, and clocking it would send the chip a command made of zeros.
        let is_shorted = has_ended_high && self.is_dio_stuck_low()?;
        if is_shorted {
            self.note_no_answer()?;
        }
        if self.pacer.speed.needs_rise_time(kind) {
            self.measure_rise_time(kind)?;
        }
        // Otherwise the chip may have missed an edge and be late with an ACK, until it is clocked.
        let is_held_low = !has_ended_high && can_answer && self.is_dio_stuck_low()?;
        if is_held_low {
            self.clock_until_dio_is_high()?;
            self.note_no_answer()?;
        }
        if is_shorted || is_held_low {
            // The transfer goes on, and its start needs a high line, with or without a pull-up.
            self.pacer.set_dio(true)?;
            self.pacer.wait_half_period();
        }

        self.seen.has_ended_high = false;
        self.start()?;
        let result = body(self);
        // After a GPIO has failed, it is the reset that ends the transfer.
        if !matches!(result, Err(Fault::Host(_))) {
            self.stop()?;
            self.seen.has_ended_high = can_answer && self.pacer.dio.get()?;
        }
        result
    }

    /// Fails if the chip always answers. With any other chip, the transfer goes on.
    fn note_no_answer(&mut self) -> Result<(), Fault> {
        if self.ack == Ack::Always {
            return Err(Fault::NoAnswer);
        }
        self.seen.is_missing = true;
        Ok(())
    }

    /// Converts between a byte's value and its bits in the order of the wire, lowest first.
    fn reorder(&self, byte: u8) -> u8 {
        match self.order {
            BitOrder::LowestFirst => byte,
            BitOrder::HighestFirst => byte.reverse_bits(),
        }
    }

    /// Whether DIO is low although the bus is idle. A chip that has no power pulls it down.
    ///
    /// This can leave DIO released.
    fn is_dio_stuck_low(&mut self) -> Result<bool> {
        if self.pacer.dio.get()? {
            return Ok(false);
        }
        // Some GPIO controllers read 0 from every pin that is an output, so try it as an input.
        self.pacer.release_dio()?;
        self.pacer.wait_half_period();
        Ok(!self.pacer.dio.get()?)
    }

    /// Moves CLK for as long as a chip in the middle of a transfer could keep DIO low.
    fn clock_until_dio_is_high(&mut self) -> Result {
        for _ in 0..MAX_CLOCKS_HELD_LOW {
            if self.pacer.receive_bit()? {
                break;
            }
        }
        self.pacer.finish_pulse();
        Ok(())
    }

    /// Measures DIO while CLK is low, so that its edges are neither a start nor a stop.
    fn measure_rise_time(&mut self, kind: TransferKind) -> Result {
        self.pacer.set_clk(false)?;
        self.pacer.wait_for_clk_to_fall();
        self.pacer.measure_rise_time()?;
        self.pacer.use_speed_for(kind);
        self.pacer.set_dio(true)?;
        self.pacer.wait_half_period();
        self.pacer.set_clk(true)?;
        self.pacer.finish_pulse();
        Ok(())
    }

    fn start(&mut self) -> Result {
        self.pacer.set_dio(false)?;
        self.pacer.wait_half_period();
        Ok(())
    }

    fn stop(&mut self) -> Result {
        self.pacer.set_clk(false)?;
        self.pacer.set_dio(false)?;
        self.pacer.set_clk(true)?;
        self.pacer.finish_pulse();
        self.pacer.set_dio(true)?;
        self.pacer.wait_half_period();
        Ok(())
    }

    fn send_byte(&mut self, byte: u8) -> Result<(), Fault> {
        let byte = self.reorder(byte);
        if self.ack == Ack::Never {
            return Ok(self.pacer.send_byte(byte)?);
        }

        if !self.pacer.dio.is_open_drain() && self.pacer.dio.is_released() {
            // The chip may still be pulling DIO low for the previous ACK. Do not drive against it.
            self.pacer.set_clk(false)?;
            self.pacer.wait_after_clk_edge(OUTPUT_DELAY);
        }
        self.pacer.send_byte(byte)?;

        // The chip starts its ACK at the next falling edge of CLK. A high DIO must be released
        // before that edge. A low one must be held until after it, or its rise would be a stop.
        if byte & LAST_BIT != 0 {
            self.pacer.release_dio()?;
        }
        match self.pacer.receive_bit_early()? {
            true => self.note_no_answer(),
            false => Ok(()),
        }
    }

    fn receive_byte(&mut self) -> Result<u8, Fault> {
        let byte = self.pacer.receive_byte()?;
        // Unlike on I2C, it is the chip that acknowledges the bytes that it sends. Some of those
        // whose ACK is optional give it only for the bytes that they receive.
        if self.pacer.receive_bit_early()? && self.ack == Ack::Always {
            return Err(Fault::NoAnswer);
        }
        Ok(self.reorder(byte))
    }
}

impl Transceiver for TwoWire<'_> {
    fn elapsed(&self) -> Delta {
        self.pacer.elapsed()
    }

    fn reset(&mut self) -> Result {
        self.seen.has_ended_high = false;
        self.pacer.use_speed_for(TransferKind::PulledUpRead);
        self.pacer.wait_half_period();
        self.pacer.dio.forget_state();
        self.pacer.clk.forget_state();

        // A chip whose transfer was cut off may be holding DIO low.
        let dio = self.pacer.release_dio();
        self.pacer.set_clk(true).and(dio)?;
        self.pacer.finish_pulse();
        if self.ack != Ack::Never && !self.pacer.dio.get()? {
            self.clock_until_dio_is_high()?;
        }

        // A start and a stop with CLK high throughout end any transfer, and add no bit to it.
        self.start()?;
        self.pacer.set_dio(true)?;
        self.pacer.wait_half_period();
        Ok(())
    }

    fn write(
        &mut self,
        command: u8,
        data: &[u8],
        stop_at: Option<Instant<Monotonic>>,
    ) -> Result<usize, Fault> {
        self.transfer(TransferKind::PulledUpWrite, |bus| {
            bus.send_byte(command)?;
            send_until(data, stop_at, |byte| bus.send_byte(byte))
        })
    }

    fn read<'a>(
        &mut self,
        command: u8,
        buffer: &'a mut [u8],
        _needed: usize,
    ) -> Result<&'a [u8], Fault> {
        // Half a cycle of a read is longer than `MinimumTimes::read_wait`, so it needs no pause.
        self.transfer(TransferKind::PulledUpRead, |bus| {
            bus.send_byte(command)?;
            for byte in buffer.iter_mut() {
                *byte = bus.receive_byte()?;
            }
            Ok(())
        })?;
        Ok(buffer)
    }
}
