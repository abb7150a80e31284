// SPDX-License-Identifier: GPL-2.0

//! Which settings of the pin multiplexer are about a pin.
//!
//! Those of Amlogic list functions, whose pins only the kernel knows.

use super::soc;
use crate::tree::Node;
use std::collections::BTreeSet;

/// Returns the name under which a controller's own settings list a pin.
fn name_in_lists(controller: &Node, pin: &[u32]) -> Option<String> {
    match *pin {
        [bank, number] => {
            let letter = bank.saturating_add(soc::first_allwinner_bank(controller).into());
            Some(format!("P{}{number}", char::from_u32(letter)?))
        }
        [number] => Some(format!("gpio{number}")),
        _ => None,
    }
}

/// Returns the phandles of the states that have a pin. A *state* is a node that a `pinctrl-0` can name,
/// and its settings are in it or below it.
pub fn states_with(controller: &Node, pin: &[u32]) -> BTreeSet<u32> {
    let name = name_in_lists(controller, pin);
    let is_own_bank = |&bank: &u32| soc::rockchip(controller, bank).as_ref() == Some(controller);
    let rockchip_bank = (0..soc::ROCKCHIP_BANKS).find(is_own_bank);

    let has_pin = |setting: &Node| {
        let is_named = setting
            .strings("pins")
            .into_iter()
            .any(|own| Some(own) == name);
        let is_numbered = setting.cells("brcm,pins").iter().any(|own| [*own] == pin);
        // Each entry has a bank, a pin, a function and the pin's electrical settings.
        let is_entry = |entry: &[u32]| Some(entry[0]) == rockchip_bank && [entry[1]] == pin;
        (is_named || is_numbered) && controller.contains(setting)
            || setting.cells("rockchip,pins").chunks_exact(4).any(is_entry)
    };
    let settings = controller.at("/").subtree().into_iter().filter(has_pin);
    let states = settings.flat_map(|setting| setting.ancestors());
    states
        .filter_map(|state| state.number("phandle").or(state.number("linux,phandle")))
        .collect()
}
