// SPDX-License-Identifier: GPL-2.0

//! The three-wire bus. A transfer lasts for as long as the STB line selects the chip.
//!
//! STB is active low, so setting it to `true` makes the line low and selects the chip. The chip
//! does not acknowledge writes. Only a read can show that it is there.

use super::{
    line::Line,
    pacer::{Pacer, SETUP_AND_HOLD},
    send_until,
    speed::TransferKind,
    Transceiver,
};
use crate::protocol::Fault;
use kernel::{
    prelude::*,
    time::{Delta, Instant, Monotonic},
};

/// The least time from the last rising edge of CLK to the end of a transfer, and between transfers.
const STB_GAP: Delta = Delta::from_micros(1);

/// The byte that is read from a line on which there is only the pull-up.
const NO_CHIP: u8 = 0xff;

pub(super) struct ThreeWire<'a> {
    pacer: Pacer<'a>,
    stb: &'a mut Line,
    /// The kind of every write, which also sets the speed of the command that starts a read.
    write_kind: TransferKind,
}

impl<'a> ThreeWire<'a> {
    pub(super) fn new(pacer: Pacer<'a>, stb: &'a mut Line) -> Self {
        let lines = [&*pacer.clk, &*pacer.dio, &*stb];
        let has_open_drain_line = lines.into_iter().any(Line::is_open_drain);
        Self {
            write_kind: match has_open_drain_line {
                true => TransferKind::PulledUpWrite,
                false => TransferKind::DrivenWrite,
            },
            pacer,
            stb,
        }
    }

    /// Starts a transfer of the given kind: selects the chip, and sends `command`.
    fn begin(&mut self, kind: TransferKind, command: u8) -> Result {
        self.pacer.use_speed_for(self.write_kind);
        if self.pacer.speed.needs_rise_time(kind) {
            // The chip ignores DIO until it is selected.
            self.pacer.measure_rise_time()?;
            self.pacer.use_speed_for(self.write_kind);
        }
        self.stb.set(true)?;
        self.pacer.send_byte(command)
    }

    fn end(&mut self) -> Result {
        self.pacer.use_speed_for(self.write_kind);
        self.pacer.wait_after_clk_edge(STB_GAP);
        self.stb.set(false)?;
        self.pacer.wait_after_rise(STB_GAP);
        self.pacer.finish_pulse();

        // Only now is the chip sure to have let go of DIO.
        self.pacer.set_dio(true)
    }
}

impl Transceiver for ThreeWire<'_> {
    fn elapsed(&self) -> Delta {
        self.pacer.elapsed()
    }

    fn reset(&mut self) -> Result {
        self.pacer.use_speed_for(self.write_kind);
        self.pacer.wait_after_rise(STB_GAP);

        // STB goes first, so that the chip ignores the other lines. They are set even if it fails.
        self.stb.forget_state();
        let stb = self.stb.set(false);
        self.pacer.wait_after_rise(STB_GAP);

        self.pacer.clk.forget_state();
        self.pacer.dio.forget_state();
        let clk = self.pacer.set_clk(true);
        // A chip that is still selected may be pulling DIO low, so DIO must not be driven high.
        let dio = match stb {
            Ok(()) => self.pacer.set_dio(true),
            Err(_) => self.pacer.release_dio(),
        };
        self.pacer.finish_pulse();
        stb.and(clk).and(dio)
    }

    fn write(
        &mut self,
        command: u8,
        data: &[u8],
        stop_at: Option<Instant<Monotonic>>,
    ) -> Result<usize, Fault> {
        self.begin(self.write_kind, command)?;
        let sent = send_until(data, stop_at, |byte| Ok(self.pacer.send_byte(byte)?))?;
        self.end()?;
        Ok(sent)
    }

    fn read<'a>(
        &mut self,
        command: u8,
        buffer: &'a mut [u8],
        needed: usize,
    ) -> Result<&'a [u8], Fault> {
        let kind = match self.write_kind {
            TransferKind::DrivenWrite => TransferKind::DrivenRead,
            _ => TransferKind::PulledUpRead,
        };
        self.begin(kind, command)?;
        self.pacer.wait_after_clk_edge(SETUP_AND_HOLD);
        self.pacer.release_dio()?;
        let read_wait = self.pacer.limits.minimum.read_wait;
        self.pacer.wait_after_clk_edge(read_wait);
        self.pacer.use_speed_for(kind);

        // A working chip may send one byte of all ones, but not only such bytes. So reading goes on
        // past the bytes that are needed, until some other value arrives.
        let (mut len, mut has_answered) = (0, false);
        for byte in buffer.iter_mut() {
            if len >= needed && has_answered {
                break;
            }
            *byte = self.pacer.receive_byte()?;
            has_answered |= *byte != NO_CHIP;
            len += 1;
        }
        self.end()?;

        let answer = buffer.get(..len).filter(|_| has_answered);
        answer.ok_or(Fault::NoAnswer)
    }
}
