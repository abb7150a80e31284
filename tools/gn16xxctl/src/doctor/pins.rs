// SPDX-License-Identifier: GPL-2.0

//! Who else has a panel's pins: another node, a program, or a function of the pin multiplexer.

use super::{device_of, fault, Fault, DEBUGFS};
use panel_dt::{
    binding::{is_panel, shared_bus, PINS, SHARED_BUS},
    board::holders::{self, Holder},
    files::{entries, file_name, read_value},
    tree::Node,
};

const PINS_IN_A_BANK: u32 = 32;

/// A pin, as the kernel's files in debugfs know it.
struct Line {
    /// What `gpio` in debugfs says of the controller, starting with the rest of its first line.
    listing: String,
    offset: u32,
}

impl Line {
    fn of(node: &Node, property: &str) -> Option<Self> {
        let (controller, cells) = holders::pins_in(node, property).pop()?;
        let offset = match cells[..] {
            [pin] => pin,
            [bank, pin] => bank.checked_mul(PINS_IN_A_BANK)?.checked_add(pin)?,
            _ => return None,
        };
        let chip = entries("/sys/bus/gpio/devices")
            .into_iter()
            .find(|chip| Node::of_device(chip).as_ref() == Some(&controller))?;
        let all = read_value(format!("{DEBUGFS}/gpio"));
        let listing = all.split_once(&format!("{}:", file_name(&chip)))?.1.into();
        Some(Self { listing, offset })
    }

    /// Returns the name under which the pin has been requested as a GPIO.
    fn consumer(&self) -> Option<&str> {
        let lines = self.listing.lines().skip(1);
        let line = lines
            .take_while(|line| line.starts_with(' '))
            .find(|line| line.starts_with(&format!(" gpio-{} ", self.offset)))?;
        // Most controllers put the line's own name and a `|` before it.
        let names = line.split_once('(')?.1.split_once(')')?.0;
        Some(names.rsplit('|').next()?.trim())
    }

    /// Returns the device that the multiplexer has given the pin to, and the name of the function.
    fn multiplexer_owner(&self) -> Option<(String, String)> {
        let heading = self.listing.lines().next()?.strip_suffix(':')?;
        let label = heading
            .trim_end_matches(", can sleep")
            .rsplit(", ")
            .next()?;

        entries(format!("{DEBUGFS}/pinctrl"))
            .iter()
            .find_map(|multiplexer| {
                // A line here is like "pin 14 (gpio14) 14:pinctrl-bcm2711 ...".
                let pins = read_value(multiplexer.join("pins"));
                let gpio = format!(") {}:{label} ", self.offset);
                let (pin, _) = pins.lines().find_map(|line| line.split_once(&gpio))?;

                // And here like "pin 14 (gpio14): fe201000.serial ... function alt0 group gpio14".
                // A multiplexer that enforces its choice puts the word "device" before the owner.
                let owners = read_value(multiplexer.join("pinmux-pins"));
                let start = format!("{pin}): ");
                let line = owners.lines().find_map(|line| line.strip_prefix(&start))?;
                let (owner, function) = line.split_once(" function ")?;
                let first_word = |text: &str| text.split(' ').next().map(String::from);
                first_word(owner.trim_start_matches("device ")).zip(first_word(function))
            })
    }
}

/// Fails if the multiplexer has given one of the panel's pins to another function.
///
/// Some multiplexers then refuse the driver. Others let both have the pin, and the last one wins.
pub fn check_multiplexer(panel: &Node) -> Result<(), Fault> {
    for node in [panel.clone()].into_iter().chain(shared_bus(panel)) {
        let own = device_of(&node).map(|device| file_name(&device));
        for property in PINS {
            let owner = Line::of(&node, property).and_then(|line| line.multiplexer_owner());
            let Some((device, function)) = owner else {
                continue;
            };
            if own.as_ref() != Some(&device) && !function.starts_with("gpio") {
                return fault(
                    format!("The pin multiplexer has given the pin of {property} to {device}, for its function {function}."),
                    "Disable that device, or use another pin; see \"Pin multiplexing\" in wiring.md.",
                );
            }
        }
    }
    Ok(())
}

/// Says what to do about a pin that `rivals` name too.
fn advice_on_rivals(node: &Node, property: &str, rivals: &[Holder]) -> String {
    let names: Vec<String> = rivals.iter().map(Holder::to_string).collect();
    let is_ours =
        |node: &Node| node.has("clk-gpios") && is_panel(node) || node.is_compatible(SHARED_BUS);
    let can_share = |rival: &Holder| {
        let has_stb = |node: &Node| node.has("stb-gpios") || node.is_compatible(SHARED_BUS);
        let is_shareable = property == "clk-gpios"
            || property == "dio-gpios" && has_stb(node) && has_stb(&rival.node);
        is_ours(&rival.node) && rival.property == property && is_shareable
    };
    let remedy = match rivals.iter().all(can_share) {
        true => "To share it, make the panels children of one gn,led-bus node; see \"Several chips on the same lines\" in wiring.md.",
        false => "Disable that, or use another pin.",
    };
    format!("The pin is also named by {}. {remedy}", names.join(" and "))
}

/// Says what to do if `error`, from the driver's probe, is about a pin that something else has.
pub fn advice(node: &Node, error: &str) -> Option<String> {
    let is_taken = error.contains("is busy") || error.contains("in use by another function");
    let property = PINS
        .into_iter()
        .find(|pin| is_taken && error.contains(pin))?;

    let mut rivals = holders::rivals(node, property);
    rivals.retain(|holder| holder.node.is_active());
    if !rivals.is_empty() {
        return Some(advice_on_rivals(node, property, &rivals));
    }
    let line = Line::of(node, property);
    Some(match line.as_ref().and_then(Line::consumer) {
        Some(name) => format!("The pin is held by \"{name}\". Stop that, or use another pin."),
        None => format!("{DEBUGFS}/gpio lists who holds each pin. Stop that, or use another pin."),
    })
}
