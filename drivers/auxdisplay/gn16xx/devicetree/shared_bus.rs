// SPDX-License-Identifier: GPL-2.0

//! The `gn,led-bus` node, whose children are chips that share lines.
//!
//! Each child becomes a device of its own, and is checked by its own probe. But every chip hears
//! the clock of the first one that starts. So the bus looks at all of its children beforehand, and
//! takes from each what it can, without judging it.

use super::{
    bus::{clock_hz, CLOCK_FREQUENCY},
    node::Node,
    pin, supply,
};
use crate::{
    bus::{Bus, OwnPin, MIN_CLOCK_HZ},
    chip::Chip,
    sys::children::Children,
};
use kernel::{prelude::*, sync::Arc};

const SIZE_CELLS: &CStr = c"#size-cells";

/// Claims the supply, the shared pins and the children's pins, without moving or switching any.
///
/// `chips` has each compatible that the driver knows.
pub(crate) fn claim(node: &Node<'_>, chips: &[(&CStr, &Chip)]) -> Result<Arc<Bus>> {
    if Children::value_for::<Bus>(node.dev).is_some() {
        return Err(node.refuse(c"compatible", fmt!("a bus cannot be on another bus")));
    }
    if node.has(pin::STB.property) {
        let reason = "belongs on a child, because it selects one chip";
        return Err(node.refuse(pin::STB.property, fmt!("{reason}")));
    }
    // Otherwise the kernel takes a child's `reg` for an address, and reads past a short one.
    node.require(SIZE_CELLS, node.number(SIZE_CELLS, 0..=0)?)?;

    let (clock_hz, clk) = (clock_hz(node)?, pin::CLK.claim(node)?);
    let dio = match node.has(pin::DIO.property) {
        true => Some(pin::DIO.claim(node)?),
        false => None,
    };
    let mut bus = Bus::shared(clk, dio, clock_hz)?;
    supply::claim(node, &mut bus)?;

    for child in node.children() {
        let name = child.name()?;
        for (own, property) in [(OwnPin::Stb, pin::STB), (OwnPin::Dio, pin::DIO)] {
            if let Some(line) = property.claim_quietly(&child) {
                bus.claim_pin(&name, own, || Ok(line), || None)?;
            }
        }

        let chip = chips.iter().find(|(name, _)| child.is_compatible(name));
        let hz = child.fwnode.property_read::<u32>(CLOCK_FREQUENCY);
        bus.slow_down_for(
            chip.map(|&(_, chip)| chip),
            hz.optional().filter(|&hz| hz >= MIN_CLOCK_HZ),
        );
    }
    Ok(Arc::new(bus, GFP_KERNEL)?)
}
