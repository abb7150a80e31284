// SPDX-License-Identifier: GPL-2.0

//! `gn16xxctl doctor`: follows each panel from its node to its LEDs, and stops at the first fault.

use crate::{
    board::holders::{self, Holder},
    chips::Chip,
    files::{entries, file_name},
    panel::{is_panel, shared_bus, Panel, DRIVER, PINS, SHARED_BUS},
    tree::Node,
};
use anyhow::Result;
use nix::fcntl::OFlag;
use std::{
    fs::{self, File},
    io::{BufRead, BufReader},
    os::unix::fs::OpenOptionsExt,
    path::{Path, PathBuf},
    process::ExitCode,
};

const DEBUGFS: &str = "/sys/kernel/debug";

/// What is wrong, and what to do.
struct Fault(String, String);

fn fault<T>(what: impl Into<String>, remedy: impl Into<String>) -> Result<T, Fault> {
    Err(Fault(what.into(), remedy.into()))
}

impl From<anyhow::Error> for Fault {
    fn from(error: anyhow::Error) -> Self {
        Self(format!("{error:#}"), "Try again, as root.".into())
    }
}

/// Returns the reason that the driver gave for its last failure to probe a device.
fn probe_error(device: &str) -> Option<String> {
    let log = File::options()
        .read(true)
        .custom_flags(OFlag::O_NONBLOCK.bits())
        .open("/dev/kmsg");
    let prefix = format!(";gn16xx {device}: ");
    let lines = BufReader::new(log.ok()?).lines().map_while(Result::ok);
    let mut ours: Vec<String> = lines
        .filter_map(|line| Some(line.split_once(&prefix)?.1.into()))
        .collect();

    // The driver core's line comes last, after the driver's if it had one.
    let last = ours
        .pop()
        .filter(|line| line.contains("failed with error"))?;
    Some(
        ours.pop()
            .filter(|line| line.starts_with('/') || line.starts_with("cannot"))
            .unwrap_or(last),
    )
}

/// Returns the other properties in the tree that name the same pin.
fn rivals(node: &Node, property: &str) -> Vec<Holder> {
    let mut holders = holders::rivals(node, property);
    holders.retain(|holder| holder.node.is_active());
    holders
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

/// Returns the name under which a pin has been requested, from gpiolib's listing.
fn consumer(node: &Node, property: &str) -> Option<String> {
    let [phandle, pin, _flags] = node.cells(property)[..] else {
        return None;
    };
    let controller = node.with_phandle(phandle);
    let chip = entries("/sys/bus/gpio/devices")
        .into_iter()
        .find(|chip| Node::of_device(chip) == controller)?;

    let listing = fs::read_to_string(format!("{DEBUGFS}/gpio")).ok()?;
    let lines = listing
        .split_once(&format!("{}:", file_name(&chip)))?
        .1
        .lines()
        .skip(1);
    let line = lines
        .take_while(|line| line.starts_with(' '))
        .find(|line| line.starts_with(&format!(" gpio-{pin} ")))?;
    // Most controllers put the line's own name and a bar before it.
    let names = line.split_once('(')?.1.split_once(')')?.0;
    Some(names.rsplit('|').next()?.trim().into())
}

fn unbound<T>(node: &Node, device: &str) -> Result<T, Fault> {
    let deferred = fs::read_to_string(format!("{DEBUGFS}/devices_deferred")).unwrap_or_default();
    if let Some(reason) = deferred
        .lines()
        .find_map(|line| line.strip_prefix(device)?.strip_prefix('\t'))
    {
        return fault(
            format!("The probe is waiting for a GPIO controller or a regulator: {reason}"),
            "Enable that node, and load its driver.",
        );
    }
    let Some(error) = probe_error(device) else {
        return fault(
            "The driver is not bound, and the kernel's log does not say why.",
            format!("Check `compatible`; a clone needs its fallback. Then, as root: echo {device} > {DRIVER}/bind"),
        );
    };

    let busy = PINS
        .into_iter()
        .find(|pin| error.contains(pin) && error.contains("is busy"));
    let remedy = match busy.map(|pin| (pin, rivals(node, pin), consumer(node, pin))) {
        Some((pin, rivals, _)) if !rivals.is_empty() => advice_on_rivals(node, pin, &rivals),
        Some((_, _, Some(name))) => {
            format!("The pin is held by \"{name}\". Stop that, or use another pin.")
        }
        Some(_) => {
            format!("{DEBUGFS}/gpio lists who holds each pin. Stop that, or use another pin.")
        }
        None => "Mend that in the overlay.".into(),
    };
    fault(format!("The probe failed: {error}"), remedy)
}

fn dark(panel: &Panel) -> Result<(), Fault> {
    let file = |name| format!("/sys/class/leds/{}/{name}", panel.name);

    if stb_is_active_high(&panel.node) && panel.get("status")? != "ok" {
        return fault(
            "stb-gpios lacks GPIO_ACTIVE_LOW.",
            "Add that flag, unless the board inverts STB.",
        );
    }
    if panel.get("status")? == "no-answer" {
        return fault(
            "The chip does not answer.",
            "Check its supply and ground, the order of the pins, the pull-up on DIO and the voltage levels.",
        );
    }
    if panel.get("brightness")? == "0" {
        return fault(
            "The brightness is 0.",
            format!(
                "echo {} > {}",
                panel.get("max_brightness")?,
                file("brightness")
            ),
        );
    }
    let no_raw = panel.get("raw")?.chars().all(|c| c == '0' || c == ' ');
    match panel.has_digits() {
        true if no_raw && panel.get("message")?.trim().is_empty() => fault(
            "The panel has no text.",
            format!("echo 12:34 > {}", file("message")),
        ),
        false if no_raw && !panel.has_icons() => {
            fault("The node has no digits and no icons.", "gn16xxctl map")
        }
        _ => Ok(()),
    }
}

fn stb_is_active_high(node: &Node) -> bool {
    matches!(node.cells("stb-gpios")[..], [_, _, .., flags] if flags & 1 == 0)
}

fn device_of(node: &Node) -> Option<PathBuf> {
    let mut devices = entries("/sys/bus/platform/devices").into_iter();
    devices.find(|device| Node::of_device(device).as_ref() == Some(node))
}

/// Says why a panel's node has no device.
fn deviceless<T>(node: &Node) -> Result<T, Fault> {
    let bus = shared_bus(node).and_then(|bus| Some((device_of(&bus)?, bus)));
    match bus {
        Some((device, bus)) => unbound(&bus, &file_name(&device)),
        None => fault(
            "The node has not become a platform device.",
            "Put it at the root of the tree, not under an SPI or I2C bus. If it was written for \
             tm16xx, run: gn16xxctl import /proc/device-tree",
        ),
    }
}

fn examine(node: &Node) -> Result<Panel, Fault> {
    if Chip::of(node).is_none() {
        return fault(
            "gn16xx does not drive this chip.",
            "Check `compatible` against the table in chips.md.",
        );
    }
    if !node.is_enabled() {
        return fault("The node is disabled.", "Give it status = \"okay\".");
    }
    if let Some(bus) = shared_bus(node).filter(|bus| !bus.is_enabled()) {
        return fault(format!("{bus} is disabled."), "Give it status = \"okay\".");
    }
    if !Path::new(DRIVER).exists() {
        return fault(
            "The module is not loaded.",
            "modprobe gn16xx; if that fails, build it for this kernel.",
        );
    }
    let Some(device) = &device_of(node) else {
        return deviceless(node);
    };
    match Panel::of_device(device) {
        Some(panel) => dark(&panel).map(|()| panel),
        None => unbound(node, &file_name(device)),
    }
}

pub fn run() -> Result<ExitCode> {
    let mut nodes = Node::running().subtree();
    // A node on a disabled SPI or I2C bus is one that an imported overlay has replaced.
    let is_replaced = |node: &Node| {
        shared_bus(node).is_none() && node.parent().is_some_and(|bus| !bus.is_enabled())
    };
    nodes.retain(|node| is_panel(node) && !is_replaced(node));

    let mut healthy = !nodes.is_empty();
    if !healthy {
        println!("The devicetree has no node for a panel.");
        println!("  To do: Apply an overlay in the bootloader. Check that the board's tree was built with dtc -@.");
    }
    for node in &nodes {
        match examine(node) {
            // Without a pull-up on DIO, a chip that is never selected can seem to answer.
            Ok(_) if stb_is_active_high(node) => {
                println!("{node}: If it is dark, that is because stb-gpios lacks GPIO_ACTIVE_LOW.");
            }
            Ok(panel) => println!(
                "{node}: Nothing is wrong with /sys/class/leds/{} that the driver can see.",
                panel.name
            ),
            Err(Fault(what, remedy)) => {
                println!("{node}: {what}\n  To do: {remedy}");
                healthy = false;
            }
        }
    }
    Ok(ExitCode::from(u8::from(!healthy)))
}
