// SPDX-License-Identifier: GPL-2.0

//! A bound panel, and its files in sysfs.

mod digits;
mod lock;
mod screen;

pub use digits::Digit;
pub use lock::{Claim, Right};
pub use screen::Screen;

use crate::text::MAX_LEN;
use anyhow::{bail, Context, Result};
use panel_dt::{
    files::{entries, file_name},
    tree::Node,
};
use std::{
    fs::{self, File},
    os::unix::fs::{FileExt, MetadataExt},
    path::{Path, PathBuf},
};

pub const DRIVER: &str = "/sys/bus/platform/drivers/gn16xx";

/// What the commands need to know of a panel's node, its digits and its icons. Each property is a file,
/// and a script may run `show` many times a second, so no other is read.
const PROPERTIES: [&str; 6] = [
    "colon-segments",
    "dot-segments",
    "function",
    "reg",
    "rotation",
    "status",
];

#[derive(Clone)]
pub struct Panel {
    pub name: String,
    /// Its node, with only [`PROPERTIES`] and without the rest of the devicetree.
    node: Node,
    device: PathBuf,
    led: PathBuf,
    /// The inode of `led`. It is another one after the driver has been bound again.
    inode: u64,
}

/// Returns the directory of a platform device's panel, if the driver is bound to it.
fn own_led(device: &Path) -> Option<PathBuf> {
    entries(device.join("leds"))
        .into_iter()
        .find(|led| led.join("raw").exists())
}

impl Panel {
    /// Returns the panel of a platform device, if the driver is bound to it.
    pub fn of_device(device: &Path) -> Option<Self> {
        Self::read(device, own_led(device)?)
    }

    fn read(device: &Path, led: PathBuf) -> Option<Self> {
        let this = Self {
            name: file_name(&led),
            node: Node::of_device_alone(device, &PROPERTIES).ok()?,
            device: device.into(),
            inode: led.metadata().ok()?.ino(),
            led,
        };
        // The driver adds the icons one by one, after the panel itself.
        (this.icons().len() >= this.described("leds").len()).then_some(this)
    }

    /// Reads the whole devicetree, so that the node's references can be followed.
    pub fn node_in_whole_tree(&self) -> Result<Node> {
        Node::of_device(&self.device).with_context(|| format!("{} has gone", self.name))
    }

    /// Returns the enabled children of the node `digits` or `leds`.
    fn described(&self, list: &str) -> Vec<Node> {
        let mut nodes = self.node.at(list).children();
        nodes.retain(Node::is_active);
        nodes
    }

    /// Returns the panel of that name, or the only one.
    pub fn find(name: Option<String>) -> Result<Self> {
        const NONE: &str = "there is no panel; `gn16xxctl doctor` says why";
        let with_led = |device: PathBuf| Some((own_led(&device)?, device));
        let all: Vec<(PathBuf, PathBuf)> =
            entries(DRIVER).into_iter().filter_map(with_led).collect();
        let names: Vec<String> = all.iter().map(|(led, _)| file_name(led)).collect();
        let names = names.join(", ");
        let (led, device) = match (name, &all[..]) {
            (_, []) => bail!(NONE),
            (None, [only]) => only,
            (None, _) => bail!("choose a panel with --panel: {names}"),
            (Some(name), _) => {
                let found = all.iter().find(|(led, _)| file_name(led) == name);
                found.with_context(|| format!("there is no panel {name}, only {names}"))?
            }
        };
        Self::read(device, led.clone()).context(NONE)
    }

    /// Whether the driver has stayed bound since this panel was found.
    pub fn is_present(&self) -> bool {
        self.led.metadata().is_ok_and(|led| led.ino() == self.inode)
    }

    /// Returns a number that changes whenever the driver is bound again.
    pub fn binding(&self) -> u64 {
        self.inode
    }

    /// Returns the directory of the panel's own LED device.
    pub fn directory(&self) -> &Path {
        &self.led
    }

    pub fn path(&self, file: &str) -> PathBuf {
        self.led.join(file)
    }

    pub fn has_digits(&self) -> bool {
        self.path("message").exists()
    }

    pub fn has_icons(&self) -> bool {
        !self.icons().is_empty()
    }

    /// Returns the directories of the icons.
    pub fn icons(&self) -> Vec<PathBuf> {
        let mut leds = entries(self.device.join("leds"));
        leds.retain(|led| *led != self.led);
        leds
    }

    /// Reads a file, without its newline.
    pub fn get(&self, name: &str) -> Result<String> {
        let text = fs::read_to_string(self.path(name));
        let text = text.with_context(|| format!("reading {}/{name}", self.name))?;
        Ok(text.trim_end_matches('\n').into())
    }

    pub fn set(&self, name: &str, value: &str) -> Result<()> {
        self.write_to(&self.open(name)?, name, value)
    }

    /// Opens a file for reading and writing.
    pub fn open(&self, name: &str) -> Result<File> {
        let file = File::options().read(true).write(true).open(self.path(name));
        file.with_context(|| format!("writing {}/{name}", self.name))
    }

    /// Reads the open file `name` anew, without its newline. A text need not be UTF-8.
    pub fn read_from(&self, file: &File, name: &str) -> Result<Vec<u8>> {
        let mut bytes = vec![0; MAX_LEN + 1];
        let len = file.read_at(&mut bytes, 0);
        let len = len.with_context(|| format!("reading {}/{name}", self.name))?;
        bytes.truncate(len.saturating_sub(1));
        Ok(bytes)
    }

    pub fn write_to(&self, file: &File, name: &str, value: &str) -> Result<()> {
        file.write_all_at(format!("{value}\n").as_bytes(), 0)
            .with_context(|| format!("writing {}/{name}", self.name))
    }

    /// Returns the device node of the keys, if the panel has a keymap.
    pub fn event_device(&self) -> Option<PathBuf> {
        let input = entries(self.device.join("input")).pop()?;
        let event = entries(input)
            .iter()
            .map(|path| file_name(path))
            .find(|name| name.starts_with("event"))?;
        Some(Path::new("/dev/input").join(event))
    }
}
