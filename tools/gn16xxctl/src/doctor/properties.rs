// SPDX-License-Identifier: GPL-2.0

//! Finding the properties and nodes that the driver does not know, and so ignores without a word.

use super::Fault;
use panel_dt::{
    binding::{nearest, Kind, LISTS},
    tree::Node,
};

/// Whether the kernel or the bootloader takes this property in any node.
fn is_general(name: &str) -> bool {
    ["name", "phandle", "linux,phandle"].contains(&name)
        || name.starts_with("pinctrl-")
        || name.starts_with("bootph-")
}

fn complaint(what: &str, name: &str, known: &[&str]) -> Fault {
    let ignored = format!("The driver ignores the {what} `{name}`");
    match nearest(name, known) {
        Some(meant) => Fault(
            format!("{ignored}; did you mean `{meant}`?"),
            "Correct the name in the overlay.".into(),
        ),
        None => Fault(
            format!("{ignored}."),
            format!("Remove it. This node can have: {}.", known.join(" ")),
        ),
    }
}

/// Returns each unknown name in `node` and below it, with the node that has it. The children of a
/// bus are left out, since each is a panel.
pub fn unknown(node: &Node, kind: Kind) -> Vec<(Node, Fault)> {
    let known = kind.properties();
    let names = node.properties();
    let mut found: Vec<(Node, Fault)> = names
        .filter(|name| !known.contains(name) && !is_general(name))
        .map(|name| (node.clone(), complaint("property", name, known)))
        .collect();

    for child in node.children().iter().filter(|child| child.is_enabled()) {
        let name = child.name();
        match kind {
            Kind::Panel if LISTS.contains(&name.as_str()) => {
                found.extend(unknown(child, Kind::List));
            }
            Kind::Panel => found.push((node.clone(), complaint("node", &name, &LISTS))),
            Kind::List if node.name() == "digits" => found.extend(unknown(child, Kind::Digit)),
            Kind::List => found.extend(unknown(child, Kind::Icon)),
            Kind::Bus | Kind::Digit | Kind::Icon => {}
        }
    }
    found
}
