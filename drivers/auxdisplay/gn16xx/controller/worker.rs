// SPDX-License-Identifier: GPL-2.0

//! Carrying out the actions that [`super::schedule`] decides on, and recording their results.

use super::{
    fault_log::FaultLog,
    health::{Event, Health},
    refresh::RefreshSchedule,
    scanner::{NextScan, Scanner},
    schedule::{Action, Drawing, State},
    status::{Status, StatusReaders, Ticket},
    transport::BusTransport,
    Time, Wanted,
};
use crate::{
    bus::Port,
    chip::Chip,
    panel::key_set::KeySet,
    protocol::{self, Fault, Protocol},
    sys::log::dev_dbg,
};
use core::mem;
use kernel::{device::Device, prelude::*, sync::aref::ARef, time::Delta};

/// Readers of `status` get a transfer of their own only this long after the last key read.
const CHECK_INTERVAL: Delta = Delta::from_millis(50);

/// Drawing ends its run after the transfer in which this time has passed. The system cannot be
/// suspended during a run, and on a slow bus that many panels share, a frame can take a minute.
const LONGEST_DRAWING: Delta = Delta::from_millis(100);

/// There is no later retry of the command that turns the display off, so it gets several attempts.
const TURN_OFF_ATTEMPTS: usize = 2;

pub(super) struct Worker {
    dev: ARef<Device>,
    chip: &'static Chip,
    port: Port,
    protocol: KBox<dyn Protocol>,
    health: Health,
    fault_log: FaultLog,
    refresh: RefreshSchedule,
    /// `None` if the panel has no keymap. It is boxed because a worker starts out on the stack.
    pub(super) scanner: Option<KBox<Scanner>>,
    /// Whether a frame is partly sent.
    is_mid_frame: bool,
    /// Whether the chip may have lost what it was sent, so that the next frame must be sent whole.
    needs_whole_frame: bool,
    /// The earliest time for a check on behalf of the readers of `status`.
    check_allowed_at: Time,
    /// The keys that the last read found, for the debug output.
    last_keys: KeySet,
    /// The time at which the controller's timer will run the worker again.
    pub(super) timer_set_for: Option<Time>,
}

impl Worker {
    pub(super) fn new(dev: &Device, chip: &'static Chip, port: Port) -> Result<Self> {
        Ok(Self {
            dev: dev.into(),
            chip,
            port,
            protocol: protocol::for_chip(chip)?,
            health: Health::Stopped,
            fault_log: FaultLog::default(),
            refresh: RefreshSchedule::default(),
            scanner: None,
            is_mid_frame: false,
            needs_whole_frame: false,
            check_allowed_at: Time::now(),
            last_keys: KeySet::EMPTY,
            timer_set_for: None,
        })
    }

    /// Powers the chip. If that fails, the worker stays stopped.
    pub(super) fn start(&mut self) -> Result {
        self.port.power_up()?;
        self.handle(Event::Started);
        // The first frame has the mode.
        self.refresh.note_mode_sent(Time::now());
        Ok(())
    }

    /// Powers the chip and begins the whole frame. A failure is retried like that of any write.
    pub(super) fn resume(&mut self, wanted: &Wanted) {
        self.handle(Event::Started);
        match self.port.power_up() {
            Ok(()) => {
                self.begin_frame(wanted);
                self.send_frame(None);
            }
            Err(error) => self.handle(Event::WriteFailed(error.into())),
        }
    }

    /// Turns the display off, stops, and lets the supply go off.
    pub(super) fn stop_dark(&mut self) {
        if !self.is_stopped() {
            for _ in 0..TURN_OFF_ATTEMPTS {
                let Err(fault) =
                    self.with_protocol(None, |protocol, transport| protocol.turn_off(transport))
                else {
                    break;
                };
                self.handle(Event::WriteFailed(fault));
            }
        }
        self.handle(Event::Stopped);
        self.power_down();
    }

    /// Sends the latest frame, and stops. The supply stays on.
    pub(super) fn stop_lit(&mut self, wanted: &Wanted) {
        if !self.is_stopped() {
            self.begin_frame(wanted);
            self.send_frame(None);
            while self.is_mid_frame {
                self.send_frame(None);
            }
        }
        self.handle(Event::Stopped);
    }

    pub(super) fn power_down(&mut self) {
        if let Err(error) = self.port.power_down() {
            dev_warn!(self.dev, "cannot switch vdd off: {:?}\n", error);
        }
    }

    pub(super) fn prepare_for_sleep(&mut self) {
        self.port.prepare_for_sleep();
    }

    /// Does the work that is due, and returns the time at which there will be more.
    pub(super) fn run(&mut self, wanted: &Wanted, readers: &StatusReaders) -> Option<Time> {
        if self.is_stopped() {
            return None;
        }
        self.refresh.set_period(wanted.refresh_ms, Time::now());

        // Any run may have been started by a change to `wanted`, so each needs to begin a frame.
        let (mut previous, mut has_begun_frame) = (None, false);
        let mut before_drawing = (None, Time::now());
        loop {
            let ticket = readers.waiting();
            let state = State {
                previous,
                health: self.health,
                scan: self.scanner.as_deref().and_then(Scanner::next_scan),
                does_scan_read: self.columns_to_scan() > 0,
                is_mid_frame: self.is_mid_frame,
                needs_new_frame: self.needs_whole_frame || !has_begun_frame,
                refresh_at: self.refresh.due_at(),
                check_at: ticket.map(|_| self.check_allowed_at),
            };
            let now = Time::now();
            let action = state.next_action(now);
            match action {
                Action::Scan { is_check } => {
                    self.scan(now);
                    if is_check {
                        self.answer(readers, ticket, now);
                    }
                }
                Action::Draw(drawing, _) => {
                    before_drawing = (ticket, now);
                    if drawing != Drawing::RestOfFrame {
                        self.begin_frame(wanted);
                        has_begun_frame = true;
                    }
                    if drawing == Drawing::Refresh {
                        self.begin_refresh(now);
                    }
                    self.send_frame(state.next_scan());
                }
                Action::Check => {
                    self.check();
                    // The frame counts as part of the check, which may have been its reason.
                    let (ticket, start) = before_drawing;
                    self.answer(readers, ticket, start);
                }
                Action::Sleep(delay) => return delay.map(|delay| now + delay),
            }
            previous = Some(action);
        }
    }

    fn is_stopped(&self) -> bool {
        matches!(self.health, Health::Stopped)
    }

    fn columns_to_scan(&self) -> u8 {
        self.scanner.as_deref().map_or(0, Scanner::columns_in_use)
    }

    fn scan(&mut self, start: Time) {
        let result = match self.columns_to_scan() {
            0 => Ok(KeySet::EMPTY),
            columns => self.read_keys(columns),
        };
        if let Some(scanner) = &mut self.scanner {
            scanner.add_scan(result, start, Time::now());
        }
    }

    /// Asks the chip for an answer, if it can give one. The result shows in its health.
    fn check(&mut self) {
        if self.chip.keys.is_some() {
            let _ = self.read_keys(1);
        } else if self.chip.can_answer() {
            match self.with_protocol(None, |protocol, to| protocol.send_harmless_command(to)) {
                Ok(()) => self.handle_answer(),
                Err(fault) => self.handle(Event::WriteFailed(fault)),
            }
        }
    }

    fn begin_frame(&mut self, wanted: &Wanted) {
        self.protocol
            .set_frame(&wanted.frame(self.scanner.is_some()));
        if mem::take(&mut self.needs_whole_frame) {
            dev_dbg!(self.dev, "sending the whole frame\n");
            self.protocol.forget_chip_state();
        }
    }

    /// Sends the protocol's frame, or as much as there is time for in one run before `next_scan`.
    fn send_frame(&mut self, next_scan: Option<NextScan>) {
        let stop_at = next_scan.map(|scan| scan.transfer_deadline);
        let start = Time::now();

        let event = loop {
            if let Err(fault) =
                self.with_protocol(stop_at, |protocol, transport| protocol.send_next(transport))
            {
                break Event::WriteFailed(fault);
            }
            if self.protocol.is_up_to_date() {
                break Event::FrameSent;
            }
            let now = Time::now();
            let is_scan_near = next_scan.is_some_and(|scan| !scan.has_time_for_transfer(now));
            if is_scan_near || now - start >= LONGEST_DRAWING {
                self.is_mid_frame = true;
                return;
            }
        };
        self.is_mid_frame = false;
        self.refresh.end_frame(Time::now());
        self.handle(event);
        if self.port.take_missed_ack() {
            self.handle(Event::ReadFailed(Fault::NoAnswer));
        }
    }

    fn begin_refresh(&mut self, now: Time) {
        dev_dbg!(self.dev, "refreshing\n");
        // The mode command leaves the display off for as long as the next command takes.
        let gap = self.port.take_command_time().unwrap_or(Delta::ZERO);
        self.protocol.start_refresh(self.refresh.begin(gap, now));
        // A line can become slower without causing a fault: if DIO is still low when the chip
        // should acknowledge a byte, that is mistaken for its ACK.
        self.port.remeasure_rise_time();
    }

    fn read_keys(&mut self, columns: u8) -> Result<KeySet, Fault> {
        let result = self.with_protocol(None, |protocol, transport| {
            protocol.read_keys(transport, columns)
        });
        match result {
            Ok(keys) => {
                if mem::replace(&mut self.last_keys, keys) != keys {
                    dev_dbg!(self.dev, "keys down: {:#010x}\n", keys.bits());
                }
                self.handle_answer();
            }
            Err(fault) => self.handle(Event::ReadFailed(fault)),
        }
        result
    }

    /// Gives the readers of `status` the result of a scan or check that began at `start`, and
    /// postpones the next check. `ticket` is the latest one that was waiting at `start`.
    fn answer(&mut self, readers: &StatusReaders, ticket: Option<Ticket>, start: Time) {
        // Even on the slowest bus, checks take no more than half of the time.
        let now = Time::now();
        self.check_allowed_at = now + CHECK_INTERVAL.max(now - start);

        let status = match self.health {
            Health::Working if self.chip.can_answer() => Status::Ok,
            Health::Working | Health::Stopped => Status::Unknown,
            Health::ReadsFail(_) | Health::WritesFail(_) => Status::NoAnswer,
        };
        if let Some(ticket) = ticket {
            readers.answer(ticket, status);
        }
    }

    /// Updates the chip's health after a scan or a check whose transfer has gone through.
    fn handle_answer(&mut self) {
        let event = match self.port.take_missed_ack() {
            true => Event::ReadFailed(Fault::NoAnswer),
            false => Event::ReadWorked,
        };
        self.handle(event);
    }

    /// Updates the chip's health, and reacts to the change.
    fn handle(&mut self, event: Event) {
        let (before, now) = (self.health, Time::now());
        self.health = before.after(event, now);
        self.fault_log
            .update(&self.dev, &self.port, self.health, now);

        match (before, event) {
            (_, Event::Started | Event::WriteFailed(_)) => {
                self.is_mid_frame = false;
                self.needs_whole_frame = true;
                self.refresh.doubt_mode();
            }
            // The chip may have been without power for as long as it did not answer. A frame that
            // is partly sent goes on, or else reads that often fail would keep it from ever ending.
            (Health::ReadsFail(_), Event::ReadWorked) => {
                self.needs_whole_frame = true;
                self.refresh.doubt_mode();
            }
            _ => {}
        }
    }

    /// Lets the protocol use the bus. A write that is still running at `stop_at` ends early.
    fn with_protocol<R>(
        &mut self,
        stop_at: Option<Time>,
        talk: impl FnOnce(&mut dyn Protocol, &mut BusTransport<'_>) -> R,
    ) -> R {
        let (dev, port) = (&*self.dev, &mut self.port);
        talk(
            &mut *self.protocol,
            &mut BusTransport { dev, port, stop_at },
        )
    }
}
