// SPDX-License-Identifier: GPL-2.0

//! KUnit tests of the lines and the buses, on the pins of a simulated GPIO controller.

use super::{stopwatch::Stopwatch, *};
use crate::{
    chip::{
        table::{GN1628, GN1637, HBS658, TM1640},
        Chip,
    },
    sys::{gpio, overlay::Overlay},
};

/// Any byte will do, since the buses give it no meaning.
const COMMAND: u8 = 0x5a;

/// Runs `test` on the device of one of the nodes in `tests.dtso`.
fn with_device<T>(name: &CStr, test: impl FnOnce(&Device<Bound>) -> Result<T>) -> Result<T> {
    let dtbo = include_bytes!(concat!(env!("GN16XX_OBJ"), "/bus/tests.dtbo"));
    Overlay::apply(dtbo)?.with_bound_device(name, test)?
}

fn push_pull(dev: &Device<Bound>, name: &CStr) -> Result<Line> {
    Ok(Line::new(gpio::Descriptor::request(dev, name)?, false))
}

/// Connects to `chip` on a bus of its own, through those of its own pins that are in `pins`.
fn connect(dev: &Device<Bound>, chip: &Chip, pins: &[(OwnPin, &CStr)]) -> Result<Port> {
    let bus = Bus::for_one_chip(push_pull(dev, c"clk")?, None)?;
    for &(pin, name) in pins {
        bus.claim_pin(c"chip", pin, || push_pull(dev, name), || None)?;
    }
    Port::open(Arc::new(bus, GFP_KERNEL)?, c"chip", chip, None)
}

fn three_wire(dev: &Device<Bound>) -> Result<Port> {
    connect(
        dev,
        &GN1628,
        &[(OwnPin::Dio, c"dio"), (OwnPin::Stb, c"stb")],
    )
}

/// Writes two bytes of data on a two-wire bus. Also returns whether an optional ACK was missing.
fn two_wire_write(name: &CStr, chip: &Chip) -> Result<(Result<usize, Fault>, bool)> {
    with_device(name, |dev| {
        let mut bus = connect(dev, chip, &[(OwnPin::Dio, c"dio")])?;
        let result = bus.write(COMMAND, &[0x7f, 0x80], None);
        Ok((result, bus.take_missed_ack()))
    })
}

/// Returns the number of bytes that a read took, or `None` if one of them was not zero.
fn zeros_read(bus: &mut Port, needed: usize) -> Result<Option<usize>, Fault> {
    let mut buffer = [0x55; 5];
    let answer = bus.read(COMMAND, &mut buffer, needed)?;
    Ok(answer.iter().all(|&byte| byte == 0).then_some(answer.len()))
}

#[kunit_tests(gn16xx_bus)]
mod suite {
    use super::*;

    #[test]
    fn a_line_is_driven_released_and_driven_again() -> Result {
        let seen = with_device(c"gn16xx-dio-high", |dev| {
            let mut line = push_pull(dev, c"dio")?;
            line.set(false)?;
            let low = [line.is_released(), line.get()?];
            line.release()?;
            let released = [line.is_released(), line.get()?];
            line.set(false)?;
            Ok([low, released, [line.is_released(), line.get()?]])
        })?;
        assert_eq!(seen, [[false, false], [true, true], [false, false]]);
        Ok(())
    }

    #[test]
    fn an_open_drain_line_is_released_when_high() -> Result {
        let seen = with_device(c"gn16xx-open-drain", |dev| {
            let mut line = Line::new(gpio::Descriptor::request(dev, c"dio")?, true);
            line.set(true)?;
            Ok([line.is_released(), line.get()?])
        })?;
        assert_eq!(seen, [true, true]);
        Ok(())
    }

    #[test]
    fn a_bus_holds_its_pins_until_it_is_dropped() -> Result {
        let seen = with_device(c"gn16xx-dio-high", |dev| {
            let bus = three_wire(dev)?;
            let while_held = push_pull(dev, c"stb").err();
            drop(bus);
            Ok((while_held, push_pull(dev, c"stb").err()))
        })?;
        assert_eq!(seen, (Some(EBUSY), None));
        Ok(())
    }

    #[test]
    fn three_wire_reads_only_what_is_needed() -> Result {
        let read = with_device(c"gn16xx-dio-low", |dev| {
            Ok(zeros_read(&mut three_wire(dev)?, 2))
        })?;
        assert_eq!(read, Ok(Some(2)));
        Ok(())
    }

    #[test]
    fn three_wire_takes_all_ones_for_no_answer() -> Result {
        let seen = with_device(c"gn16xx-dio-high", |dev| {
            let bus = &mut three_wire(dev)?;
            Ok((zeros_read(bus, 1), bus.write(COMMAND, &[1, 2], None)))
        })?;
        assert_eq!(seen, (Err(Fault::NoAnswer), Ok(2)));
        Ok(())
    }

    #[test]
    fn a_write_stops_at_its_deadline_but_sends_one_byte() -> Result {
        let sent = with_device(c"gn16xx-dio-high", |dev| {
            let mut bus = three_wire(dev)?;
            let deadlines = [Instant::now(), Instant::now() + Delta::from_secs(60)];
            Ok(deadlines.map(|stop_at| bus.write(COMMAND, &[1, 2, 3], Some(stop_at))))
        })?;
        assert_eq!(sent, [Ok(1), Ok(3)]);
        Ok(())
    }

    #[test]
    fn two_wire_insists_on_the_ack_only_where_it_is_always_given() -> Result {
        let (acknowledged, silent) = (c"gn16xx-dio-low", c"gn16xx-dio-high");
        for (name, chip, expected) in [
            (acknowledged, &GN1637, (Ok(2), false)),
            (silent, &GN1637, (Err(Fault::NoAnswer), false)),
            (acknowledged, &HBS658, (Ok(2), false)),
            (silent, &HBS658, (Ok(2), true)),
            (silent, &TM1640, (Ok(2), false)),
        ] {
            assert_eq!(two_wire_write(name, chip)?, expected);
        }
        Ok(())
    }

    #[test]
    fn no_wait_is_too_short() {
        for mut stopwatch in [Stopwatch::start(), Stopwatch::start_without_clock()] {
            for length in [400, 9_000, 50_000, 2_500_000].map(Delta::from_nanos) {
                let start = Instant::<Monotonic>::now();
                stopwatch.wait(length);
                assert!(start.elapsed() >= length);
            }
        }
    }
}
