// SPDX-License-Identifier: GPL-2.0

//! The names that pinouts give to pins.

use super::{
    amlogic,
    soc::{self, allwinner_cells, BANK_SIZE, GROUP_SIZE},
    table, Pin,
};
use crate::{overlay::Label, tree::Node};
use anyhow::{bail, Context, Result};
use regex_lite::Regex;

enum Name {
    /// `GPIO17`, or just `17`
    RaspberryPi { number: u32 },
    /// `PH6`. The number counts from pin 0 of the controller's first bank.
    Allwinner { first_bank: u8, number: u32 },
    /// `GPIO2_C3`
    Rockchip { bank: u32, number: u32 },
    /// `GPIOX_3`
    Amlogic { bank: String, number: u32 },
    /// `gpio_ao:4`
    Labelled { label: Label, number: u32 },
}

/// Returns what the `N` groups of `pattern` match, if it matches all of `text`.
fn parts<'a, const N: usize>(pattern: &str, text: &'a str) -> Option<[&'a str; N]> {
    let pattern = Regex::new(&format!("^{pattern}$")).ok()?;
    Some(pattern.captures(text)?.extract().1)
}

fn parse(text: &str) -> Option<Name> {
    if let Some((label, number)) = text.split_once(':') {
        return Some(Name::Labelled {
            label: Label::new(label)?,
            number: number.parse().ok()?,
        });
    }

    let text = text.to_ascii_uppercase();
    if let Some([number]) = parts(r"(?:GPIO[_ ]?)?(\d+)", &text) {
        let number = number.parse().ok()?;
        return Some(Name::RaspberryPi { number });
    }
    if let Some([bank, pin]) = parts(r"P([A-N])(\d+)", &text) {
        let bank = bank.as_bytes()[0];
        let first_bank = if bank < b'L' { b'A' } else { b'L' };
        let pin: u32 = pin.parse().ok().filter(|&pin| pin < BANK_SIZE)?;
        let number = u32::from(bank - first_bank) * BANK_SIZE + pin;
        return Some(Name::Allwinner { first_bank, number });
    }
    if let Some([bank, group, pin]) = parts(r"GPIO(\d)_?([A-D])([0-7])", &text) {
        return Some(Name::Rockchip {
            bank: bank.parse().ok()?,
            number: u32::from(group.as_bytes()[0] - b'A') * GROUP_SIZE + pin.parse::<u32>().ok()?,
        });
    }
    let [bank, number] = parts(r"(GPIO[A-Z]+|BOOT|CARD)_(\d+)", &text)?;
    Some(Name::Amlogic {
        bank: bank.into(),
        number: number.parse().ok()?,
    })
}

/// Returns a pin of a controller that has the label which the kernel's trees give it.
fn assume(name: Name) -> Result<Pin> {
    let (label, cells) = match name {
        Name::RaspberryPi { number } => ("gpio".into(), vec![number]),
        Name::Allwinner { first_bank, number } => (
            if first_bank == b'A' { "pio" } else { "r_pio" }.into(),
            allwinner_cells(number),
        ),
        Name::Rockchip { bank, number } => (format!("gpio{bank}"), vec![number]),
        Name::Amlogic { .. } => {
            bail!("the number of an Amlogic pin depends on the SoC; give the board's .dtb with --board")
        }
        Name::Labelled { label, number } => match label.as_str() {
            "pio" | "r_pio" => (label.as_str().into(), allwinner_cells(number)),
            _ => return Ok(Pin::assumed(label, vec![number])),
        },
    };
    Ok(Pin::assumed(
        Label::new(&label).context("this is not a label")?,
        cells,
    ))
}

fn has_labels(root: &Node) -> bool {
    root.at("__symbols__").exists()
}

/// Returns the controller to which the kernel's source gives `label`, in a tree without labels.
fn with_usual_label(root: &Node, label: &str) -> Option<Node> {
    match label {
        "gpio" => soc::raspberry_pi(root).or_else(|| amlogic::with_bank(root, "GPIOX")),
        "gpio_ao" => amlogic::with_bank(root, "GPIOAO"),
        "pio" => soc::allwinner(root, b'A'),
        "r_pio" => soc::allwinner(root, b'L'),
        _ => soc::rockchip(root, label.strip_prefix("gpio")?.parse().ok()?),
    }
}

/// Returns a pin's controller, and its number there.
fn look_up(root: &Node, name: &Name) -> Option<(Node, u32)> {
    match name {
        Name::RaspberryPi { number } => Some((soc::raspberry_pi(root)?, *number)),
        Name::Allwinner { first_bank, number } => {
            Some((soc::allwinner(root, *first_bank)?, *number))
        }
        Name::Rockchip { bank, number } => Some((soc::rockchip(root, *bank)?, *number)),
        Name::Amlogic { bank, number } => {
            let mut banks = amlogic::banks(root).into_iter();
            let bank = banks.find(|found| found.name == bank && *number < found.size)?;
            Some((bank.controller, bank.first + number))
        }
        Name::Labelled { label, number } => {
            let node = match has_labels(root) {
                true => root.with_label(label.as_str())?,
                false => with_usual_label(root, label.as_str())?,
            };
            node.has("gpio-controller").then_some((node, *number))
        }
    }
}

/// Returns the name that the board's pinout has for a pin, if that is known.
pub fn of(controller: &Node, cells: &[u32]) -> Option<String> {
    let root = &controller.at("/");
    match *cells {
        [bank, number] if soc::is_allwinner(controller) => {
            let letter = soc::first_allwinner_bank(controller).checked_add(bank.try_into().ok()?);
            let letter = letter.filter(u8::is_ascii_uppercase)?;
            Some(format!("P{}{number}", char::from(letter)))
        }
        [number] if soc::raspberry_pi(root).as_ref() == Some(controller) => {
            Some(format!("GPIO{number}"))
        }
        [number] => {
            let on_amlogic = |bank: amlogic::Bank| {
                let number = number.checked_sub(bank.first)?;
                (bank.controller == *controller && number < bank.size)
                    .then(|| format!("{}_{number}", bank.name))
            };
            let on_rockchip = soc::rockchip_bank(controller).map(|n| soc::rockchip_name(n, number));
            on_rockchip.or_else(|| amlogic::banks(root).into_iter().find_map(on_amlogic))
        }
        _ => None,
    }
}

/// Lists the pins of an Allwinner controller.
pub fn allwinner_ranges(controller: &Node) -> String {
    let Some(banks) = table::allwinner_banks(controller) else {
        let is_first = soc::first_allwinner_bank(controller) == b'A';
        return if is_first {
            "PA0 to PK31"
        } else {
            "PL0 to PN31"
        }
        .into();
    };
    let ranges = banks.iter().map(|(letter, pins)| {
        let letter = char::from(*letter);
        format!("P{letter}{} to P{letter}{}", pins.start(), pins.end())
    });
    Vec::from_iter(ranges).join(", ")
}

/// Lists the names that are valid on a board.
fn valid_names(root: &Node) -> String {
    let mut names = Vec::new();
    if let Some(count @ 1..) = soc::raspberry_pi(root).as_ref().and_then(soc::pin_count) {
        names.push(format!("GPIO0 to GPIO{}", count - 1));
    }
    for first_bank in [b'A', b'L'] {
        names.extend(
            soc::allwinner(root, first_bank)
                .as_ref()
                .map(allwinner_ranges),
        );
    }
    for bank in (0..soc::ROCKCHIP_BANKS).filter(|&bank| soc::rockchip(root, bank).is_some()) {
        names.push(format!("GPIO{bank}_A0 to GPIO{bank}_D7"));
    }
    for amlogic::Bank { name, size, .. } in amlogic::banks(root) {
        names.push(format!("{name}_0 to {name}_{}", size - 1));
    }
    let mut text = match names.is_empty() {
        true => "gn16xxctl does not know what this SoC's pins are called.".into(),
        false => format!("Its pins are {}.", names.join(", ")),
    };

    let labels = soc::controllers(root).filter_map(|node| node.label());
    let numbered: Vec<_> = labels.map(|label| format!("{label}:NUMBER")).collect();
    if !numbered.is_empty() {
        text += &format!(" A pin can be given as {}.", numbered.join(", "));
    } else if !has_labels(root) {
        text +=
            " The devicetree has no labels: see \"A devicetree without labels\" in overlays.md.";
    }
    text
}

fn missing(root: &Node) -> String {
    let model = root.strings("model").pop().unwrap_or_default();
    format!(
        "no such pin was found in the devicetree of {model:?}. {} For another board, give its .dtb with --board.",
        valid_names(root)
    )
}

fn resolve(root: Option<&Node>, name: Name) -> Result<Pin> {
    let Some(root) = root else {
        return assume(name);
    };
    let (controller, number) = look_up(root, &name).with_context(|| missing(root))?;
    Pin::numbered(controller, number)
}

pub fn find(root: Option<&Node>, text: &str) -> Result<Pin> {
    match (parse(text.trim()), root) {
        (Some(name), _) => resolve(root, name),
        (None, Some(root)) => bail!(missing(root)),
        (None, None) => bail!(
            "this is not the name of a pin. Names are like GPIO17 (Raspberry Pi), PH6 (Allwinner), \
             GPIO2_C3 (Rockchip), GPIOX_3 (Amlogic), or gpio_ao:4 (a controller's label and a number)."
        ),
    }
}

pub fn labelled(root: &Node, label: &Label, number: u32) -> Result<Pin> {
    let label = label.clone();
    resolve(Some(root), Name::Labelled { label, number })
}
