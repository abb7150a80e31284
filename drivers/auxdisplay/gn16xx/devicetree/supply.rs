// SPDX-License-Identifier: GPL-2.0

//! The chip's power supply, `vdd-supply`.

use super::node::Node;
use crate::{bus::Bus, sys::fwnode::find_reference};
use core::iter;
use kernel::{device::property::FwNode, prelude::*};

pub(super) const PROPERTY: &CStr = c"vdd-supply";

/// How many regulators that feed one another are looked at. A faulty tree could have a loop.
const LONGEST_CHAIN: usize = 8;

/// Claims the supply for `bus`, if the node names one, without switching it.
pub(super) fn claim(node: &Node<'_>, bus: &mut Bus) -> Result {
    if node.cells(PROPERTY, 1..=1)?.is_none() {
        return Ok(());
    }
    bus.use_supply(node.dev, c"vdd", is_off_in_sleep(&node.fwnode))
        .map_err(|error| match error {
            EPROBE_DEFER => node.defer(PROPERTY),
            _ => node.fail(PROPERTY, error, fmt!("cannot be requested: {error:?}")),
        })
}

/// Whether the hardware cuts the supply of `consumer` by itself while the system sleeps.
///
/// A power management chip can do that even to a regulator that is always on. The kernel sends no
/// notification then, so only the devicetree can tell.
fn is_off_in_sleep(consumer: &FwNode) -> bool {
    let supply = find_reference(consumer, PROPERTY);
    iter::successors(supply, |regulator| find_reference(regulator, c"vin-supply"))
        .take(LONGEST_CHAIN)
        .any(|regulator| {
            // The children of a regulator describe its state in each kind of sleep.
            let mut states = regulator.children();
            states.any(|state| state.property_present(c"regulator-off-in-suspend"))
        })
}
