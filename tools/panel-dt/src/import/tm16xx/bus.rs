// SPDX-License-Identifier: GPL-2.0

//! The pins and the speed of the bus that a tm16xx panel is on.

use crate::{
    board::{holders, i2c, Board, Pin},
    chips::Chip,
    overlay::{GPIO_ACTIVE_HIGH, GPIO_ACTIVE_LOW, GPIO_OPEN_DRAIN, GPIO_PULL_DOWN, GPIO_PULL_UP},
    tree::Node,
};
use anyhow::{bail, ensure, Context, Result};

/// What `i2c-gpio` takes for half a period, if its node does not say.
const DEFAULT_DELAY_US: u32 = 5;

/// The least `clock-frequency` that gn16xx takes.
const SLOWEST_HZ: u32 = 100;

/// The driver's own clock is in this range, by the chip. An imported frequency may only lower it.
const DEFAULT_HZ: std::ops::RangeInclusive<u32> = 100_000..=250_000;

/// The flags that describe the board, and not the other driver's use of a pin.
const KEPT_FLAGS: u32 = GPIO_OPEN_DRAIN | GPIO_PULL_UP | GPIO_PULL_DOWN;

pub struct Bus {
    pub node: Node,
    pub pins: Vec<(&'static str, Pin, u32)>,
    pub clock_hz: Option<u32>,
}

/// The properties that can have a pin, each with the pin's place in its list.
type Places<'a> = &'a [(&'a str, u32)];

/// Returns the pins of one of the processor's own I2C controllers, which are GPIOs once it is disabled.
fn pins_of_controller(node: &Node, board: &Board) -> Result<Vec<(&'static str, Pin, u32)>> {
    let lines = i2c::lines_of(node).with_context(|| {
        format!(
            "the devicetree does not say which pins {node} has; give them to `gn16xxctl overlay`"
        )
    })?;
    if !lines.is_certain {
        let (clock, data) = (&lines.clock, &lines.data);
        log::warn!("Warning: the devicetree does not say which of {clock} and {data} is the clock. If the chip does not answer, swap them.");
    }
    Ok(vec![
        ("clk-gpios", board.pin(&lines.clock)?, GPIO_OPEN_DRAIN),
        ("dio-gpios", board.pin(&lines.data)?, GPIO_OPEN_DRAIN),
    ])
}

pub fn read(panel: &Node, chip: &Chip, board: &Board) -> Result<Bus> {
    let node = panel
        .parent()
        .context("the panel is the root of the devicetree")?;
    let pin = |property, places: Places<'_>, flags| -> Result<_> {
        let in_place = |&(name, index): &(&str, u32)| {
            holders::specifiers(&node, name)
                .into_iter()
                .nth(index as usize)?
        };
        let specifier = places.iter().find_map(in_place);
        let specifier =
            specifier.with_context(|| format!("{node} has no pin for it in {}", places[0].0))?;
        Ok((
            property,
            board.same_pin(&specifier)?,
            specifier.flags & KEPT_FLAGS | flags,
        ))
    };

    let (pins, clock_hz) = if node.is_compatible("spi-gpio") {
        let mut pins = vec![
            pin(
                "clk-gpios",
                &[("sck-gpios", 0), ("gpio-sck", 0)],
                GPIO_ACTIVE_HIGH,
            )?,
            pin(
                "dio-gpios",
                &[("mosi-gpios", 0), ("gpio-mosi", 0)],
                GPIO_ACTIVE_HIGH,
            )?,
        ];
        if chip.has_stb {
            let polarity = match panel.has("spi-cs-high") {
                true => GPIO_ACTIVE_HIGH,
                false => GPIO_ACTIVE_LOW,
            };
            let index = panel.number("reg").unwrap_or(0);
            let count = holders::specifiers(&node, "cs-gpios").len();
            ensure!(
                (index as usize) < count,
                "its `reg` is {index:#x}, but on this bus that must be a place in cs-gpios, which lists {count}"
            );
            pins.push(pin("stb-gpios", &[("cs-gpios", index)], polarity)?);
        }
        (pins, panel.number("spi-max-frequency").filter(|&hz| hz > 0))
    } else if !node.is_compatible("i2c-gpio") && !node.name().starts_with("i2c") {
        bail!("{node} is not an spi-gpio or I2C bus, so the devicetree does not say which GPIO pins the chip is on");
    } else if chip.has_stb {
        bail!("the {} needs an STB pin, and {node} has none", chip.name());
    } else if node.is_compatible("i2c-gpio") || node.has("scl-gpios") && node.has("sda-gpios") {
        // That driver makes a pin open drain whatever its flags say, unless the line has no pull-up.
        let drive = |line| match node.has(&format!("i2c-gpio,{line}-has-no-pullup")) {
            true => GPIO_ACTIVE_HIGH,
            false => GPIO_OPEN_DRAIN,
        };
        let pins = vec![
            pin("clk-gpios", &[("scl-gpios", 0), ("gpios", 1)], drive("scl"))?,
            pin("dio-gpios", &[("sda-gpios", 0), ("gpios", 0)], drive("sda"))?,
        ];
        let delay = node.number("i2c-gpio,delay-us").filter(|&us| us > 0);
        (pins, Some(500_000 / delay.unwrap_or(DEFAULT_DELAY_US)))
    } else {
        (pins_of_controller(&node, board)?, None)
    };

    let mut others = node.children().into_iter();
    if let Some(other) = others.find(|other| other != panel && other.is_enabled()) {
        bail!("{other} is on the same bus, which the overlay would have to disable");
    }
    ensure!(
        !holders::borrowed_buses(&node).contains(&node),
        "another node uses {node}, which the overlay would have to disable"
    );
    Ok(Bus {
        node,
        pins,
        clock_hz: clock_hz
            .filter(|&hz| hz < *DEFAULT_HZ.end())
            .map(|hz| hz.clamp(SLOWEST_HZ, *DEFAULT_HZ.start())),
    })
}
