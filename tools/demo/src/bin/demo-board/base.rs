// SPDX-License-Identifier: GPL-2.0

//! Applying an overlay without its board: an empty node stands in for each one that it refers to.

use crate::compile::{dtc, filter};
use anyhow::{ensure, Context, Result};
use panel_dt::{
    binding::{PINS, SUPPLY},
    tree::Node,
};
use std::{collections::BTreeSet, fs, process::Command};

/// A *phandle* is the number by which properties refer to a node. This one is the emulator's. Those
/// of real boards are lower, and those of QEMU's own nodes are higher.
pub const EMULATOR: u32 = 0x7000;

/// Returns the source of a stand-in, and of the nodes above it.
fn stand_in(path: &str, label: &str) -> Result<String> {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || ",._+-@/".contains(c);
    ensure!(
        path.starts_with('/') && path.chars().all(is_plain),
        "the overlay's target {path:?} is not the path of a node."
    );
    let mut source = String::new();
    let names = path.split('/').filter(|name| !name.is_empty());
    for name in names.rev() {
        // The children of such a bus do not become platform devices, here as on the board.
        let is_serial_bus = name.contains("i2c") || name.contains("spi");
        let kind = if is_serial_bus { "none" } else { "simple-bus" };
        source = format!("{label}{name} {{ compatible = \"{kind}\"; {source} }};");
    }
    Ok(format!("/ {{ {source} }};\n"))
}

/// Returns the phandles that the overlay gives as numbers, as one for a board without labels does.
fn numbered(overlay: &Node) -> BTreeSet<u32> {
    let mut phandles = BTreeSet::new();
    for node in overlay.subtree() {
        let to_own_nodes = overlay.at(format!("/__local_fixups__{node}"));
        let names = PINS.iter().chain([&SUPPLY]);
        let outward = names.filter(|name| !to_own_nodes.has(name));
        phandles.extend(outward.filter_map(|name| node.number(name)));
    }
    phandles.retain(|phandle| (1..EMULATOR).contains(phandle));
    phandles
}

fn source(overlay: &Node) -> Result<String> {
    let mut source = format!("/dts-v1/; / {{ socket18 {{ phandle = <{EMULATOR}>; }}; }};\n");
    for label in overlay.at("__fixups__").properties() {
        source += &stand_in(&format!("/board-{label}"), &format!("{label}: "))?;
    }
    for fragment in overlay.children() {
        for path in fragment.strings("target-path") {
            source += &stand_in(&path, "")?;
        }
    }
    for phandle in numbered(overlay) {
        source += &format!("/ {{ board-node-{phandle} {{ phandle = <{phandle}>; }}; }};\n");
    }
    Ok(source)
}

/// Returns the root of a devicetree that has the stand-ins, with a compiled overlay applied to it.
pub fn apply(overlay: &[u8]) -> Result<Node> {
    let base = dtc(source(&Node::from_blob(overlay)?)?.as_bytes())?;
    let file = tempfile::NamedTempFile::new()?;
    fs::write(&file, base)?;
    let mut command = Command::new("fdtoverlay");
    let merged = filter(
        command.arg("-i").arg(file.path()).args(["-o-", "-"]),
        overlay,
    );
    Node::from_blob(&merged.context("the overlay cannot be applied")?)
}
