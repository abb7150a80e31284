// SPDX-License-Identifier: GPL-2.0

//! The pins of an openvfd panel.

use super::Settings;
use crate::{
    board::{holders, Board, Pin},
    chips::Chip,
    overlay::{Label, GPIO_ACTIVE_HIGH, GPIO_ACTIVE_LOW, GPIO_PULL_UP},
};
use anyhow::{bail, ensure, Context, Result};
use std::collections::BTreeSet;

/// Each pin's setting, its property in the overlay, and its polarity.
const PINS: [(&str, &str, u32); 3] = [
    ("gpio_clk", "clk-gpios", GPIO_ACTIVE_HIGH),
    ("gpio_dat", "dio-gpios", GPIO_ACTIVE_HIGH),
    ("gpio_stb", "stb-gpios", GPIO_ACTIVE_LOW),
];

/// The controllers that the first number of a pin stands for.
const BANKS: [&str; 6] = ["gpio", "gpio_ao", "gpio0", "gpio1", "gpio2", "gpio3"];

// The flags of a pin.
const NO_PIN: u32 = 0xff;
const PULL_UP: u32 = 0x10;
const IGNORED: u32 = 0x40;

/// A GPIO controller that the user or the file names.
#[derive(Clone)]
struct Controller {
    label: Label,
    /// Whether it is known to be Allwinner's, whose pins take three cells.
    is_allwinner: bool,
}

/// Returns the label of the board's controller that the kernel calls `name`, which is its address and
/// its node's name, such as `300b000.pinctrl`.
fn label_in_tree(name: &str, board: &Board) -> Option<String> {
    let (address, name) = name.split_once('.')?;
    let nodes = board.root()?.subtree();
    nodes
        .iter()
        .find(|node| node.name() == format!("{name}@{address}"))?
        .label()
}

/// The same for the well-known addresses of Allwinner's controllers, without a tree.
fn allwinner_label(name: &str) -> Option<&'static str> {
    match u32::from_str_radix(name.strip_suffix(".pinctrl")?, 16).ok()? {
        0x1c2_0800 | 0x200_0000 | 0x300_b000 => Some("pio"),
        0x1f0_2c00 | 0x702_2000 => Some("r_pio"),
        _ => None,
    }
}

/// Returns the controller that all pins are on, if the user or the file names one.
fn named_controller(
    settings: &Settings<'_>,
    given: Option<&str>,
    board: &Board,
) -> Result<Option<Controller>> {
    let name = settings
        .conf
        .get("vfd_gpio_chip_name", |name| Ok(name.to_owned()));
    let allwinner = name.iter().flatten().find_map(|name| allwinner_label(name));
    let label = match given {
        Some(name) => Label::new(name)
            .with_context(|| format!("--gpio: {name:?} is not a devicetree label"))?,
        None => {
            let name = name?.unwrap_or_default();
            let in_tree = label_in_tree(&name, board);
            let label = match name.as_str() {
                "" => return Ok(None),
                // These are the names of Amlogic's two controllers in the kernel, but not in the tree.
                "periphs-banks" => "gpio",
                "aobus-banks" => "gpio_ao",
                name => in_tree.as_deref().or(allwinner).unwrap_or(name),
            };
            Label::new(label).with_context(|| {
                format!("vfd_gpio_chip_name: {label:.40?} is not a devicetree label; give the controller's with --gpio")
            })?
        }
    };
    Ok(Some(Controller {
        label,
        is_allwinner: allwinner.is_some(),
    }))
}

/// Returns a pin of the board, or takes it on trust if there is no tree to look in.
fn look_up(board: &Board, controller: Controller, number: u32, variable: &str) -> Result<Pin> {
    let label = controller.label;
    if let Some(pin) = board.labelled_pin(&label, number) {
        return pin.with_context(|| format!("{variable} is {}:{number}", label.as_str()));
    }
    if controller.is_allwinner {
        return Ok(Pin::assumed_allwinner(label, number));
    }
    if variable == "vfd_gpio_clk" && ["pio", "r_pio"].contains(&label.as_str()) {
        log::warn!(
            "Note: the pins have two cells, as on MediaTek. Allwinner's take three; \
             for such a box, give its .dtb with --board.",
        );
    }
    Ok(Pin::assumed(label, vec![number]))
}

/// Returns a pin that only the node has, and its flags.
fn from_node(
    settings: &Settings<'_>,
    setting: &str,
    chip: &Chip,
    board: &Board,
) -> Result<(Pin, u32)> {
    let Some((node, name)) = settings.in_node(setting) else {
        match setting {
            "gpio_stb" => bail!(
                "vfd_gpio_stb is missing, so the chip cannot be the {} that vfd_display_type says",
                chip.name()
            ),
            _ => bail!("vfd_{setting} is missing"),
        }
    };
    let specifier = holders::specifiers(node, &name)
        .into_iter()
        .next()
        .flatten();
    let specifier = specifier.with_context(|| format!("{name} does not name a GPIO pin"))?;
    Ok((board.same_pin(&specifier)?, specifier.flags & GPIO_PULL_UP))
}

/// Returns the property, the pin and the flags of each line that the chip has.
pub(super) fn read(
    settings: &Settings<'_>,
    chip: &Chip,
    gpio: Option<&str>,
    board: &Board,
) -> Result<Vec<(&'static str, Pin, u32)>> {
    let named = named_controller(settings, gpio, board)?;
    let (mut pins, mut banks) = (Vec::new(), BTreeSet::new());

    for (setting, property, polarity) in PINS.into_iter().take(2 + usize::from(chip.has_stb)) {
        let variable = format!("vfd_{setting}");
        let (pin, bias) = match settings.conf.numbers(&variable, 3)? {
            None => from_node(settings, setting, chip, board)?,
            Some([bank, number, flags]) => {
                ensure!(
                    flags != NO_PIN,
                    "{variable} says that there is no such pin, but the controller needs it"
                );
                ensure!(flags & !(PULL_UP | IGNORED) == 0, "{variable}: the meaning of flags {flags:#x} varies; make them 0, and add them to the overlay");
                banks.insert(bank);
                ensure!(
                    gpio.is_none() || banks.len() == 1,
                    "the pins are in different banks, so leave out --gpio and edit the overlay"
                );

                let of_bank = || {
                    Some(Controller {
                        label: Label::new(BANKS.get(bank as usize)?)?,
                        is_allwinner: false,
                    })
                };
                let controller = named.clone().or_else(of_bank).with_context(|| {
                    format!("{variable}: there is no bank {bank}; give the controller with --gpio")
                })?;
                let bias = if flags & PULL_UP != 0 {
                    GPIO_PULL_UP
                } else {
                    0
                };
                (look_up(board, controller, number, &variable)?, bias)
            }
        };
        ensure!(
            pins.iter().all(|(_, other, _)| *other != pin),
            "{variable} repeats another pin"
        );
        pins.push((property, pin, polarity | bias));
    }
    Ok(pins)
}
