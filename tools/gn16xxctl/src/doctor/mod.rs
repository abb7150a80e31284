// SPDX-License-Identifier: GPL-2.0

//! `gn16xxctl doctor`: follows each panel from its overlay to its LEDs, and stops at the first fault.

mod bootloader;
mod kernel_log;
mod module;
mod pins;
mod properties;

use crate::panel::{Panel, DRIVER};
use anyhow::Result;
use kernel_log::HostFault;
use panel_dt::{
    binding::{is_panel, shared_bus, Kind, SHARED_BUS},
    chips::Chip,
    files::{entries, file_name},
    tree::Node,
};
use std::{
    fmt::{self, Write},
    fs,
    path::PathBuf,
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

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}\n  To do: {}", self.0, self.1)
    }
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
    let Some(error) = kernel_log::probe_error(device) else {
        return fault(
            "The driver is not bound, and the kernel's log does not say why.",
            format!("Check `compatible`; a clone needs its fallback. Then, as root: echo {device} > {DRIVER}/bind"),
        );
    };

    let remedy = pins::advice(node, &error).unwrap_or("Correct that in the overlay.".into());
    fault(format!("The probe failed: {error}"), remedy)
}

/// Says why a panel's `status` is `no-answer`.
fn silent<T>(node: &Node, device: &str) -> Result<T, Fault> {
    match kernel_log::host_fault(device) {
        Some(HostFault::Neighbour(name)) => {
            let other = shared_bus(node).unwrap_or(node.clone()).at(name);
            let device = device_of(&other).map(|device| file_name(&device));
            fault(
                format!("The bus is held up, because a GPIO fails for {other}."),
                format!("See to that GPIO controller, or free the bus: echo {} > {DRIVER}/unbind", device.unwrap_or_default()),
            )
        }
        Some(HostFault::OwnPinsOrSupply) => fault(
            "A GPIO controller or the supply of this panel reports errors.",
            "Check that device, and not the chip. The kernel's log has the error.",
        ),
        None => fault(
            "The chip does not answer.",
            "Check its supply and ground, the order of the pins, the pull-up on DIO and the voltage levels.",
        ),
    }
}

fn dark(panel: &Panel, node: &Node, device: &str) -> Result<(), Fault> {
    let file = |name| format!("/sys/class/leds/{}/{name}", panel.name);

    if stb_is_active_high(node) && panel.get("status")? != "ok" {
        return fault(
            "stb-gpios lacks GPIO_ACTIVE_LOW.",
            "Add that flag, unless the board inverts STB.",
        );
    }
    if panel.get("status")? == "no-answer" {
        return silent(node, device);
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
            "Put it at the root of the devicetree, not under an SPI or I2C bus. If it was written for \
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
    module::check()?;
    pins::check_multiplexer(node)?;
    let Some(device) = &device_of(node) else {
        return deviceless(node);
    };
    match Panel::of_device(device) {
        Some(panel) => dark(&panel, node, &file_name(device)).map(|()| panel),
        None => unbound(node, &file_name(device)),
    }
}

/// Returns the faults of the system as a whole.
fn general_faults(panels: &[Node]) -> Vec<Fault> {
    let mut faults = bootloader::unapplied(panels);
    if panels.is_empty() && faults.is_empty() {
        faults.push(Fault(
            "The devicetree has no node for a panel, so no overlay for one was applied.".into(),
            "Add one with `gn16xxctl apply`, and reboot.".into(),
        ));
    }
    if panels.is_empty() {
        // Nothing loads the module before there is a panel, but it has to exist.
        faults.extend(module::check_built().err());
    }
    faults
}

pub fn run() -> Result<ExitCode> {
    let all = Node::running().subtree();
    // A node on a disabled SPI or I2C bus is one that an imported overlay has replaced.
    let is_replaced = |node: &Node| {
        shared_bus(node).is_none() && node.parent().is_some_and(|bus| !bus.is_enabled())
    };
    let mut panels = all.clone();
    panels.retain(|node| is_panel(node) && !is_replaced(node));

    let (mut out, faults) = (String::new(), general_faults(&panels));
    let mut is_healthy = faults.is_empty();
    for fault in faults {
        writeln!(out, "{fault}")?;
    }

    for node in all.iter().filter(|node| node.is_compatible(SHARED_BUS)) {
        for (place, fault) in properties::unknown(node, Kind::Bus) {
            writeln!(out, "{place}: {fault}")?;
            is_healthy = false;
        }
    }
    for node in &panels {
        // A node that was written for another driver has that driver's properties.
        let is_ours = Chip::of(node).is_some() && device_of(node).is_some();
        let mut faults = match is_ours {
            true => properties::unknown(node, Kind::Panel),
            false => Vec::new(),
        };
        match examine(node) {
            Err(fault) => faults.push((node.clone(), fault)),
            // Without a pull-up on DIO, a chip that is never selected can seem to answer.
            Ok(_) if stb_is_active_high(node) => writeln!(
                out,
                "{node}: If it is dark, that is because stb-gpios lacks GPIO_ACTIVE_LOW."
            )?,
            Ok(Panel { name, .. }) if faults.is_empty() => writeln!(
                out,
                "{node}: Nothing is wrong with /sys/class/leds/{name} that the driver can see."
            )?,
            Ok(_) => {}
        }
        for (place, fault) in faults {
            writeln!(out, "{place}: {fault}")?;
            is_healthy = false;
        }
    }
    // The exit status has the verdict, even if nobody reads the reasons.
    match crate::print(out) {
        Err(error) if !crate::is_closed_pipe(&error) => Err(error),
        _ => Ok(ExitCode::from(u8::from(!is_healthy))),
    }
}
