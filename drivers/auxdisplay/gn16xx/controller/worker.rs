// SPDX-License-Identifier: GPL-2.0

//! Deciding what goes over the bus next.
//!
//! There are three kinds of work, in this order of priority:
//!
//! 1. A *scan* reads the keys for the input device.
//! 2. *Drawing* sends what the chip lacks of a frame. A refresh is drawing too.
//! 3. A *check* reads the keys only to learn whether the chip answers.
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
    bus::Bus,
    chip::Chip,
    panel::key_set::KeySet,
    protocol::{self, Fault, Protocol},
    sys::log::dev_dbg,
};
use kernel::{device::Device, prelude::*, sync::aref::ARef, time::Delta};

/// Readers of `status` get a transfer of their own only if the keys have not been read for this long.
const CHECK_INTERVAL: Delta = Delta::from_millis(50);

/// There is no later retry of the command that turns the display off, so it gets several attempts.
const TURN_OFF_ATTEMPTS: usize = 2;

pub(super) struct Worker {
    dev: ARef<Device>,
    chip: &'static Chip,
    bus: Bus,
    protocol: KBox<dyn Protocol>,
    health: Health,
    fault_log: FaultLog,
    refresh: RefreshSchedule,
    /// `None` if the panel has no keymap.
    pub(super) scanner: Option<Scanner>,
    /// Whether a frame is partly sent. It is finished before a newer one is begun, or else a text
    /// that changes quickly would keep the last digits from ever being drawn.
    is_mid_frame: bool,
    /// The earliest time for a check on behalf of the readers of `status`.
    check_allowed_at: Time,
    /// The keys that the last read found, for the debug output.
    last_keys: KeySet,
    /// The time at which the controller's timer will run the worker again.
    pub(super) timer_set_for: Option<Time>,
}

impl Worker {
    pub(super) fn new(dev: &Device, chip: &'static Chip, bus: Bus) -> Result<Self> {
        Ok(Self {
            dev: dev.into(),
            chip,
            bus,
            protocol: protocol::for_chip(chip)?,
            health: Health::Stopped,
            fault_log: FaultLog::default(),
            refresh: RefreshSchedule::default(),
            scanner: None,
            is_mid_frame: false,
            check_allowed_at: Time::now(),
            last_keys: KeySet::EMPTY,
            timer_set_for: None,
        })
    }

    /// Powers the chip. If that fails, the worker stays stopped.
    pub(super) fn start(&mut self) -> Result {
        self.bus.power_up()?;
        self.handle(Event::Started);
        Ok(())
    }

    /// Powers the chip and sends the whole frame. A failure is retried like that of any write.
    pub(super) fn resume(&mut self, wanted: &Wanted) {
        self.handle(Event::Started);
        match self.bus.power_up() {
            Ok(()) => self.draw_at_once(wanted),
            Err(error) => self.handle(Event::WriteFailed(error.into())),
        }
    }

    /// Turns the display off, stops, and lets the supply go off.
    pub(super) fn stop_dark(&mut self) {
        if !self.is_stopped() {
            for _ in 0..TURN_OFF_ATTEMPTS {
                let Err(fault) = self.with_protocol(None, |chip, bus| chip.turn_off(bus)) else {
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
            self.draw_at_once(wanted);
        }
        self.handle(Event::Stopped);
    }

    pub(super) fn power_down(&mut self) {
        if let Err(error) = self.bus.power_down() {
            dev_warn!(self.dev, "cannot switch vdd off: {:?}\n", error);
        }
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
        let has_turn = is_scan_due && !is_key_changing;
        let mut may_have_newer_frame = self.is_mid_frame;
        if has_turn || self.has_time_before_scan() {
            self.draw_and_check(wanted, readers, now);
        } else {
            may_have_newer_frame = true;
        }

        let scan = self.next_scan().map(|scan| scan.due_at);
        if !self.has_time_before_scan() {
            return scan;
        }
        let times = [
            scan,
            (may_have_newer_frame || self.is_drawing_behind()).then_some(now),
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
        next_scan.is_none_or(NextScan::leaves_time)
    }

    /// Whether the chip lacks part of its frame, and there is no retry to wait for.
    fn is_drawing_behind(&self) -> bool {
        self.is_mid_frame || !(self.do_writes_fail() || self.protocol.is_up_to_date())
    }

    fn is_stopped(&self) -> bool {
        matches!(self.health, Health::Stopped)
    }

    fn do_writes_fail(&self) -> bool {
        matches!(self.health, Health::WritesFail(_))
    }

    fn scan(&mut self, readers: &StatusReaders) {
        let columns = self.scanner.as_ref().map_or(0, Scanner::columns_in_use);
        let (ticket, start) = (readers.waiting(), Time::now());
        let result = match columns {
            0 => Ok(KeySet::EMPTY),
            _ => self.read_keys(columns),
        };
        if let Some(scanner) = &mut self.scanner {
            scanner.add_scan(result, start, Time::now());
        }

        // A scan can stand in for a check, but it cannot show that writes work again.
        if columns > 0 && !self.do_writes_fail() {
            self.answer(readers, ticket, start);
        }
    }

    fn draw_and_check(&mut self, wanted: &Wanted, readers: &StatusReaders, now: Time) {
        let outage = self.health.outage();
        let is_retry_due = outage.is_some_and(|outage| is_due(outage.retry_at, now));
        let ticket = readers
            .waiting()
            .filter(|_| is_due(self.check_allowed_at, now));
        let is_refresh_due = self.refresh.is_due(now);

        let should_retry_writes = is_retry_due || is_refresh_due || ticket.is_some();
        if self.is_mid_frame {
            self.send_frame(self.next_scan());
        } else if !self.do_writes_fail() || should_retry_writes {
            self.protocol.set_frame(&wanted.frame());
            if is_refresh_due {
                self.begin_refresh(now);
            }
            self.send_frame(self.next_scan());
        }

        let should_retry_reads = is_retry_due && matches!(self.health, Health::ReadsFail(_));
        if should_retry_reads || ticket.is_some() {
            let start = Time::now();
            if self.chip.keys.is_some() {
                // The result shows in the chip's health.
                let _ = self.read_keys(1);
            }
            self.answer(readers, ticket, start);
        }
    }

    /// Sends all of the newest frame, without a pause for scans.
    fn draw_at_once(&mut self, wanted: &Wanted) {
        self.protocol.set_frame(&wanted.frame());
        self.send_frame(None);
    }

    /// Sends the protocol's frame, or as much of it as there is time for before `next_scan`.
    fn send_frame(&mut self, next_scan: Option<NextScan>) {
        let stop_at = next_scan.map(|scan| scan.end_others_by);

        let event = loop {
            if let Err(fault) = self.with_protocol(stop_at, |chip, bus| chip.send_next(bus)) {
                break Event::WriteFailed(fault);
            }
            if self.protocol.is_up_to_date() {
                break Event::FrameSent;
            }
            if !next_scan.is_none_or(NextScan::leaves_time) {
                self.is_mid_frame = true;
                return;
            }
        };
        self.is_mid_frame = false;
        self.refresh.end_frame(Time::now());
        self.handle(event);
    }

    fn begin_refresh(&mut self, now: Time) {
        dev_dbg!(self.dev, "refreshing\n");
        self.refresh.begin(now);
        self.protocol.start_refresh();
        // A line that has become slower causes no fault, because it looks like an ACK.
        self.bus.remeasure_rise_time();
    }

    fn read_keys(&mut self, columns: u8) -> Result<KeySet, Fault> {
        let result = self.with_protocol(None, |chip, bus| chip.read_keys(bus, columns));
        match result {
            Ok(keys) => {
                if core::mem::replace(&mut self.last_keys, keys) != keys {
                    dev_dbg!(self.dev, "keys down: {:#010x}\n", keys.bits());
                }
                self.handle(Event::ReadWorked);
            }
            Err(fault) => self.handle(Event::ReadFailed(fault)),
        }
        result
    }

    /// Tells the readers of `status` the result of a key read that began at `start`.
    fn answer(&mut self, readers: &StatusReaders, ticket: Option<Ticket>, start: Time) {
        // Even on the slowest bus, checks take no more than half of the time.
        let now = Time::now();
        self.check_allowed_at = now + CHECK_INTERVAL.max(now - start);

        let status = match self.health {
            Health::Working if self.chip.keys.is_some() => Status::Ok,
            Health::Working | Health::Stopped => Status::Unknown,
            Health::ReadsFail(_) | Health::WritesFail(_) => Status::NoAnswer,
        };
        if let Some(ticket) = ticket {
            readers.answer(ticket, status);
        }
    }

    /// Moves the chip's health on, and does what the change calls for.
    fn handle(&mut self, event: Event) {
        let (before, now) = (self.health, Time::now());
        self.health = before.after(event, now);
        self.fault_log.update(&self.dev, self.health, now);

        let is_chip_state_in_doubt = match event {
            Event::Started | Event::WriteFailed(_) => true,
            // The chip may have been without power for as long as it did not answer.
            Event::ReadWorked => matches!(before, Health::ReadsFail(_)),
            Event::Stopped | Event::ReadFailed(_) | Event::FrameSent => false,
        };
        if is_chip_state_in_doubt {
            dev_dbg!(self.dev, "the whole frame has to be sent\n");
            self.protocol.forget_chip_state();
            self.is_mid_frame = false;
        }
    }

    /// Lets the protocol use the bus. A write that is still running at `stop_at` ends early.
    fn with_protocol<R>(
        &mut self,
        stop_at: Option<Time>,
        talk: impl FnOnce(&mut dyn Protocol, &mut BusTransport<'_>) -> R,
    ) -> R {
        let (dev, bus) = (&*self.dev, &mut self.bus);
        talk(&mut *self.protocol, &mut BusTransport { dev, bus, stop_at })
    }
}
