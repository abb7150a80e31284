// SPDX-License-Identifier: GPL-2.0

//! Deciding what goes over the bus next.
//!
//! There are three kinds of work, in this order of priority:
//!
//! 1. A *scan* reads the keys for the input device.
//! 2. *Drawing* sends the parts of a frame that the chip does not have yet. A refresh is drawing
//!    too.
//! 3. A *check* makes a transfer only to learn whether the chip answers.
//!
//! One run does at most one of each. If a scan becomes due while a frame is being sent, the run
//! ends, and the next run goes on with that frame after the scan.

use super::{
    fault_log::FaultLog,
    health::{Event, Health},
    is_due,
    refresh::RefreshSchedule,
    scanner::{NextScan, Scanner},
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
    /// `None` if the panel has no keymap.
    pub(super) scanner: Option<Scanner>,
    /// Whether a frame is partly sent. It is finished before a newer one is begun, or else a text
    /// that changes quickly would keep the last digits from ever being drawn.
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
        Ok(())
    }

    /// Powers the chip and sends the whole frame. A failure is retried like that of any write.
    pub(super) fn resume(&mut self, wanted: &Wanted) {
        self.handle(Event::Started);
        match self.port.power_up() {
            Ok(()) => self.draw_without_pause(wanted),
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
            self.draw_without_pause(wanted);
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
        let mut now = Time::now();
        self.refresh.set_period(wanted.refresh_ms, now);

        let is_scan_due = self
            .next_scan()
            .is_some_and(|scan| is_due(scan.due_at, now));
        if is_scan_due {
            self.scan(readers);
            now = Time::now();
        }

        // On a slow bus there is never enough time before the next scan. So that the display is
        // drawn at all, other work gets a turn after each scan, unless a key awaits confirmation.
        let is_key_changing = self
            .scanner
            .as_ref()
            .is_some_and(Scanner::has_just_seen_change);
        let may_draw = (is_scan_due && !is_key_changing) || self.has_time_before_scan();

        // A run that does not draw, or that goes on with an older frame, never looks at `wanted`.
        // Another run has to follow, or a change to it would be lost.
        let must_run_again = !may_draw || self.is_mid_frame;
        if may_draw {
            self.draw_and_check(wanted, readers, now);
        }

        let scan = self.next_scan().map(|scan| scan.due_at);
        if !self.has_time_before_scan() {
            return scan;
        }
        let times = [
            scan,
            (must_run_again || self.has_unsent_data()).then_some(now),
            self.refresh.due_at(),
            self.health.outage().map(|outage| outage.retry_at),
            readers.waiting().map(|_| self.check_allowed_at),
        ];
        times.into_iter().flatten().min_by_key(|&time| time - now)
    }

    fn next_scan(&self) -> Option<NextScan> {
        let scanner = self.scanner.as_ref()?;
        match self.health {
            // It is left to the retries, which back off, to notice that the chip is back.
            Health::ReadsFail(_) | Health::WritesFail(_) if scanner.has_given_up() => None,
            _ => scanner.next_scan(),
        }
    }

    fn has_time_before_scan(&self) -> bool {
        let next_scan = self.next_scan();
        next_scan.is_none_or(NextScan::has_time_for_transfer)
    }

    /// Whether the chip lacks part of its frame, and there is no retry to wait for.
    fn has_unsent_data(&self) -> bool {
        self.is_mid_frame || (self.needs_whole_frame && !self.do_writes_fail())
    }

    fn is_stopped(&self) -> bool {
        matches!(self.health, Health::Stopped)
    }

    fn do_writes_fail(&self) -> bool {
        matches!(self.health, Health::WritesFail(_))
    }

    fn columns_to_scan(&self) -> u8 {
        self.scanner.as_ref().map_or(0, Scanner::columns_in_use)
    }

    /// A scan that reads anything is as good as a check, but it cannot show that writes work again.
    fn can_scan_replace_check(&self) -> bool {
        self.columns_to_scan() > 0 && !self.do_writes_fail()
    }

    fn scan(&mut self, readers: &StatusReaders) {
        let (ticket, start) = (readers.waiting(), Time::now());
        let result = match self.columns_to_scan() {
            0 => Ok(KeySet::EMPTY),
            columns => self.read_keys(columns),
        };
        if let Some(scanner) = &mut self.scanner {
            scanner.add_scan(result, start, Time::now());
        }
        if self.can_scan_replace_check() {
            self.answer(readers, ticket, start);
        }
    }

    fn draw_and_check(&mut self, wanted: &Wanted, readers: &StatusReaders, now: Time) {
        let outage = self.health.outage();
        let is_retry_due = outage.is_some_and(|outage| is_due(outage.retry_at, now));
        let ticket = readers.waiting();
        let is_check_due = ticket.is_some() && is_due(self.check_allowed_at, now);
        let is_refresh_due = self.refresh.is_due(now);

        let should_retry_writes = is_retry_due || is_refresh_due || is_check_due;
        if self.is_mid_frame {
            self.send_frame(self.next_scan());
        } else if !self.do_writes_fail() || should_retry_writes {
            self.begin_frame(wanted);
            if is_refresh_due {
                self.begin_refresh(now);
            }
            self.send_frame(self.next_scan());
        }

        let should_retry_reads = is_retry_due && matches!(self.health, Health::ReadsFail(_));
        let is_scan_next = self.can_scan_replace_check() && !self.has_time_before_scan();
        if (should_retry_reads || is_check_due) && !is_scan_next {
            self.check();
            // The frame counts as part of the check, which may have been the reason to retry it.
            self.answer(readers, ticket, now);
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

    /// Sends all of the newest frame, without a pause for scans.
    fn draw_without_pause(&mut self, wanted: &Wanted) {
        self.begin_frame(wanted);
        self.send_frame(None);
    }

    fn begin_frame(&mut self, wanted: &Wanted) {
        self.protocol
            .set_frame(&wanted.frame(self.scanner.is_some()));
        if mem::take(&mut self.needs_whole_frame) {
            dev_dbg!(self.dev, "sending the whole frame\n");
            self.protocol.forget_chip_state();
        }
    }

    /// Sends the protocol's frame, or as much of it as there is time for before `next_scan`.
    fn send_frame(&mut self, next_scan: Option<NextScan>) {
        let stop_at = next_scan.map(|scan| scan.transfer_deadline);

        let event = loop {
            if let Err(fault) =
                self.with_protocol(stop_at, |protocol, transport| protocol.send_next(transport))
            {
                break Event::WriteFailed(fault);
            }
            if self.protocol.is_up_to_date() {
                break Event::FrameSent;
            }
            if !next_scan.is_none_or(NextScan::has_time_for_transfer) {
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
        self.refresh.begin(now);
        self.protocol.start_refresh();
        // A line can become slower without causing a fault: if DIO is still low when the chip
        // should acknowledge a byte, that is mistaken for its ACK.
        self.port.forget_rise_time();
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
        self.fault_log.update(&self.dev, self.health, now);

        match (before, event) {
            (_, Event::Started | Event::WriteFailed(_)) => {
                self.is_mid_frame = false;
                self.needs_whole_frame = true;
            }
            // The chip may have been without power for as long as it did not answer. A frame that
            // is partly sent goes on, or else reads that often fail would keep it from ever ending.
            (Health::ReadsFail(_), Event::ReadWorked) => self.needs_whole_frame = true,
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
