// SPDX-License-Identifier: GPL-2.0

//! Several panels under one `gn,led-bus` node.

use crate::{
    chips::{Chip, GN1620, GN1628},
    eventually, log,
    overlay::Overlay,
    panel::{Panel, DRIVER},
    setup::{Setup, OPEN_DRAIN},
    socket::Socket,
    write,
};
use std::thread;

/// The name of the bus's node and device.
pub const NAME: &str = "led-bus";

const CLK: u32 = 0;
const SHARED_DIO: u32 = 1;

/// Returns the child in place `n`, with `panelN` as its label. A two-wire chip has its own DIO.
pub fn child(n: u32, chip: Chip) -> Setup {
    let mut setup = Setup::new(chip).with(&format!("reg = <{n}>; label = \"panel{n}\";"));
    (setup.socket, setup.name) = (Socket::on_bus(n), format!("panel@{n}"));
    setup.pins = [CLK, SHARED_DIO, 16 + n];
    setup.flags = [None, None, setup.flags[2]];
    match chip.has_stb {
        true => setup.told("stb-sinks"),
        false => with_own_dio(setup, n),
    }
}

pub fn with_own_dio(mut setup: Setup, n: u32) -> Setup {
    (setup.pins[1], setup.flags[1]) = (8 + n, Some(0));
    setup
}

/// Returns the bus's properties for CLK and a shared DIO.
pub fn pins(is_open_drain: bool) -> String {
    let flags = if is_open_drain { OPEN_DRAIN } else { 0 };
    format!("{} dio-gpios = <&gpio18 {SHARED_DIO} {flags}>;", clk(flags))
}

pub fn clk(flags: u32) -> String {
    format!("clk-gpios = <&gpio18 {CLK} {flags}>;")
}

/// Returns two panels. The second has no chip, and its STB is a pin of the controller of socket 1.
pub fn with_a_child_on_another_controller() -> SharedBus {
    let mut other = child(1, GN1620).with("stb-gpios = <&gpio1 5 1>;");
    other.flags[2] = None;
    let bus = SharedBus::apply(&pins(false), &[child(0, GN1628), other.told("unplug")]);
    bus.check([0]);
    bus
}

/// Dropping this removes the nodes, and asserts that there was no violation and no warning.
pub struct SharedBus {
    pub panels: Vec<Panel>,
    overlay: Option<Overlay>,
}

impl SharedBus {
    /// Plugs the chips in and adds the nodes, whether or not the driver will take them.
    pub fn apply(properties: &str, children: &[Setup]) -> Self {
        Self::beside("", properties, children)
    }

    /// The same, with other nodes in the overlay too.
    pub fn beside(others: &str, properties: &str, children: &[Setup]) -> Self {
        children.iter().for_each(Setup::wire);
        children.iter().for_each(Setup::give_commands);
        let nodes: String = children.iter().map(Setup::node).collect();
        let overlay = Overlay::with(&format!(
            "{NAME} {{ compatible = \"gn,led-bus\"; #address-cells = <1>; #size-cells = <0>;
                       {properties} {nodes} }}; {others}"
        ));

        let panel = |setup: &Setup| {
            let mut panel = setup.panel();
            panel.name = format!("{NAME}:{}", setup.name);
            panel.label = setup.name.replace('@', "");
            panel
        };
        Self {
            panels: children.iter().map(panel).collect(),
            overlay: Some(overlay),
        }
    }

    pub fn set_bound(&self, bound: bool) {
        let file = if bound { "bind" } else { "unbind" };
        write(format!("{DRIVER}/{file}"), NAME);
    }

    /// Asserts that each of these panels shows a text of its own, and reports its last key.
    #[track_caller]
    pub fn check(&self, places: impl IntoIterator<Item = usize> + Clone) {
        for n in places.clone() {
            eventually(true, || self.panels[n].path("message").exists());
            self.panels[n].set("message", &format!("{n}-7{n}"));
        }
        for n in places {
            let panel = &self.panels[n];
            panel.shows(&format!("{n}-7{n}"));
            if panel.device().join("input").exists() {
                panel.reports(&mut panel.open_keys(), panel.chip.keys().pop().unwrap());
            }
        }
    }
}

impl Drop for SharedBus {
    fn drop(&mut self) {
        self.overlay = None;
        let states: Vec<_> = self.panels.iter().map(|p| p.socket.state()).collect();
        let violations: Vec<_> = states.iter().map(|state| state.violations()).collect();
        Socket::on_bus(0).wire("none");

        if thread::panicking() {
            println!("{violations:?}\n{:#?}", log::take());
        } else {
            log::expect(&[]);
            assert!(violations.iter().all(Vec::is_empty), "{violations:?}");
        }
    }
}
