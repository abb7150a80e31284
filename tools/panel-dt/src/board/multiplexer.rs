// SPDX-License-Identifier: GPL-2.0

//! Which settings of the pin multiplexer are about a pin.

use super::{names, soc, table};
use crate::tree::Node;
use std::collections::BTreeSet;

/// Returns the names under which a controller's settings can list a pin: its own, and on Amlogic
/// those of the groups that have it.
fn names_in_lists(controller: &Node, pin: &[u32]) -> Vec<String> {
    let mut names = Vec::from_iter(names::of(controller, pin));
    let groups = controller.parent().map(|node| table::amlogic_groups(&node));
    let mut rows = groups.into_iter().flatten();
    let row = rows.find(|(name, _)| names.iter().any(|own| own == name));
    names.extend(row.into_iter().flat_map(|row| row.1).map(String::from));
    if let [number] = pin {
        names.push(format!("gpio{number}"));
    }
    names
}

/// Returns the phandles of the states that have a pin. A *state* is a node that a `pinctrl-0` can name,
/// and its settings are in it or below it.
pub fn states_with(controller: &Node, pin: &[u32]) -> BTreeSet<u32> {
    let names = names_in_lists(controller, pin);
    let rockchip_bank = soc::rockchip_bank(controller);
    // Amlogic's settings are beside the GPIO controller, and the others' are within it.
    let is_amlogic = |parent: &Node| !table::amlogic_groups(parent).is_empty();
    let owner = controller.parent().filter(is_amlogic);
    let owner = owner.as_ref().unwrap_or(controller);

    let has_pin = |setting: &Node| {
        let mut listed = ["pins", "groups"]
            .into_iter()
            .flat_map(|list| setting.strings(list));
        let is_named = listed.any(|name| names.contains(&name));
        let is_numbered = setting.cells("brcm,pins").iter().any(|own| [*own] == pin);
        // Each entry has a bank, a pin, a function and the pin's electrical settings.
        let is_entry = |entry: &[u32]| Some(entry[0]) == rockchip_bank && [entry[1]] == pin;
        (is_named || is_numbered) && owner.contains(setting)
            || setting.cells("rockchip,pins").chunks_exact(4).any(is_entry)
    };
    let settings = controller.at("/").subtree().into_iter().filter(has_pin);
    let states = settings.flat_map(|setting| setting.ancestors());
    states
        .filter_map(|state| state.number("phandle").or(state.number("linux,phandle")))
        .collect()
}
