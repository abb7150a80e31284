// SPDX-License-Identifier: GPL-2.0

//! What the icons with a well-known name stand for, read from sysfs.

use panel_dt::files::{entries, file_name, read_value};
use std::path::PathBuf;

/// The `type` of a network interface that has Ethernet frames, whether on a cable or by radio.
const ETHERNET: &str = "1";

/// The `bInterfaceClass` of a USB disk.
const MASS_STORAGE: &str = "08";

/// How an icon can follow the board.
pub struct State {
    /// Whether the icon should be lit now.
    pub is_on: bool,
    /// The kernel's trigger that would keep it so, and the values for the trigger's files.
    pub trigger: Option<(&'static str, Vec<(String, String)>)>,
}

/// Returns `None` if the name is not a well-known one.
pub fn of_icon(name: &str) -> Option<State> {
    let with_trigger = |is_on, trigger| State {
        is_on,
        trigger: Some((trigger, Vec::new())),
    };
    let without_trigger = |is_on| State {
        is_on,
        trigger: None,
    };
    Some(match name {
        "lan" | "eth" => network(false),
        "wlan" | "wifi" | "wlan-high" | "wlan-low" | "wlan-hi" | "wlan-lo" => network(true),
        "usb" => usb_disks(),
        // The trigger of a card's slot shows only its activity.
        "sd" | "card" => without_trigger(has_sd_card()),
        "hdmi" | "hd" => without_trigger(has_hdmi_display()),
        "bluetooth" | "bt" => with_trigger(is_bluetooth_on(), "bluetooth-power"),
        "power" => with_trigger(true, "default-on"),
        _ => return None,
    })
}

/// Follows the first interface that has a link, or else the first.
fn network(is_wireless: bool) -> State {
    // Bridges, tunnels and the interfaces of containers have no device.
    let is_wanted = |interface: &PathBuf| {
        let has_radio = read_value(interface.join("uevent"))
            .lines()
            .any(|line| line == "DEVTYPE=wlan");
        (has_radio || interface.join("device").exists())
            && read_value(interface.join("type")) == ETHERNET
            && has_radio == is_wireless
    };
    let interfaces: Vec<PathBuf> = entries("/sys/class/net")
        .into_iter()
        .filter(is_wanted)
        .collect();
    let linked = interfaces
        .iter()
        .find(|interface| read_value(interface.join("carrier")) == "1");
    let files = |interface: &PathBuf| {
        vec![
            ("device_name".into(), file_name(interface)),
            ("link".into(), "1".into()),
        ]
    };
    State {
        is_on: linked.is_some(),
        trigger: linked
            .or(interfaces.first())
            .map(|interface| ("netdev", files(interface))),
    }
}

/// Follows the ports that have a disk. A hub, a remote control's receiver or a radio is always there.
fn usb_disks() -> State {
    let port_of_disk = |interface: &PathBuf| {
        let port = interface.join("../port").read_link().ok()?;
        let is_disk = read_value(interface.join("bInterfaceClass")) == MASS_STORAGE;
        is_disk.then(|| (format!("ports/{}", file_name(&port)), "1".into()))
    };
    let ports: Vec<(String, String)> = entries("/sys/bus/usb/devices")
        .iter()
        .filter_map(port_of_disk)
        .collect();
    let is_on = !ports.is_empty();
    State {
        is_on,
        trigger: is_on.then_some(("usbport", ports)),
    }
}

/// eMMC chips and SDIO radios are on the same bus.
fn has_sd_card() -> bool {
    entries("/sys/bus/mmc/devices")
        .iter()
        .any(|card| read_value(card.join("type")) == "SD")
}

fn has_hdmi_display() -> bool {
    entries("/sys/class/drm").iter().any(|connector| {
        file_name(connector).contains("-HDMI-")
            && read_value(connector.join("status")) == "connected"
    })
}

fn is_bluetooth_on() -> bool {
    // A radio's `rfkill` switch has the state 1 unless it is blocked.
    let is_blocked = |entry: &PathBuf| {
        file_name(entry).starts_with("rfkill") && read_value(entry.join("state")) != "1"
    };
    // The entries with a colon are connections.
    let is_adapter = |entry: &&PathBuf| !file_name(entry).contains(':');
    entries("/sys/class/bluetooth")
        .iter()
        .filter(is_adapter)
        .any(|adapter| !entries(adapter).iter().any(is_blocked))
}
