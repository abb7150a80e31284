// SPDX-License-Identifier: GPL-2.0

//! The GPIO controller: three of its pins lead to the socket, and its calls can be made to fail.

use crate::{
    control::Control,
    link::Link,
    record::Violation,
    seat::Seat,
    socket::Socket,
    sys::{
        clock::Clock,
        debugfs::File,
        gpio::{self, Drive, Pins},
        power::{Event, Listener},
    },
    wide::divide,
};
use core::ops::Range;
use kernel::{
    device::Core,
    new_spinlock, of, platform,
    prelude::*,
    str::CString,
    sync::{Arc, SpinLock},
    time::{
        delay::{fsleep, udelay},
        Delta,
    },
};

const PINS: u32 = 32;

/// The time between the registrations of the two banks of a `test,two-banks` controller.
const BANK_DELAY: Delta = Delta::from_millis(500);

/// What a call takes on a controller that sleeps, as one on a fast I2C bus would.
const SLEEPING_CALL: Delta = Delta::from_micros(30);

/// Long enough for scrolling, triggers, polling and a refresh to show, if they still run.
const WATCH: Delta = Delta::from_millis(1200);

pub(crate) struct Bench {
    /// The record of the first one counts the controller's calls.
    pub(crate) seats: KVec<Seat>,
    /// How far scripts have moved time ahead of the clock.
    pub(crate) skew: u64,
    /// The calls that fail, and the call that pulls out the chip, by the record's count.
    pub(crate) failing: Range<u64>,
    pub(crate) unplug_at: Option<u64>,
    /// One call in so many fails.
    pub(crate) failing_every: Option<u64>,
    /// The error that a request for a pin gets.
    pub(crate) request_error: Option<Error>,
    /// The pin that switches the chip's supply, which is on while it is high.
    pub(crate) supply_pin: Option<u32>,
    /// What a call takes if the controller is one that sleeps.
    pub(crate) call_time: Delta,
    /// Whether every read fails, as on a pin that is only an output.
    pub(crate) reads_fail: bool,
    pub(crate) link: Option<Link>,
    /// How late a read returns if it finds a line risen, and the pin that the last call read low.
    pub(crate) lateness: Delta,
    /// How late every read returns.
    pub(crate) read_delay: Delta,
    read_low: Option<u32>,
    /// How late every third call that releases a pin returns, and a count of such calls.
    pub(crate) release_delay: Delta,
    releases: u32,
    /// Turns of an empty loop in each call, to stand for a slower controller.
    pub(crate) padding: u64,
    /// Whether edges go on the tape, to be judged later, which makes their calls much shorter.
    pub(crate) taping: bool,
    tape: KVec<(u32, Drive, u64)>,
    pub(crate) asleep: bool,
}

impl Bench {
    pub(crate) fn new(chips: usize) -> Result<Self> {
        let mut seats = KVec::new();
        for _ in 0..chips {
            seats.push(Seat::new()?, GFP_KERNEL)?;
        }
        Ok(Self {
            seats,
            skew: 0,
            failing: 0..0,
            unplug_at: None,
            failing_every: None,
            request_error: None,
            supply_pin: None,
            call_time: SLEEPING_CALL,
            reads_fail: false,
            link: None,
            lateness: Delta::ZERO,
            read_delay: Delta::ZERO,
            read_low: None,
            release_delay: Delta::ZERO,
            releases: 0,
            padding: 0,
            taping: false,
            tape: KVec::with_capacity(4096, GFP_KERNEL)?,
            asleep: false,
        })
    }

    /// Judges what is on the tape. This must come before any other use of the socket.
    #[inline(never)]
    pub(crate) fn play_tape(&mut self) {
        for (pin, drive, now) in self.tape.drain_all() {
            let seat = &mut self.seats[0];
            seat.socket.record.calls += 1;
            if let Some(line) = seat.line(pin) {
                seat.socket.drive(line, drive, now + self.skew);
            }
        }
    }

    #[inline]
    fn pad(&self) {
        for turn in 0..self.padding {
            core::hint::black_box(turn);
        }
    }

    /// Gives the lines of a seat this rise time. A pin that it shares is as slow for every seat.
    pub(crate) fn set_rise(&mut self, seat: usize, rise: Option<u64>) {
        self.seats[seat].socket.rise = [rise; 3];
        for pin in self.seats[seat].pins {
            for other in &mut self.seats {
                if let Some(line) = other.line(pin) {
                    other.socket.rise[line] = rise;
                }
            }
        }
    }
}

#[pin_data]
pub(crate) struct Controller {
    pub(crate) clock: Clock,
    can_sleep: bool,
    #[pin]
    pub(crate) bench: SpinLock<Bench>,
}

impl Controller {
    #[inline(never)]
    fn switch_supply(&self, on: bool) {
        let bench = &mut *self.bench.lock();
        let now = self.clock.now() + bench.skew;
        for seat in &mut bench.seats {
            seat.socket.power(seat.model, on, now);
        }
    }

    /// Runs `f` on each line that `pin` leads to.
    #[inline(never)]
    fn call(&self, pin: u32, mut f: impl FnMut(&mut Socket, usize, u64)) -> Result {
        if self.can_sleep {
            let time = self.bench.lock().call_time;
            fsleep(time);
        }
        let bench = &mut *self.bench.lock();
        bench.play_tape();
        bench.pad();
        let now = self.clock.now() + bench.skew;
        let now = bench.link.as_mut().map_or(now, |link| link.cross(now));

        let first = &mut bench.seats[0].socket;
        let call = first.record.calls;
        first.record.calls += 1;
        first.record.violation_if(bench.asleep, Violation::Asleep);
        if bench.unplug_at == Some(call) {
            first.plug(None, now);
        }
        let is_nth = |every| call + 1 == divide(call + 1, every) * every;
        if bench.failing.contains(&call) || bench.failing_every.is_some_and(is_nth) {
            return Err(EIO);
        }
        for seat in &mut bench.seats {
            if let Some(line) = seat.line(pin) {
                f(&mut seat.socket, line, now);
            }
        }
        Ok(())
    }
}

impl Pins for Controller {
    fn request(&self) -> Result {
        self.bench.lock().request_error.map_or(Ok(()), Err)
    }

    #[inline]
    fn drive(&self, pin: u32, drive: Drive) -> Result {
        let mut bench = self.bench.lock();
        if bench.taping {
            bench.pad();
            if bench
                .tape
                .push_within_capacity((pin, drive, self.clock.now()))
                .is_ok()
            {
                return Ok(());
            }
        }
        bench.read_low = None;
        let is_supply = bench.supply_pin == Some(pin);
        let mut delay = Delta::ZERO;
        if drive == Drive::Off && bench.release_delay > Delta::ZERO {
            bench.releases = (bench.releases + 1) % 3;
            if bench.releases == 0 {
                delay = bench.release_delay;
            }
        }
        drop(bench);
        self.call(pin, |socket, line, now| socket.drive(line, drive, now))?;
        if is_supply {
            self.switch_supply(drive == Drive::High);
        }
        if delay > Delta::ZERO {
            udelay(delay);
        }
        Ok(())
    }

    fn read(&self, pin: u32) -> Result<bool> {
        let mut level = true;
        self.call(pin, |socket, line, now| level &= socket.read(line, now))?;

        let mut bench = self.bench.lock();
        if let Some(link) = &bench.link {
            while link.is_busy(self.clock.now() + bench.skew) {}
        }
        let has_risen = level && bench.read_low == Some(pin);
        bench.read_low = (!level).then_some(pin);
        let lateness = bench.read_delay
            + if has_risen {
                bench.lateness
            } else {
                Delta::ZERO
            };
        let result = (!bench.reads_fail).then_some(level);
        drop(bench);

        if lateness > Delta::ZERO {
            fsleep(lateness);
        }
        result.ok_or(EIO)
    }

    fn is_input(&self, pin: u32) -> bool {
        let bench = &mut *self.bench.lock();
        bench.play_tape();
        let is_released = |seat: &Seat| {
            seat.line(pin)
                .is_none_or(|line| seat.socket.is_released(line))
        };
        bench.seats.iter().all(is_released)
    }
}

pub(crate) struct Driver {
    controller: Arc<Controller>,
    _files: KVec<File<Control>>,
    _second_bank: Option<gpio::Registration<Controller>>,
}

kernel::of_device_table!(OF_TABLE, (), [(of::DeviceId::new(c"test,led-chip"), ())]);

impl platform::Driver for Driver {
    type IdInfo = ();
    type Data<'bound> = Self;

    const OF_ID_TABLE: Option<of::IdTable<()>> = Some(&OF_TABLE);

    fn probe<'bound>(
        pdev: &'bound platform::Device<Core<'_>>,
        _: Option<&'bound ()>,
    ) -> impl PinInit<Self, Error> + 'bound {
        let dev: &kernel::device::Device = pdev.as_ref();
        let has = |name| dev.fwnode().is_some_and(|node| node.property_present(name));
        let can_sleep = has(c"test,sleeps");
        let node = dev.fwnode().ok_or(ENODEV)?;
        let chips = node.property_read::<u32>(c"test,chips").or(1) as usize;
        let controller = try_pin_init!(Controller {
            clock: Clock::new(),
            can_sleep,
            bench <- new_spinlock!(Bench::new(chips)?),
        });
        let controller = Arc::pin_init(controller, GFP_KERNEL)?;
        let bank = |numbers| gpio::Registration::new(dev, numbers, can_sleep, controller.clone());
        let (gpio, second_bank) = if has(c"test,two-banks") {
            let first = bank(0..PINS / 2)?;
            fsleep(BANK_DELAY);
            (first, Some(bank(PINS / 2..PINS)?))
        } else {
            (bank(0..PINS)?, None)
        };

        let (gpio, mut files) = (Arc::new(gpio, GFP_KERNEL)?, KVec::new());
        for seat in 0..chips {
            let control = Control {
                controller: controller.clone(),
                seat,
                gpio: gpio.clone(),
            };
            let name: CString = match seat {
                0 => dev.name().try_into()?,
                _ => CString::try_from_fmt(fmt!("{}-{}", dev.name(), seat as u32))?,
            };
            files.push(File::new(&name, control)?, GFP_KERNEL)?;
        }
        Ok(Self {
            controller,
            _files: files,
            _second_bank: second_bank,
        })
    }
}

impl Listener for Driver {
    fn hear(this: &Self, event: Event) {
        let bench = &this.controller.bench;
        let in_use = {
            let bench = &mut *bench.lock();
            bench.play_tape();
            bench.asleep = !matches!(event, Event::Resume);
            for seat in bench.seats.iter_mut().filter(|_| bench.asleep) {
                seat.duty_asleep = seat.duty();
                seat.driven_asleep = seat.socket.driven_lines();
            }
            bench.asleep && bench.seats[0].model.is_some()
        };
        if !in_use {
            return;
        }

        let calls = bench.lock().seats[0].socket.record.calls;
        fsleep(WATCH);

        let bench = &mut *bench.lock();
        let first = &bench.seats[0];
        let (duty, calls) = (first.duty(), first.socket.record.calls - calls);
        match event {
            // User space is gone, so this is the only way to tell.
            Event::Shutdown => {
                pr_alert!("after shutdown: duty {}, {} calls\n", duty, calls as u32)
            }
            // The worst case: the board cuts the chip's supply while it sleeps.
            _ => {
                let now = this.controller.clock.now() + bench.skew;
                for seat in &mut bench.seats {
                    seat.socket.plug(seat.model, now);
                }
            }
        }
    }
}
