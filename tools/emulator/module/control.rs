// SPDX-License-Identifier: GPL-2.0

//! A chip's file in debugfs. Reading it gives `name=value` lines. Writing gives a command:
//!
//! | Command | Effect |
//! |---|---|
//! | `wire MODEL CLK DIO STB` | Starts afresh, with that chip on those pins. `none` is no chip. On a controller's first chip, it also takes away the others. |
//! | `power-on`, `unplug` | Plugs the chip in or resets it; pulls it out. |
//! | `unplug-after N` | Pulls it out after N more GPIO calls. |
//! | `press K KS`, `release K KS` | Moves a key, named by the numbers of its pins. |
//! | `rise NS`, `rise never` | Sets the time that a released line takes to reach the chip. |
//! | `clk-rise NS` | The same for CLK alone. |
//! | `shifter NS` | Puts a level shifter in each line. Its far side takes that long to rise, which the host cannot see. |
//! | `posted NS` | Puts the controller behind a link that sleeps when it is idle, and takes that long to wake. Only a read waits for that. |
//! | `late-wakeups US` | Delays by that time the return of each read that finds a line risen since the read before. |
//! | `late-reads US` | Delays the return of every read by that time. |
//! | `late-releases US` | Delays the return of every third call that releases a pin by that time, as an interrupt would. |
//! | `stb-sinks` | Has STB go low whenever the host does not drive it. |
//! | `no-ack 1`, `no-ack 0` | Has the chip work without giving an ACK, or stops that. |
//! | `short 1`, `short 0` | Holds DIO low, or lets it go. |
//! | `fail N COUNT` | After N more GPIO calls, fails COUNT of them. |
//! | `fail-every N` | Fails one GPIO call in N. |
//! | `fail-requests ERRNO` | Refuses requests for a pin with that error. 0 stops that. |
//! | `ignore-key-reads 1`, `ignore-key-reads 0` | Has the chip neither acknowledge nor answer key reads, or stops that. |
//! | `supply PIN` | Has that pin switch the chip's supply. |
//! | `call-time US` | Sets what a GPIO call takes on a controller that sleeps. |
//! | `fail-reads 1`, `fail-reads 0` | Fails every read of a pin, or stops that. |
//! | `outputs-read-0` | Has a pin read 0 while it is an output. |
//! | `corrupt N` | After N more bits, has the chip mishear one. |
//! | `miss-clock N` | After N more pulses of CLK, has the chip miss one. |
//! | `sleep` | Counts every further GPIO call as a violation, as a suspend does. |
//! | `pad N` | Makes each GPIO call longer by N turns of a loop. |
//! | `tape` | Makes calls that set a pin shorter, by judging them at the next read or command. |
//! | `blast N` | Sends N frames through gpiolib with no delays, three calls to a clock. |
//! | `play STEP...` | Moves the lines in virtual time. A step is a wait in nanoseconds, `?` to read DIO, or one of `c`, `d` and `s` with one of `0`, `1` and `z`. `v0` and `v1` switch the supply. |
//! | `clear` | Zeroes the record, and forgets faults that are still to come. |

use crate::{
    controller::{Bench, Controller},
    link::Link,
    models::Model,
    seat::Seat,
    socket::{CLK, DIO, STB},
    sys::{
        debugfs::Contents,
        gpio::{Drive, Registration},
    },
};
use core::{
    fmt,
    str::{FromStr, SplitAsciiWhitespace},
};
use kernel::{error::to_result, prelude::*, sync::Arc, time::Delta};

pub(crate) struct Control {
    pub(crate) controller: Arc<Controller>,
    /// Which of the controller's chips this file is for.
    pub(crate) seat: usize,
    pub(crate) gpio: Arc<Registration<Controller>>,
}

type Words<'a> = SplitAsciiWhitespace<'a>;

fn number<T: FromStr>(words: &mut Words<'_>) -> Result<T> {
    words
        .next()
        .and_then(|word| word.parse().ok())
        .ok_or(EINVAL)
}

impl Control {
    fn wire(&self, words: &mut Words<'_>) -> Result {
        let mut fresh = Seat::new()?;
        fresh.model = match words.next().ok_or(EINVAL)? {
            "none" => None,
            name => Some(Model::named(name).ok_or(ENODEV)?),
        };
        fresh.pins = [number(words)?, number(words)?, number(words)?];
        fresh.socket.plug(fresh.model, self.controller.clock.now());

        let bench = &self.controller.bench;
        if self.seat == 0 {
            let chips = bench.lock().seats.len();
            let mut empty = Bench::new(chips)?;
            core::mem::swap(&mut *bench.lock(), &mut empty);
        }
        core::mem::swap(&mut bench.lock().seats[self.seat], &mut fresh);
        Ok(())
    }

    fn blast(&self, frames: u32) -> Result {
        let [clk, dio, stb] = self.controller.bench.lock().seats[self.seat].pins;
        let (clk, dio) = (self.gpio.request(clk)?, self.gpio.request(dio)?);
        let stb = self.gpio.request(stb)?;

        for _ in 0..frames {
            for bytes in [&[0x40][..], &[0xc0, 0x06, 0, 0x5b, 0, 0x4f, 0, 0x66, 0]] {
                stb.set(false)?;
                for bit in bytes
                    .iter()
                    .flat_map(|byte| (0..8).map(move |n| byte >> n & 1))
                {
                    clk.set(false)?;
                    dio.set(bit != 0)?;
                    clk.set(true)?;
                }
                stb.set(true)?;
            }
        }
        Ok(())
    }

    fn obey(&self, command: &str, words: &mut Words<'_>) -> Result {
        let bench = &mut *self.controller.bench.lock();
        let now = self.controller.clock.now() + bench.skew;
        bench.play_tape();
        let calls = bench.seats[0].socket.record.calls;
        let seat = &mut bench.seats[self.seat];
        seat.socket.catch_up(now);

        match command {
            "power-on" => seat.socket.plug(seat.model, now),
            "unplug" => seat.socket.plug(None, now),
            "unplug-after" => bench.unplug_at = Some(calls + number::<u64>(words)?),
            "press" | "release" => {
                let row = seat
                    .socket
                    .keys
                    .get_mut(number::<usize>(words)?)
                    .ok_or(EINVAL)?;
                let key = 1_u16.checked_shl(number(words)?).ok_or(EINVAL)?;
                *row = if command == "press" {
                    *row | key
                } else {
                    *row & !key
                };
            }
            "rise" => bench.set_rise(self.seat, number(words).ok()),
            "clk-rise" => seat.socket.rise[CLK] = Some(number(words)?),
            "shifter" => seat.socket.shifter = number(words)?,
            "posted" => bench.link = Some(Link::new(number(words)?)),
            "late-reads" => bench.read_delay = Delta::from_micros(number::<u32>(words)?.into()),
            "late-releases" => {
                bench.release_delay = Delta::from_micros(number::<u8>(words)?.into());
            }
            "late-wakeups" => bench.lateness = Delta::from_micros(number::<u32>(words)?.into()),
            "stb-sinks" => seat.socket.let_stb_sink(now),
            "no-ack" => {
                let chip = seat.socket.chip.as_mut().ok_or(ENODEV)?;
                chip.gives_no_ack = number::<u8>(words)? != 0;
            }
            "short" => seat.socket.short(number::<u8>(words)? != 0, now),
            "fail" => {
                let first = calls + number::<u64>(words)?;
                bench.failing = first..first + number::<u64>(words)?;
            }
            "miss-clock" => {
                seat.socket.chip.as_mut().ok_or(ENODEV)?.miss_clock_in = Some(number(words)?)
            }
            "corrupt" => seat.socket.chip.as_mut().ok_or(ENODEV)?.corrupt_in = Some(number(words)?),
            "fail-every" => bench.failing_every = Some(number::<u64>(words)?.max(1)),
            "fail-requests" => bench.request_error = to_result(-number::<i32>(words)?).err(),
            "ignore-key-reads" => {
                let chip = seat.socket.chip.as_mut().ok_or(ENODEV)?;
                chip.ignores_key_reads = number::<u8>(words)? != 0;
            }
            "supply" => bench.supply_pin = Some(number(words)?),
            "call-time" => bench.call_time = Delta::from_micros(number::<u32>(words)?.into()),
            "sleep" => bench.asleep = true,
            "fail-reads" => bench.reads_fail = number::<u8>(words)? != 0,
            "outputs-read-0" => seat.socket.outputs_read_0 = true,
            "tape" => bench.taping = true,
            "pad" => bench.padding = number(words)?,
            "play" => play(seat, &mut bench.skew, now, words)?,
            "clear" => {
                seat.socket.record.clear();
                (bench.failing, bench.failing_every, bench.unplug_at) = (0..0, None, None);
            }
            _ => return Err(EINVAL),
        }
        Ok(())
    }
}

fn play(seat: &mut Seat, skew: &mut u64, mut now: u64, steps: &mut Words<'_>) -> Result {
    for step in steps {
        match *step.as_bytes() {
            [b'?'] => _ = seat.socket.read(DIO, now),
            [b'v', level] => seat.socket.power(seat.model, level == b'1', now),
            [line @ (b'c' | b'd' | b's'), level] => {
                let line = match line {
                    b'c' => CLK,
                    b'd' => DIO,
                    _ => STB,
                };
                let drive = match level {
                    b'0' => Drive::Low,
                    b'1' => Drive::High,
                    _ => Drive::Off,
                };
                seat.socket.drive(line, drive, now);
            }
            _ => {
                let wait: u64 = step.parse().or(Err(EINVAL))?;
                now += wait;
                *skew += wait;
            }
        }
    }
    Ok(())
}

impl Contents for Control {
    fn store(&self, written: &[u8]) -> Result {
        let words = &mut core::str::from_utf8(written)
            .or(Err(EINVAL))?
            .split_ascii_whitespace();
        match words.next().ok_or(EINVAL)? {
            "wire" => self.wire(words),
            "blast" => self.blast(number(words)?),
            command => self.obey(command, words),
        }
    }
}

impl fmt::Display for Control {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bench = &mut *self.controller.bench.lock();
        bench.play_tape();
        let seat = &mut bench.seats[self.seat];
        seat.socket
            .catch_up(self.controller.clock.now() + bench.skew);

        write!(f, "lit=")?;
        if let Some(registers) = seat.socket.chip.as_ref().map(|chip| &chip.registers) {
            for grid in 0..registers.grids() {
                write!(f, "{:x} ", registers.lit(grid))?;
            }
            write!(f, "\nmode={}x{}", registers.grids(), registers.segments())?;
        }
        writeln!(
            f,
            "\nduty={}\nduty-asleep={}",
            seat.duty(),
            seat.duty_asleep
        )?;
        writeln!(f, "idle={}", u8::from(seat.socket.is_idle()))?;
        writeln!(f, "driven={}", seat.socket.driven_lines())?;
        writeln!(f, "driven-asleep={}", seat.driven_asleep)?;
        let corrupting = seat
            .socket
            .chip
            .as_ref()
            .is_some_and(|chip| chip.corrupt_in.is_some());
        writeln!(f, "corrupting={}", u8::from(corrupting))?;
        seat.socket.record.report(f)
    }
}
