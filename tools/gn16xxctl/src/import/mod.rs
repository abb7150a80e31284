// SPDX-License-Identifier: GPL-2.0

//! `gn16xxctl import`: an openvfd `vfd.conf`, read as openvfd reads it.
//!
//! The comments in those files disagree with openvfd in places, such as the order of the icons.

mod conf;

use crate::{
    board::{Board, Pin},
    overlay::{Digit, Label, Led, Overlay, PanelName, Value, GPIO_ACTIVE_HIGH, GPIO_ACTIVE_LOW},
};
use anyhow::{bail, ensure, Context, Result};
use conf::Conf;
use std::{collections::BTreeSet, path::Path};

const COMMON_ANODE: u32 = 1 << 0;
const SLOW_CLOCK: u32 = 1 << 6;

/// The index of the colon among the icons.
const COLON: usize = 4;

struct Controller {
    name: &'static str,
    compatible: &'static [&'static str],
    /// The segment of each of the eight bits of a grid.
    segments: [u32; 8],
    grids: u32,
    /// The highest segment, which GRID5 takes. Each further grid takes the next lower one.
    shared_segment: u32,
}

const CONTROLLERS: [Controller; 3] = [
    Controller {
        name: "FD628",
        compatible: &["fdhisi,fd628", "titanmec,tm1628"],
        segments: [0, 1, 2, 3, 4, 5, 6, 7],
        grids: 7,
        shared_segment: 13,
    },
    Controller {
        name: "FD620",
        compatible: &["fdhisi,fd620"],
        segments: [0, 1, 2, 3, 4, 5, 6, 7],
        grids: 5,
        shared_segment: 7,
    },
    Controller {
        name: "TM1618",
        compatible: &["titanmec,tm1618"],
        segments: [0, 1, 2, 3, 4, 11, 12, 13],
        grids: 7,
        shared_segment: 13,
    },
];

fn controller(number: u32) -> Result<&'static Controller> {
    let other = match number {
        0..=2 => return Ok(&CONTROLLERS[number as usize]),
        3 => "an FD650",
        4 => "an HBS658",
        5 => "an FD655",
        6 => "an FD6551",
        _ => "an LCD or an OLED",
    };
    bail!("vfd_display_type: controller {number} is {other}, which gn16xx does not drive")
}

/// Returns the bits of a to g.
fn bars(display_type: u32) -> [u32; 7] {
    match display_type {
        1 => [3, 4, 5, 0, 1, 2, 6],
        7 => [1, 4, 2, 0, 3, 5, 6],
        9 => [0, 1, 2, 6, 5, 4, 3],
        _ => [0, 1, 2, 3, 4, 5, 6],
    }
}

/// Returns the function of each icon, or `None` for a type that has no grid of icons.
fn icons(display_type: u32) -> Option<[&'static str; 7]> {
    Some(match display_type {
        2 => ["apps", "setup", "usb", "sd", "", "hdmi", "cvbs"],
        3 => ["", "", "power", "lan", "", "wlan-high", "wlan-low"],
        10 => ["apps", "lan", "usb", "sd", "", "wlan-high", "wlan-low"],
        4 | 8 => return None,
        _ => ["alarm", "usb", "play", "pause", "", "lan", "wlan"],
    })
}

/// Turns openvfd's grids and bits into LEDs, and refuses what the driver would.
struct Placer {
    chip: &'static Controller,
    common_anode: bool,
    used: BTreeSet<Led>,
}

impl Placer {
    fn led(&mut self, grid: u32, bit: u32) -> Result<Led> {
        let Controller {
            name,
            segments,
            grids,
            shared_segment,
            ..
        } = self.chip;
        ensure!(
            grid < 8 && bit < 8,
            "grid {grid}, bit {bit}: both must be below 8"
        );
        let (pin, index) = if self.common_anode {
            (bit, 7 - grid)
        } else {
            (grid, bit)
        };
        let led = (pin, segments[index as usize]);
        ensure!(pin < *grids, "the {name} has no GRID{}", pin + 1);
        ensure!(
            self.used.insert(led),
            "grid {grid}, bit {bit} is used twice"
        );

        let highest = |part: fn(&Led) -> u32| self.used.iter().map(part).max().unwrap_or(0);
        let (grid, segment) = (highest(|led| led.0), highest(|led| led.1));
        ensure!(
            grid < 4 || segment + (grid - 4) < *shared_segment,
            "the {name} has no mode with both GRID{} and SEG{}",
            grid + 1,
            segment + 1
        );
        Ok(led)
    }
}

/// Returns the controller that all pins are on, if the user or the file names one.
fn named_gpio(conf: &Conf, given: Option<&str>) -> Result<Option<Label>> {
    if let Some(name) = given {
        return Label::new(name)
            .map(Some)
            .with_context(|| format!("--gpio: {name:?} is not a devicetree label"));
    }
    let name = conf.get("vfd_gpio_chip_name", |name| Ok(name.to_owned()))?;
    let label = match name.as_deref() {
        None | Some("") => return Ok(None),
        // These are the names of Amlogic's two controllers in the kernel, but not in the tree.
        Some("periphs-banks") => "gpio",
        Some("aobus-banks") => "gpio_ao",
        Some(name) => name,
    };
    Label::new(label).map(Some).with_context(|| {
        format!("vfd_gpio_chip_name: {label:.40?} is not a devicetree label; give the controller's with --gpio")
    })
}

fn pin(conf: &Conf, name: &str, gpio: Option<&Label>, board: &Board) -> Result<Pin> {
    let [bank, pin, written_flags] = conf.numbers(name, 3)?;
    ensure!(
        written_flags != 0xff,
        "{name} says that there is no such pin, but the controller needs it"
    );
    ensure!(written_flags == 0, "{name}: the meaning of flags {written_flags:#x} varies; make them 0, and add them to the overlay");

    let banks = ["gpio", "gpio_ao", "gpio0", "gpio1", "gpio2", "gpio3"];
    let label = gpio
        .cloned()
        .or_else(|| Label::new(banks.get(bank as usize)?));
    let label = label.with_context(|| {
        format!("{name}: there is no bank {bank}; give the controller with --gpio")
    })?;

    // The overlay may be meant for another board than the one that this runs on.
    Ok(board.labelled_pin(&label, pin).unwrap_or_else(|error| {
        eprintln!("Warning: {name} is {}:{pin}: {error}", label.as_str());
        Pin::assumed(label, vec![pin])
    }))
}

/// Refuses pins that coincide, or that `--gpio` would move from one controller to another.
fn check_pins(conf: &Conf, gpio_is_given: bool, banks_are_overridden: bool) -> Result<()> {
    let mut pins = BTreeSet::new();
    let mut banks = BTreeSet::new();
    for name in ["vfd_gpio_clk", "vfd_gpio_dat", "vfd_gpio_stb"] {
        let [bank, pin, _] = conf.numbers(name, 3)?;
        banks.insert(bank);
        ensure!(
            !gpio_is_given || banks.len() == 1,
            "the pins are in different banks, so leave out --gpio and edit the overlay"
        );
        ensure!(
            pins.insert((Some(bank).filter(|_| !banks_are_overridden), pin)),
            "{name} repeats another pin"
        );
    }
    Ok(())
}

/// Adds the properties that do not describe the LEDs.
fn connect(overlay: &mut Overlay, conf: &Conf, gpio: Option<&str>, board: &Board) -> Result<()> {
    let [_, _, flags, number] = conf.numbers("vfd_display_type", 4)?;
    let is_given = gpio.is_some();
    let gpio = named_gpio(conf, gpio)?;
    check_pins(conf, is_given, gpio.is_some())?;

    let label = PanelName::default();
    let compatible = controller(number)?.compatible.iter();
    overlay.name = label.node_name();
    overlay.properties = vec![
        (
            "compatible",
            Value::Strings(compatible.map(|&name| name.into()).collect()),
        ),
        ("label", Value::Strings(vec![label.to_string()])),
    ];

    let mut pins = Vec::new();
    for (property, variable, flags) in [
        ("clk-gpios", "vfd_gpio_clk", GPIO_ACTIVE_HIGH),
        ("dio-gpios", "vfd_gpio_dat", GPIO_ACTIVE_HIGH),
        ("stb-gpios", "vfd_gpio_stb", GPIO_ACTIVE_LOW),
    ] {
        let pin = pin(conf, variable, gpio.as_ref(), board)?;
        overlay.properties.push((property, pin.with_flags(flags)?));
        pins.push((property, pin));
    }
    overlay.disabled = board.make_room(&label, &pins);

    let hz = if flags & SLOW_CLOCK != 0 {
        20_000
    } else {
        100_000
    };
    let frequency = Value::Cells(None, vec![hz]);
    overlay.properties.push(("clock-frequency", frequency));
    Ok(())
}

/// Returns an overlay that has only the digits and the icons.
fn lay_out(conf: &Conf) -> Result<Overlay> {
    let [display_type, _, flags, number] = conf.numbers("vfd_display_type", 4)?;
    let chip = controller(number)?;
    let mut overlay = Overlay::default();
    let mut placer = Placer {
        chip,
        common_anode: flags & COMMON_ANODE != 0,
        used: BTreeSet::new(),
    };
    let [icon_grid, digit_grids @ ..] = conf.numbers::<5>("vfd_chars", 7)?;
    for grid in digit_grids {
        let segments = bars(display_type)
            .iter()
            .map(|&bit| placer.led(grid, bit))
            .collect::<Result<_>>();
        overlay.digits.push(Digit {
            segments: segments.context("vfd_chars")?,
            ..Digit::default()
        });
    }

    let Some(functions) = icons(display_type) else {
        let colon = digit_grids
            .iter()
            .map(|&grid| placer.led(grid, 7))
            .collect::<Result<_>>();
        overlay.digits[1].colon = colon.context("vfd_chars")?;
        return Ok(overlay);
    };
    let bits = conf.numbers::<7>("vfd_dot_bits", 8)?;
    let mut icon = |bit| {
        placer
            .led(icon_grid, bit)
            .context("vfd_chars and vfd_dot_bits")
    };
    overlay.digits[1].colon = vec![icon(bits[COLON])?];
    for (function, bit) in functions
        .into_iter()
        .zip(bits)
        .filter(|icon| !icon.0.is_empty())
    {
        overlay.icons.push((icon(bit)?, function.into()));
    }
    Ok(overlay)
}

fn convert(path: &Path, gpio: Option<&str>, board: &Board) -> Result<Overlay> {
    let conf = Conf::read(path)?;
    let mut overlay = lay_out(&conf)?;
    connect(&mut overlay, &conf, gpio, board)?;
    Ok(overlay)
}

pub fn run(path: &Path, gpio: Option<&str>, board: &Board) -> Result<Overlay> {
    let overlay = convert(path, gpio, board).with_context(|| path.display().to_string())?;
    eprintln!("The pin numbers are those of the kernel that this file was made for. Check them against yours.");
    Ok(overlay)
}
