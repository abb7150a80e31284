// SPDX-License-Identifier: GPL-2.0

//! The panels that the board was booted with.

use emulator::{
    panel::Panel,
    read,
    setup::Setup,
    sleep_ms,
    socket::{Socket, PINS},
    wiring::{cells, Led},
};
use std::{
    fs,
    path::{Path, PathBuf},
};

/// What to type for each key of a keymap.
pub const LETTERS: &str = "1234567890abcdefghijklmnopqrstuv";

const TREE: &str = "/sys/firmware/devicetree/base";

/// A row and a column.
pub type Key = (u32, u32);

pub struct Icon {
    pub led: Led,
    pub directory: PathBuf,
    /// Its name in sysfs, without that of the panel.
    pub name: String,
    /// The value of its `color` property.
    pub color: Option<u32>,
}

pub struct Exhibit {
    pub panel: Panel,
    pub icons: Vec<Icon>,
    pub keys: Vec<(Key, u16)>,
}

/// Returns each panel's node, its socket and the emulator's numbers for its pins.
///
/// A board from `demo-board` lists them. Any other has at most the node of a ready overlay.
fn seats() -> Vec<(PathBuf, Socket, [u32; 3])> {
    let emulator = Path::new(TREE).join("socket18");
    let Ok(paths) = fs::read_to_string(emulator.join("demo,panels")) else {
        let nodes = ["display", "gn16xx-display"].map(|name| Path::new(TREE).join(name));
        let node = nodes.into_iter().find(|node| node.exists());
        return Vec::from_iter(node.map(|node| (node, Socket(0), PINS)));
    };
    let pins = cells(&emulator, "demo,pins");
    let seats = (0..).zip(paths.split_terminator('\0').zip(pins.chunks(3)));
    let seat = |(n, (path, pins)): (u32, (&str, &[u32]))| {
        let node = format!("{TREE}{path}").into();
        (node, Socket::on_bus(n), pins.try_into().unwrap())
    };
    seats.map(seat).collect()
}

/// Puts the chips that the devicetree describes on the pins that it names.
pub fn plug() {
    for (node, socket, pins) in seats() {
        socket.wire_to(Panel::described_by(&node).chip.name(), pins);
    }
}

fn entries(directory: impl AsRef<Path>) -> impl Iterator<Item = PathBuf> {
    let entries = fs::read_dir(directory).into_iter().flatten();
    entries.map(|entry| entry.unwrap().path())
}

fn name(path: &Path) -> String {
    path.file_name().unwrap().to_string_lossy().into()
}

impl Icon {
    fn of(directory: PathBuf, label: &str) -> Self {
        let (facts, full) = (read(directory.join("uevent")), name(&directory));
        let path = facts
            .lines()
            .find_map(|line| line.strip_prefix("OF_FULLNAME=/"));
        let node = Path::new(TREE).join(path.unwrap());
        let (reg, own) = (cells(&node, "reg"), full.trim_start_matches(label));
        Self {
            led: (reg[0], reg[1]),
            name: own.trim_start_matches(':').into(),
            color: cells(&node, "color").pop(),
            directory,
        }
    }
}

impl Exhibit {
    /// Returns `None` if the driver is not bound to the node.
    fn of(node: &Path, socket: Socket) -> Option<Self> {
        let is_own = |device: &PathBuf| {
            device
                .join("of_node")
                .canonicalize()
                .is_ok_and(|n| n == node)
        };
        let device = entries("/sys/bus/platform/devices").find(is_own)?;
        let (own, icons): (Vec<_>, Vec<_>) =
            entries(device.join("leds")).partition(|led| led.join("raw").exists());

        let mut panel = Panel::described_by(node);
        (panel.socket, panel.name, panel.label) = (socket, name(&device), name(own.first()?));
        let mut icons: Vec<Icon> = icons
            .into_iter()
            .map(|led| Icon::of(led, &panel.label))
            .collect();
        icons.sort_by_key(|icon| icon.led);

        // A node with an empty `digits` is meant for `gn16xxctl map`, which needs something to find.
        if panel.wiring.digits.is_empty() && icons.is_empty() {
            panel.wiring = Setup::new(panel.chip).panel().wiring.clone();
        }
        if cells(node, "rotation") == [180] {
            panel.wiring = panel.wiring.upside_down();
        }
        let keys = panel.mapped_keys();
        Some(Self { panel, icons, keys })
    }

    /// Returns `None` if the driver has refused any of the panels.
    pub fn all() -> Option<Vec<Self>> {
        let exhibit = |(node, socket, _): (PathBuf, Socket, [u32; 3])| Self::of(&node, socket);
        seats().into_iter().map(exhibit).collect()
    }

    /// Whether the chip does what the driver tells it.
    pub fn obeys(&self) -> bool {
        let (panel, brightness) = (&self.panel, self.panel.get("brightness"));
        if brightness == "0" {
            panel.set("brightness", "1");
        }
        let is_on = (0..100).any(|_| {
            sleep_ms(50);
            panel.socket.state().number("duty") > 0
        });
        if brightness == "0" {
            panel.set("brightness", "0");
        }
        is_on
    }

    /// Returns the key that is shown with `letter`.
    pub fn key(&self, letter: char) -> Option<Key> {
        Some(self.keys.get(LETTERS.find(letter)?)?.0)
    }
}
