// SPDX-License-Identifier: GPL-2.0

//! A panel under test: a chip in a socket, and the driver's files.

use crate::{
    chips::Chip,
    eventually,
    keys::Keys,
    log,
    overlay::Overlay,
    read,
    setup::FIRST_CODE,
    socket::{Socket, State},
    try_write,
    wiring::{cells, string, Wiring},
    write,
};
use std::{
    fs,
    path::{Path, PathBuf},
    thread,
};

pub const DRIVER: &str = "/sys/bus/platform/drivers/gn16xx";

/// The chip's duty at each brightness, in sixteenths.
pub const DUTIES: [u64; 9] = [0, 1, 2, 4, 10, 11, 12, 13, 14];

/// Dropping a panel removes its node, and asserts that there was no violation and no warning.
pub struct Panel {
    pub chip: Chip,
    pub socket: Socket,
    /// The names of the platform device and of the LED.
    pub name: String,
    pub label: String,
    pub wiring: Wiring,
    pub overlay: Option<Overlay>,
}

impl Panel {
    /// Returns the panel of a node in `/proc/device-tree`, as if it were on the first socket and had
    /// the usual label.
    pub fn described_by(node: &Path) -> Self {
        Self {
            chip: Chip::named(string(node, "compatible").split_once(',').unwrap().1),
            socket: Socket(0),
            name: node.file_name().unwrap().to_string_lossy().into(),
            label: "display".into(),
            wiring: Wiring::of_node(node),
            overlay: None,
        }
    }

    /// Applies one of the ready overlays, with `chip` in the socket.
    pub fn ready_made(name: &str, chip: &str) -> Self {
        let dtbo = fs::read(format!("/overlays/{name}.dtbo")).unwrap();
        Self::from_dtbo(&dtbo, "display", chip)
    }

    /// The same for the source of an overlay that adds the node `name`.
    pub fn from_source(source: &str, name: &str, chip: &str) -> Self {
        Self::from_dtbo(&Overlay::compile_source(source), name, chip)
    }

    fn from_dtbo(dtbo: &[u8], name: &str, chip: &str) -> Self {
        Socket(0).wire(chip);
        let overlay = Overlay::apply(dtbo);
        let mut panel = Self::described_by(&Path::new("/proc/device-tree").join(name));
        panel.overlay = Some(overlay);
        panel
    }

    /// Returns the keys that the node maps, in its order.
    pub fn mapped_keys(&self) -> Vec<((u32, u32), u16)> {
        let entries = cells(&self.device().join("of_node"), "linux,keymap");
        entries
            .iter()
            .map(|&e| ((e >> 24, e >> 16 & 0xff), e as u16))
            .collect()
    }

    pub fn is_bound(&self) -> bool {
        Path::new(DRIVER).join(&self.name).exists()
    }

    /// The same, asserting that the probe has logged these warnings.
    #[track_caller]
    pub fn is_bound_after(&self, warnings: &[&str]) -> bool {
        log::expect(warnings);
        self.is_bound()
    }

    pub fn unbind(&self) {
        write(format!("{DRIVER}/unbind"), &self.name);
    }

    pub fn rebind(&self) {
        write(format!("{DRIVER}/bind"), &self.name);
    }

    /// Returns the path of one of the panel's files, or with `lan/brightness` of an icon's.
    pub fn path(&self, file: &str) -> PathBuf {
        let separator = if file.contains('/') { "::" } else { "/" };
        format!("/sys/class/leds/{}{separator}{file}", self.label).into()
    }

    #[track_caller]
    pub fn get(&self, file: &str) -> String {
        read(self.path(file))
    }

    /// Does what `echo` would.
    #[track_caller]
    pub fn set(&self, file: &str, value: &str) {
        write(self.path(file), format!("{value}\n"));
    }

    pub fn try_set(&self, file: &str, bytes: impl AsRef<[u8]>) -> Result<usize, nix::Error> {
        try_write(self.path(file), bytes)
    }

    /// Returns what a person would read on the panel.
    pub fn text(&self) -> String {
        self.wiring.read(&self.socket.state().lit())
    }

    #[track_caller]
    pub fn shows(&self, text: &str) {
        eventually(text, || self.text());
    }

    /// Waits until the text and the icon of `Setup::bind_busy` have both changed. The two can stay in
    /// step, so not every pair of their states comes up.
    #[track_caller]
    pub fn scrolls_and_blinks(&self) {
        for (digits, is_lit) in [("6712", false), ("3456", true)] {
            eventually(true, || self.text().starts_with(digits));
            eventually(is_lit, || self.text().ends_with("+lan"));
        }
    }

    /// Writes `message`, and waits until the panel shows `text`.
    #[track_caller]
    pub fn displays(&self, message: &str, text: &str) {
        self.set("message", message);
        self.shows(text);
    }

    #[track_caller]
    pub fn has_duty(&self, sixteenths: u64) {
        eventually(sixteenths, || self.socket.state().number("duty"));
    }

    /// Returns what the chip sees because of `f`. Violations from before are not lost by that.
    #[track_caller]
    pub fn record(&self, f: impl FnOnce()) -> State {
        self.forgive(&[]);
        f();
        self.socket.settle()
    }

    /// Clears the record, which may hold violations of these kinds and no others.
    #[track_caller]
    pub fn forgive(&self, kinds: &[&str]) {
        let state = self.socket.settle();
        let violations = state.violations();
        assert!(
            violations.iter().all(|b| kinds.contains(b)),
            "{}: {violations:?}",
            self.chip.name()
        );
        self.socket.tell("clear");
    }

    /// Returns the platform device's directory in sysfs.
    pub fn device(&self) -> PathBuf {
        Path::new("/sys/bus/platform/devices").join(&self.name)
    }

    /// Returns the input device's.
    pub fn input(&self) -> PathBuf {
        entry(self.device().join("input"), "input")
    }

    pub fn event_device(&self) -> PathBuf {
        Path::new("/dev/input").join(entry(self.input(), "event").file_name().unwrap())
    }

    pub fn open_keys(&self) -> Keys {
        Keys::open(&self.event_device())
    }

    /// Presses and releases the first key that the node maps, and asserts that evdev reports both.
    #[track_caller]
    pub fn reports_a_key(&self) {
        let (key, code) = self.mapped_keys()[0];
        let scan = format!("scan {}", self.chip.scan_code(key));
        let mut keys = self.open_keys();
        self.press(key);
        keys.expect(&[&scan, &format!("down {code}")]);
        self.release(key);
        keys.expect(&[&scan, &format!("up {code}")]);
    }

    pub fn press(&self, key: (u32, u32)) {
        self.socket.set_key(&self.chip, key, true);
    }

    pub fn release(&self, key: (u32, u32)) {
        self.socket.set_key(&self.chip, key, false);
    }

    /// Presses and releases a key of [`crate::setup::Setup::all_keys`], and expects its events.
    #[track_caller]
    pub fn reports(&self, keys: &mut Keys, key: (u32, u32)) {
        let scan = self.chip.scan_code(key);
        for (down, verb) in [(true, "down"), (false, "up")] {
            self.socket.set_key(&self.chip, key, down);
            keys.expect(&[
                &format!("scan {scan}"),
                &format!("{verb} {}", FIRST_CODE + scan),
            ]);
        }
    }
}

/// Asserts that no pin is requested, and that no device of a panel is registered.
#[track_caller]
pub fn assert_nothing_is_claimed() {
    let pins = read("/sys/kernel/debug/gpio");
    assert!(!pins.contains('|'), "{pins}");
    let mut devices = Vec::new();
    for directory in ["/sys/class/leds", "/sys/class/input"] {
        devices.extend(names_in(directory));
    }
    // The line display core's device has no class or bus. It is a child of the panel's.
    for parent in names_in("/sys/bus/platform/devices") {
        let children = names_in(Path::new("/sys/bus/platform/devices").join(parent));
        devices.extend(children.filter(|name| name.starts_with("linedisp")));
    }
    assert_eq!(devices, [""; 0]);
}

fn names_in(directory: impl AsRef<Path>) -> impl Iterator<Item = String> {
    let entries = fs::read_dir(directory).unwrap();
    entries.map(|entry| entry.unwrap().file_name().into_string().unwrap())
}

fn entry(directory: impl AsRef<Path>, prefix: &str) -> PathBuf {
    let mut entries = fs::read_dir(directory).unwrap().map(Result::unwrap);
    entries
        .find(|e| e.file_name().to_string_lossy().starts_with(prefix))
        .unwrap()
        .path()
}

impl Drop for Panel {
    fn drop(&mut self) {
        let Some(overlay) = self.overlay.take() else {
            return;
        };
        drop(overlay);
        let state = self.socket.state();
        self.socket.wire("none");

        if thread::panicking() {
            println!(
                "{}: {:.1500}\n{:#?}",
                self.chip.name(),
                format!("{:?}", state.violations()),
                log::take()
            );
        } else {
            log::expect(&[]);
            assert_eq!(state.violations(), [""; 0], "{}", self.chip.name());
        }
    }
}
