// SPDX-License-Identifier: GPL-2.0

//! The GPIO controller: three of its pins lead to the socket, and its calls can be made to fail.

use crate::{
    control::Control,
    models::Model,
    record::{Breach, Record},
    socket::Socket,
    sys::{
        clock::Clock,
        device_name, directory,
        gpio::{self, Drive, Pins},
        power::{Event, Listener},
    },
    wide::divide,
};
use core::ops::Range;
use kernel::{
    debugfs::File,
    device::Core,
    new_spinlock, of, platform,
    prelude::*,
    sync::{Arc, SpinLock},
    time::{delay::fsleep, Delta},
};

const PINS: u32 = 32;

/// The time between the registrations of the two banks of a `test,two-banks` controller.
const BANK_DELAY: Delta = Delta::from_millis(500);

/// What a call takes on a controller that sleeps, as one on a fast I2C bus would.
const SLEEPING_CALL: Delta = Delta::from_micros(30);

/// Long enough for scrolling, triggers, polling and a refresh to show, if they still run.
const WATCH: Delta = Delta::from_millis(1200);

pub(crate) struct Bench {
    pub(crate) socket: Socket,
    /// The pins that lead to CLK, DIO and STB.
    pub(crate) pins: [u32; 3],
    /// The chip that belongs in the socket.
    pub(crate) model: Option<&'static Model>,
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
    /// Turns of an empty loop in each call, to stand for a slower controller.
    pub(crate) padding: u64,
    /// Whether edges go on the tape, to be judged later, which makes their calls much shorter.
    pub(crate) taping: bool,
    tape: KVec<(u32, Drive, u64)>,
    pub(crate) asleep: bool,
    /// The duty that the chip was left with at the last suspend.
    pub(crate) duty_asleep: u8,
    /// The number of lines that the host was driving then.
    pub(crate) driven_asleep: usize,
}

impl Bench {
    pub(crate) fn new() -> Result<Self> {
        Ok(Self {
            socket: Socket::new(Record::new()?),
            pins: [u32::MAX; 3],
            model: None,
            skew: 0,
            failing: 0..0,
            unplug_at: None,
            failing_every: None,
            request_error: None,
            supply_pin: None,
            call_time: SLEEPING_CALL,
            reads_fail: false,
            padding: 0,
            taping: false,
            tape: KVec::with_capacity(4096, GFP_KERNEL)?,
            asleep: false,
            duty_asleep: 0,
            driven_asleep: 0,
        })
    }

    /// Judges what is on the tape. This must come before any other use of the socket.
    #[inline(never)]
    pub(crate) fn play_tape(&mut self) {
        for (pin, drive, now) in self.tape.drain_all() {
            self.socket.record.calls += 1;
            if let Some(line) = self.pins.iter().position(|&wired| wired == pin) {
                self.socket.drive(line, drive, now + self.skew);
            }
        }
    }

    #[inline]
    fn pad(&self) {
        for turn in 0..self.padding {
            core::hint::black_box(turn);
        }
    }

    pub(crate) fn duty(&self) -> u8 {
        self.socket
            .chip
            .as_ref()
            .map_or(0, |chip| chip.registers.duty())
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
        bench.socket.power(bench.model, on, now);
    }

    /// Runs `f` on the line that `pin` leads to, if any.
    #[inline(never)]
    fn call<T>(&self, pin: u32, f: impl FnOnce(&mut Socket, usize, u64) -> T) -> Result<Option<T>> {
        if self.can_sleep {
            let time = self.bench.lock().call_time;
            fsleep(time);
        }
        let bench = &mut *self.bench.lock();
        bench.play_tape();
        bench.pad();
        let now = self.clock.now() + bench.skew;

        let record = &mut bench.socket.record;
        let call = record.calls;
        record.calls += 1;
        record.breach_if(bench.asleep, Breach::Asleep);
        if bench.unplug_at == Some(call) {
            bench.socket.plug(None, now);
        }
        let is_nth = |every| call + 1 == divide(call + 1, every) * every;
        if bench.failing.contains(&call) || bench.failing_every.is_some_and(is_nth) {
            return Err(EIO);
        }
        let line = bench.pins.iter().position(|&wired| wired == pin);
        Ok(line.map(|line| f(&mut bench.socket, line, now)))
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
        let is_supply = bench.supply_pin == Some(pin);
        drop(bench);
        self.call(pin, |socket, line, now| socket.drive(line, drive, now))?;
        if is_supply {
            self.switch_supply(drive == Drive::High);
        }
        Ok(())
    }

    fn read(&self, pin: u32) -> Result<bool> {
        let level = self.call(pin, Socket::read)?.unwrap_or(true);
        match self.bench.lock().reads_fail {
            true => Err(EIO),
            false => Ok(level),
        }
    }

    fn is_input(&self, pin: u32) -> bool {
        let bench = &mut *self.bench.lock();
        bench.play_tape();
        let line = bench.pins.iter().position(|&wired| wired == pin);
        line.is_none_or(|line| bench.socket.is_released(line))
    }
}

pub(crate) struct Driver {
    control: Pin<KBox<File<Control>>>,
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
        let controller = try_pin_init!(Controller {
            clock: Clock::new(),
            can_sleep,
            bench <- new_spinlock!(Bench::new()?),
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

        let control = Control {
            controller,
            gpio,
            _second_bank: second_bank,
        };
        let file = directory::get()?.read_write_file(device_name(dev), Ok::<_, Error>(control));
        Ok(Self {
            control: KBox::pin_init(file, GFP_KERNEL)?,
        })
    }
}

impl Listener for Driver {
    fn hear(this: &Self, event: Event) {
        let bench = &this.control.controller.bench;
        let in_use = {
            let mut bench = bench.lock();
            bench.play_tape();
            bench.asleep = !matches!(event, Event::Resume);
            if bench.asleep {
                bench.duty_asleep = bench.duty();
                bench.driven_asleep = bench.socket.driven_lines();
            }
            bench.asleep && bench.model.is_some()
        };
        if !in_use {
            return;
        }

        let calls = bench.lock().socket.record.calls;
        fsleep(WATCH);

        let bench = &mut *bench.lock();
        let (duty, calls) = (bench.duty(), bench.socket.record.calls - calls);
        match event {
            // User space is gone, so this is the only way to tell.
            Event::Shutdown => {
                pr_alert!("after shutdown: duty {}, {} calls\n", duty, calls as u32)
            }
            // The worst case: the board cuts the chip's supply while it sleeps.
            _ => bench.socket.plug(
                bench.model,
                this.control.controller.clock.now() + bench.skew,
            ),
        }
    }
}
