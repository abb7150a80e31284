// SPDX-License-Identifier: GPL-2.0

//! Making the bus that a node describes: its speed, its pins and the chip's power supply.

use super::{node::Node, pin, supply};
use crate::{
    bus::{Bus, Speed, MIN_CLOCK_HZ},
    chip::{BusKind, Chip},
};
use kernel::prelude::*;

/// Claims the pins and the supply, without moving a pin or switching anything.
pub(crate) fn claim(node: &Node<'_>, chip: &Chip) -> Result<Bus> {
    let clock_hz = node.number(c"clock-frequency", MIN_CLOCK_HZ..=u32::MAX)?;
    let speed = Speed::new(chip.minimum_times, clock_hz);
    if matches!(chip.bus, BusKind::TwoWire(_)) && node.has(pin::STB.property) {
        return Err(node.refuse(pin::STB.property, fmt!("the chip has no STB pin")));
    }
    let (clk, dio) = (pin::CLK.claim(node)?, pin::DIO.claim(node)?);

    let mut bus = match chip.bus {
        BusKind::TwoWire(ack) => Bus::two_wire(clk, dio, ack, speed)?,
        BusKind::ThreeWire => {
            let stb = pin::STB.claim(node)?;
            if !stb.is_active_low() {
                dev_warn!(
                    node.dev,
                    "stb-gpios lacks GPIO_ACTIVE_LOW: the panel will stay dark unless the \
                     board inverts STB\n"
                );
            }
            Bus::three_wire(clk, dio, stb, speed)?
        }
    };
    supply::claim(node, &mut bus)?;
    Ok(bus)
}
