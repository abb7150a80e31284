// SPDX-License-Identifier: GPL-2.0

//! Telling the nodes that an eMMC chip or an SD card needs. The board may boot from either.

use crate::tree::Node;
use std::collections::BTreeSet;

/// The properties through which a card's controller uses another node.
const HELPERS: [&str; 3] = ["mmc-pwrseq", "vmmc-supply", "vqmmc-supply"];

fn is_card_controller(node: &Node) -> bool {
    let name = node.name();
    let kinds = ["mmc", "emmc", "dwmmc", "sd", "sdmmc", "sdhc", "sdhci"];
    name.split_once('@')
        .is_some_and(|(kind, _)| kinds.contains(&kind))
}

/// Whether a card's controller leads to a radio on the board, which uses the same bus as a card.
fn has_radio(node: &Node) -> bool {
    let sequence = node.number("mmc-pwrseq").and_then(|n| node.with_phandle(n));
    let signs = [
        node.has("cap-sdio-irq"),
        node.has("no-sd") && node.has("no-mmc"),
        sequence.is_some_and(|node| !node.is_compatible("mmc-pwrseq-emmc")),
        node.children()
            .iter()
            .any(|child| child.number("reg") > Some(0)),
    ];
    node.has("non-removable") && node.number("bus-width") != Some(8) && signs.contains(&true)
}

/// Returns the enabled controllers of disks, and the nodes that power and reset those disks.
pub fn nodes(root: &Node) -> BTreeSet<Node> {
    let mut found = BTreeSet::new();
    for node in root.subtree() {
        if is_card_controller(&node) && node.is_active() && !has_radio(&node) {
            let helper = |name| node.with_phandle(node.number(name)?);
            found.extend(HELPERS.into_iter().filter_map(helper));
            found.insert(node);
        }
    }
    found
}
