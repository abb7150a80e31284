// SPDX-License-Identifier: GPL-2.0

//! Describing a panel as a devicetree node, and bringing it to life.

use crate::{
    chips::Chip,
    eventually,
    keys::Keys,
    overlay::Overlay,
    panel::{assert_nothing_is_claimed, Panel},
    socket::{Socket, PINS},
    wiring::Wiring,
};

pub const OPEN_DRAIN: u32 = 6;

/// The code that [`Setup::all_keys`] gives to scan code 0. The others follow on.
pub const FIRST_CODE: u32 = 100;

/// The description of a panel.
#[derive(Clone)]
pub struct Setup {
    pub chip: Chip,
    pub socket: Socket,
    pub name: String,
    /// The pins of CLK, DIO and STB.
    pub pins: [u32; 3],
    /// Their flags. `None` leaves the property out.
    pub flags: [Option<u32>; 3],
    wiring: Wiring,
    properties: String,
    children: String,
    siblings: String,
    commands: Vec<String>,
}

impl Setup {
    /// The smallest node for `chip`.
    pub fn bare(chip: Chip) -> Self {
        Self {
            chip,
            socket: Socket(0),
            name: "display".into(),
            pins: PINS,
            flags: [Some(0), Some(0), chip.has_stb.then_some(1)],
            wiring: Wiring::standard(),
            properties: String::new(),
            children: String::new(),
            siblings: String::new(),
            commands: Vec::new(),
        }
    }

    /// Four digits with their dots, which start blank instead of with the scrolling boot message.
    pub fn new(chip: Chip) -> Self {
        let this = Self::bare(chip).with("gn,boot-message = \"\";");

        // A chip that lacks some of SEG1 to SEG8 gets the pins that it has.
        let segs = chip.modes[0].1;
        if segs.get(7) == Some(&8) {
            return this;
        }
        let mut wiring = Wiring::shaped(if chip.has_dots() { "...." } else { "----" });
        for led in wiring.leds_mut() {
            led.1 = segs[led.1 as usize] - 1;
        }
        this.wired(wiring)
    }

    /// Moves the panel to another socket, and names it after that.
    pub fn at(mut self, socket: u32) -> Self {
        (self.socket, self.name) = (Socket(socket), format!("display{socket}"));
        self
    }

    pub fn with(mut self, properties: &str) -> Self {
        self.properties += properties;
        self
    }

    pub fn children(mut self, nodes: &str) -> Self {
        self.children += nodes;
        self
    }

    pub fn wired(mut self, wiring: Wiring) -> Self {
        (self.children, self.wiring) = (wiring.nodes(), wiring);
        self
    }

    /// Adds nodes to the overlay that are not the panel's.
    pub fn beside(mut self, nodes: &str) -> Self {
        self.siblings += nodes;
        self
    }

    /// Adds an icon called `lan`, on SEG9 or else on GRID5.
    pub fn with_lan_icon(self) -> Self {
        let led = if self.chip.leds(0).contains(&(0, 8)) {
            (0, 8)
        } else {
            (4, 0)
        };
        let wiring = self.wiring.clone().with_icon(led, "lan");
        self.wired(wiring)
    }

    pub fn open_drain(mut self) -> Self {
        self.flags = self
            .flags
            .map(|flags| flags.map(|flags| flags | OPEN_DRAIN));
        self
    }

    pub fn keymap(self, keys: &[((u32, u32), u32)]) -> Self {
        let entry = |&((row, column), code)| format!("{:#x}", row << 24 | column << 16 | code);
        let entries: Vec<String> = keys.iter().map(entry).collect();
        self.with(&format!("linux,keymap = <{}>;", entries.join(" ")))
    }

    /// Maps every key that the chip has.
    pub fn all_keys(self) -> Self {
        let code = |key| (key, FIRST_CODE + self.chip.scan_code(key));
        match self.chip.keys().into_iter().map(code).collect::<Vec<_>>() {
            keys if keys.is_empty() => self,
            keys => self.keymap(&keys),
        }
    }

    /// Gives the emulator a command before the driver binds.
    pub fn told(mut self, command: &str) -> Self {
        self.commands.push(command.into());
        self
    }

    pub fn forget_commands(&mut self) {
        self.commands.clear();
    }

    pub fn node(&self) -> String {
        let fallback = self
            .chip
            .fallback
            .map(|name| format!(", \"{name}\""))
            .unwrap_or_default();
        let mut node = format!(
            "{} {{ compatible = \"{}\"{fallback};",
            self.name, self.chip.compatible
        );
        for ((name, pin), flags) in ["clk", "dio", "stb"].iter().zip(self.pins).zip(self.flags) {
            if let Some(flags) = flags {
                node += &format!(
                    "{name}-gpios = <&gpio{} {pin} {flags}>;",
                    self.socket.controller()
                );
            }
        }
        node + &self.properties + &self.children + "};"
    }

    /// Plugs the chip in.
    pub fn wire(&self) {
        self.socket.wire_to(self.chip.name(), self.pins);
    }

    pub fn give_commands(&self) {
        self.commands
            .iter()
            .for_each(|command| self.socket.tell(command));
    }

    /// Returns the panel, without adding its node.
    pub fn panel(&self) -> Panel {
        Panel {
            chip: self.chip,
            socket: self.socket,
            name: self.name.clone(),
            label: self.name.clone(),
            wiring: self.wiring.clone(),
            overlay: None,
        }
    }

    /// Plugs the chip in and adds the node, whether or not the driver will take it.
    pub fn apply(&self) -> Panel {
        self.wire();
        self.give_commands();
        let mut panel = self.panel();
        panel.overlay = Some(Overlay::with(&(self.node() + &self.siblings)));
        panel
    }

    /// Returns the panel, bound and with its first frame sent.
    #[track_caller]
    pub fn bind(&self) -> Panel {
        let panel = self.apply();
        // A deferred probe runs in the background. Its last step is the first to move a pin.
        eventually(true, || panel.socket.state().number("calls") > 0);
        panel.socket.settle();
        panel
    }

    /// The same, with no refresh and a clear record, for tests that count.
    pub fn bind_quiet(&self) -> Panel {
        let panel = self.bind();
        panel.set("refresh_ms", "0");
        panel.record(|| ());
        panel
    }

    /// The same, with the text scrolling, an icon blinking and any keys being polled.
    pub fn bind_busy(self) -> (Panel, Option<Keys>) {
        let panel = self.with_lan_icon().all_keys().bind();
        panel.set("scroll_step_ms", "70");
        panel.set("message", "1234567");
        panel.set("lan/trigger", "timer");
        let keys = panel.chip.k_pins.first().map(|_| panel.open_keys());
        panel.scrolls_and_blinks();
        (panel, keys)
    }

    /// Asserts that the probe fails with one message, which contains `reason`, and leaves no trace.
    #[track_caller]
    pub fn is_refused(&self, reason: &str) {
        let panel = self.apply();
        // The driver core of Linux 5 has other words, with the device's name among them.
        let failure = match crate::read("/proc/version").starts_with("Linux version 5.") {
            true => "failed with error -22",
            false => "probe with driver gn16xx failed with error -22",
        };
        assert!(!panel.is_bound_after(&[reason, failure]));
        assert_eq!(panel.socket.state().number("calls"), 0);
        assert_nothing_is_claimed();
    }
}
