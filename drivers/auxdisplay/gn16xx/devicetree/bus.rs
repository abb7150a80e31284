// SPDX-License-Identifier: GPL-2.0

//! Connecting a panel to its chip, on a bus of its own or on the one that its parent describes.

use super::{node::Node, pin, supply};
use crate::{
    bus::{Bus, OwnPin, Port, MIN_CLOCK_HZ},
    chip::{BusKind, Chip},
    sys::children::Children,
};
use kernel::{prelude::*, sync::Arc};

pub(super) const CLOCK_FREQUENCY: &CStr = c"clock-frequency";

pub(super) fn clock_hz(node: &Node<'_>) -> Result<Option<u32>> {
    node.number(CLOCK_FREQUENCY, MIN_CLOCK_HZ..=u32::MAX)
}

/// Claims the panel's pins and supply. On a bus of its own, no pin moves and nothing is switched.
pub(crate) fn connect(node: &Node<'_>, chip: &Chip) -> Result<Port> {
    let (name, clock_hz) = (node.name()?, clock_hz(node)?);
    let has_stb = matches!(chip.bus, BusKind::ThreeWire);
    if !has_stb && node.has(pin::STB.property) {
        return Err(node.refuse(pin::STB.property, fmt!("the chip has no STB pin")));
    }

    let bus = match Children::value_for::<Bus>(node.dev) {
        Some(bus) => {
            check_child(node, &bus, has_stb)?;
            claim_own_pins(node, &name, &bus, has_stb)?;
            bus
        }
        None => {
            let mut bus = Bus::for_one_chip(pin::CLK.claim(node)?, clock_hz)?;
            claim_own_pins(node, &name, &bus, has_stb)?;
            supply::claim(node, &mut bus)?;
            Arc::new(bus, GFP_KERNEL)?
        }
    };
    Port::open(bus, &name, chip, clock_hz)
}

/// Refuses a child of a shared bus that names what only the bus may, or that cannot share its DIO.
fn check_child(node: &Node<'_>, bus: &Bus, has_stb: bool) -> Result {
    let (property, reason) = match (has_stb, node.has(pin::DIO.property)) {
        _ if node.has(pin::CLK.property) => (pin::CLK.property, "belongs on the bus node"),
        _ if node.has(supply::PROPERTY) => (
            supply::PROPERTY,
            "belongs on the bus node, because an unpowered chip would load the shared lines",
        ),
        (false, false) => (
            pin::DIO.property,
            "is missing: a two-wire chip has no address, so it cannot share its DIO",
        ),
        (true, true) if bus.has_shared_dio => (
            pin::DIO.property,
            "the bus node has one already, which every three-wire chip shares",
        ),
        _ => return Ok(()),
    };
    Err(node.refuse(property, fmt!("{reason}")))
}

fn claim_own_pins(node: &Node<'_>, name: &CStr, bus: &Bus, has_stb: bool) -> Result {
    if !(has_stb && bus.has_shared_dio) {
        let reclaim = || pin::DIO.claim_quietly(node);
        bus.claim_pin(name, OwnPin::Dio, || pin::DIO.claim(node), reclaim)?;
    }
    if !has_stb {
        return Ok(());
    }
    let claim = || {
        let stb = pin::STB.claim(node)?;
        if !stb.is_active_low() {
            dev_warn!(
                node.dev,
                "stb-gpios lacks GPIO_ACTIVE_LOW: the panel will stay dark unless the board \
                 inverts STB\n"
            );
        }
        Ok(stb)
    };
    bus.claim_pin(name, OwnPin::Stb, claim, || pin::STB.claim_quietly(node))
}
