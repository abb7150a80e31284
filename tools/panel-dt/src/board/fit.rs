// SPDX-License-Identifier: GPL-2.0

//! Judging a devicetree that an overlay has been merged into: the panel is there, and the board has
//! lost nothing that it needs to boot.

use super::{disks, holders, Pin};
use crate::{
    binding::{shared_bus, SHARED_BUS},
    chips::Chip,
    tree::Node,
};
use anyhow::{bail, ensure, Context, Result};
use std::collections::BTreeSet;

/// The nodes with these names lead to the processor, the memory, the kernel's command line or a disk.
const VITAL_NAMES: [&str; 13] = [
    "chosen",
    "cpu",
    "firmware",
    "memory",
    "nand",
    "nvme",
    "pcie",
    "psci",
    "reserved-memory",
    "sata",
    "timer",
    "ufs",
    "usb",
];

/// A node that has one of these properties serves other devices.
const PROVIDERS: [&str; 6] = [
    "#clock-cells",
    "#gpio-cells",
    "#interrupt-cells",
    "#phy-cells",
    "#power-domain-cells",
    "#reset-cells",
];

/// These can change on any node.
const HARMLESS: [&str; 3] = ["gpio-line-names", "linux,phandle", "phandle"];

/// Returns the nodes of the chips that the driver knows, in a tree or an overlay.
pub fn panels(root: &Node) -> Vec<Node> {
    let mut nodes = root.subtree();
    nodes.retain(|node| Chip::of(node).is_some());
    nodes
}

/// Returns what tells a panel from the others.
pub fn name(panel: &Node) -> String {
    panel.strings("label").pop().unwrap_or(panel.name())
}

fn is_ours(node: &Node) -> bool {
    let has_pins = node.has("clk-gpios") || shared_bus(node).is_some();
    has_pins && Chip::of(node).is_some() || node.is_compatible(SHARED_BUS)
}

/// The enabled nodes that a board may need to boot.
struct Needs {
    disks: BTreeSet<Node>,
    /// These must keep their pins.
    devices: BTreeSet<Node>,
    /// These must keep their properties.
    unchanged: BTreeSet<Node>,
}

impl Needs {
    fn of(root: &Node) -> Self {
        let (disks, mut active) = (disks::nodes(root), root.subtree());
        active.retain(Node::is_active);
        let mut devices = disks.clone();
        for node in &active {
            let name = node.name();
            let is_supply = node.has("regulator-name");
            if is_supply || VITAL_NAMES.contains(&name.split('@').next().unwrap_or_default()) {
                devices.extend(node.ancestors());
                // A timer's output can set the processor's voltage.
                devices.extend(node.number("pwms").and_then(|n| root.with_phandle(n)));
            }
        }

        let states = devices.iter().flat_map(|device| device.cells("pinctrl-0"));
        let states = states.filter_map(|state| root.with_phandle(state));
        let mut needed = Vec::from_iter(states.flat_map(|state| state.subtree()));
        active.retain(|node| PROVIDERS.iter().any(|name| node.has(name)));
        needed.extend(
            active
                .into_iter()
                .chain(devices.clone())
                .chain([root.clone()]),
        );
        let unchanged = needed.iter().flat_map(Node::ancestors).collect();
        Self {
            disks,
            devices,
            unchanged,
        }
    }
}

/// Returns the properties that `node` has gained or changed, compared with the tree of `before`.
fn changes<'a>(node: &'a Node, before: &Node) -> Vec<&'a str> {
    let old = before.at(node.to_string());
    let is_new = |name: &&str| !old.has(name) || old.bytes(name) != node.bytes(name);
    node.properties().filter(is_new).collect()
}

/// Returns the pins that a property names.
fn pins(node: &Node, property: &str) -> Result<Vec<(Node, Vec<u32>)>> {
    // A hog is a child of the controller, so it leaves out the phandle.
    if let Some(controller) = node.parent().filter(|_| node.has("gpio-hog")) {
        let count = controller.number("#gpio-cells").unwrap_or(2).max(2) as usize;
        let cells = node.cells(property);
        let pin = |entry: &[u32]| (controller.clone(), entry[..count - 1].into());
        return Ok(cells.chunks_exact(count).map(pin).collect());
    }
    let pins = holders::pins_in(node, property);
    ensure!(
        !pins.is_empty() || !is_ours(node),
        "{property} of {node} is not a pin of a GPIO controller, or has too few cells for it"
    );
    Ok(pins)
}

fn check_pins(node: &Node, property: &str, needs: &Needs) -> Result<()> {
    for (controller, cells) in pins(node, property)? {
        let pin = format!("the pin of {property} in {node}");
        ensure!(
            controller.is_active(),
            "{pin} is on {controller}, which is disabled"
        );
        Pin::found(controller.clone(), cells.clone()).context(pin.clone())?;
        for holder in holders::of(&controller, &cells) {
            if holder.node == *node && holder.property == property || !holder.node.is_active() {
                continue;
            }
            if needs.disks.contains(&holder.node) {
                bail!("{pin} belongs to the board's eMMC or SD card, through {holder}. A panel on it would corrupt that disk.");
            }
            if needs.devices.contains(&holder.node) {
                bail!("{pin} is also used by {holder}, which the board may need to boot. Use another pin.");
            }
            // A panel's own state of the pin multiplexer has its pins too.
            if is_ours(&holder.node) && holder.property != "pinctrl-0" {
                bail!("{pin} is also used by {holder}. To replace a panel, give the new one its label.");
            }
            if !is_ours(&holder.node) {
                log::warn!(
                    "Warning: {pin} is also used by {holder}. Disable that, or use another pin."
                );
            }
        }
    }
    Ok(())
}

/// Fails unless `after`, which is `before` with an overlay, is safe to boot and has each of the panels `names`.
pub fn check(before: &Node, after: &Node, names: &[String]) -> Result<()> {
    let needs = Needs::of(before);
    for node in after.subtree() {
        let mut changed = changes(&node, before);
        changed.retain(|name| !HARMLESS.contains(name));
        if let Some(property) = changed.first().filter(|_| needs.unchanged.contains(&node)) {
            bail!("the overlay changes {property} of {node}, which the board may need to boot");
        }
        // A node that the overlay enables brings its pins with it.
        let properties = node.properties().filter(|name| holders::names_gpios(name));
        for property in properties.filter(|_| !changed.is_empty() && node.is_active()) {
            check_pins(&node, property, &needs)?;
        }
    }

    let mut present = panels(after);
    present.retain(|panel| is_ours(panel) && panel.is_active());
    for wanted in names {
        match Vec::from_iter(present.iter().filter(|panel| name(panel) == *wanted))[..] {
            [] => bail!(
                "the panel {wanted:?} would not be there: its node is disabled, has no clk-gpios, or has \
                 the same path as another panel's"
            ),
            [first, second, ..] if first.has("label") || second.has("label") => {
                bail!("{first} and {second} are both called {wanted:?}. Give one another label.")
            }
            _ => {}
        }
    }
    Ok(())
}

/// Lists the nodes of `tree` that `overlay` refers to by their numbers and not by labels, a line for each.
///
/// Another build of the tree may number its nodes in another way, and then has another list.
pub fn references_by_number(overlay: &Node, tree: &Node) -> String {
    let mut lines = Vec::new();
    for node in overlay.subtree() {
        let local = overlay.at(format!("/__local_fixups__{node}"));
        for property in node.properties().filter(|name| !local.has(name)) {
            let is_list = property == "pinctrl-0";
            let is_single = property == "target"
                || property.ends_with("-supply")
                || holders::names_gpios(property);
            if node.to_string().starts_with("/__") || node.has("gpio-hog") || !is_list && !is_single
            {
                continue;
            }
            let numbers =
                node.cells(property)
                    .into_iter()
                    .take(if is_list { usize::MAX } else { 1 });
            // A reference by label has all bits set until the overlay is applied.
            for number in numbers.filter(|&number| number != u32::MAX) {
                let found = tree.with_phandle(number).map(|node| node.to_string());
                lines.push(format!(
                    "{number} is {}",
                    found.as_deref().unwrap_or("nothing")
                ));
            }
        }
    }
    lines.join("\n")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{compile, fails};

    fn tree(source: &str) -> Node {
        Node::from_blob(&compile(source)).unwrap()
    }

    fn board(card: &str, more: &str) -> Node {
        tree(&format!(
            r#"gpio {{ phandle = <1>; #gpio-cells = <2>; }};
               off {{ phandle = <2>; #gpio-cells = <2>; status = "disabled"; }};
               soc {{ mmc@0 {{ cd-gpios = <1 9 0>; {card} }}; }}; {more}"#
        ))
    }

    fn panel(node: &str, pin: &str) -> String {
        format!(r#"{node} {{ compatible = "gn,gn1637"; label = "a"; clk-gpios = <{pin}>; }};"#)
    }

    #[test]
    fn only_a_harmless_overlay_with_its_panel_fits() {
        let judge = |card, more: &str| check(&board("", ""), &board(card, more), &["a".into()]);
        let good = panel("p", "1 3 0");
        judge("", &good).unwrap();
        for (card, more, reason) in [
            ("", String::new(), "would not be there"),
            ("", panel("p", "1 9 0"), "eMMC or SD card"),
            ("", panel("p", "1 3"), "too few cells"),
            ("", panel("p", "7 3 0"), "not a pin"),
            ("", panel("p", "2 3 0"), "/off, which is disabled"),
            ("", good.clone() + &panel("q", "1 3 0"), "also used by /q"),
            ("", good.clone() + &panel("q", "1 4 0"), "both called"),
            ("", good.clone() + "vcc { gpio = <1 9 0>; };", "eMMC or SD"),
            (
                "",
                good.clone() + "#address-cells = <3>;",
                "#address-cells of /,",
            ),
            (
                r#"status = "disabled";"#,
                good.clone(),
                "status of /soc/mmc@0",
            ),
        ] {
            fails(judge(card, &more), &[reason]);
        }
    }

    #[test]
    fn references_by_number_are_listed_and_those_by_label_are_not() {
        let overlay = tree(
            "p { clk-gpios = <2 3 0>; dio-gpios = <0xffffffff 4 0>; pinctrl-0 = <1 5>; vdd-supply = <1>; };
             __local_fixups__ { p { vdd-supply = <0>; }; };",
        );
        let list = references_by_number(&overlay, &board("", ""));
        assert_eq!(list, "2 is /off\n1 is /gpio\n5 is nothing");
    }
}
