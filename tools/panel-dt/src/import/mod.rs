// SPDX-License-Identifier: GPL-2.0

//! An overlay for a panel that is described for another driver.

mod openvfd;
#[cfg(test)]
mod tests;
mod tm16xx;

use crate::{
    board::{Board, Pin},
    chips::Chip,
    files::read_up_to,
    overlay::{Overlay, PanelName, Value},
    tree::{self, Node},
};
use anyhow::{bail, ensure, Context, Result};
use std::{
    collections::BTreeSet,
    path::{Path, PathBuf},
};

/// Without this, a box scrolls the kernel's version until something writes to the panel.
const BOOT_MESSAGE: &str = "boot";

/// The options of `gn16xxctl import`.
#[derive(Default)]
pub struct Options {
    pub gpio: Option<String>,
    pub label: Option<PanelName>,
    pub node: Option<PathBuf>,
    pub board: Option<PathBuf>,
}

/// A panel as another driver has it.
struct Imported {
    chip: Chip,
    label: String,
    /// The property, the pin and the flags of CLK, DIO and any STB.
    pins: Vec<(&'static str, Pin, u32)>,
    /// The digits, the icons, the keys and any further properties.
    overlay: Overlay,
    /// The nodes through which the other driver has the pins.
    replaced: Vec<Node>,
}

impl Imported {
    fn into_overlay(self, options: &Options, board: &Board) -> Result<Overlay> {
        let mut overlay = self.overlay;
        let label = options
            .label
            .as_ref()
            .map_or(self.label, PanelName::to_string);
        let name: PanelName = label.parse().unwrap_or_default();
        overlay.name = name.node_name();

        let mut properties = vec![
            ("compatible", Value::Strings(self.chip.compatibles())),
            ("label", Value::Strings(vec![label])),
        ];
        let mut pins: Vec<(&str, Pin)> = Vec::new();
        for (property, pin, flags) in self.pins {
            ensure!(
                pins.iter().all(|(_, other)| *other != pin),
                "{property} would repeat another pin"
            );
            properties.push((property, pin.with_flags(flags)?));
            pins.push((property, pin));
        }
        properties.append(&mut overlay.properties);
        if !overlay.digits.is_empty() {
            properties.push(("gn,boot-message", Value::Strings(vec![BOOT_MESSAGE.into()])));
        }
        overlay.properties = properties;

        let of_openvfd = board.root().map(openvfd::nodes).unwrap_or_default();
        let mut replaced = BTreeSet::from_iter(of_openvfd);
        replaced.retain(|node| openvfd::may_hold(node, &pins, board));
        replaced.extend(
            self.replaced
                .iter()
                .filter_map(|node| board.same_node(node)),
        );
        overlay.disabled = board.make_room(&name, &pins, &replaced);
        Ok(overlay)
    }
}

/// Returns the node that describes the panel. A disabled one counts only if there is no other.
fn choose_node(root: &Node, wanted: Option<&Path>) -> Result<Node> {
    let mut nodes = [tm16xx::nodes(root), openvfd::nodes(root)].concat();
    let list = |nodes: &[Node]| {
        let paths: Vec<String> = nodes.iter().map(Node::to_string).collect();
        paths.join(", ")
    };
    if let Some(path) = wanted {
        let (node, others) = (root.at(path), list(&nodes));
        ensure!(
            nodes.contains(&node),
            "--node: {node} is not a node for openvfd or tm16xx; the devicetree has: {others}"
        );
        return Ok(node);
    }

    for is_better in [|node: &Node| !openvfd::lacks_layout(node), Node::is_active] {
        if nodes.iter().any(is_better) {
            nodes.retain(is_better);
        }
    }
    match &nodes[..] {
        [] => {
            bail!("the devicetree has no node for openvfd or tm16xx; import the box's vfd.conf instead")
        }
        [only] => Ok(only.clone()),
        _ => bail!(
            "the devicetree has several panels; choose one with --node: {}",
            list(&nodes)
        ),
    }
}

fn from_tree(root: Node, options: &Options) -> Result<Overlay> {
    ensure!(
        options.gpio.is_none(),
        "a devicetree names its own GPIO controllers; leave out --gpio"
    );
    ensure!(
        !root.at("__fixups__").exists(),
        "this is an overlay, which does not say where its GPIO controllers are; import \
         /proc/device-tree on the running box, or a .dtb that fdtoverlay has applied it to"
    );
    let node = choose_node(&root, options.node.as_deref())?;
    let board = match options.board {
        Some(_) => Board::open(options.board.as_deref())?,
        None => Board::of_tree(root.clone()),
    };
    let imported = match openvfd::nodes(&root).contains(&node) {
        true => openvfd::from_node(&node, &board),
        false => tm16xx::from_node(&node, &board),
    };
    let imported = imported.with_context(|| node.to_string())?;
    imported.into_overlay(options, &board)
}

fn from_text(bytes: &[u8], options: &Options) -> Result<Overlay> {
    ensure!(options.node.is_none(), "--node is only for a devicetree");
    let board = Board::open(options.board.as_deref())?;
    let overlay = openvfd::from_text(bytes, options.gpio.as_deref(), &board)?
        .into_overlay(options, &board)?;
    log::warn!("The pin numbers are those of the kernel that this file was made for. Check them against yours.");
    Ok(overlay)
}

fn convert(file: &Path, options: &Options) -> Result<Overlay> {
    if file.is_dir() {
        return from_tree(Node::from_directory(file)?, options);
    }
    let bytes = read_up_to(file, tree::LARGEST)?;
    match bytes.starts_with(&tree::MAGIC) {
        true => from_tree(Node::from_blob(&bytes)?, options),
        false => from_text(&bytes, options),
    }
}

/// `file` is a `vfd.conf`, a file with openvfd's module options, a `.dtb`, or a tree's directory.
pub fn overlay(file: &Path, options: &Options) -> Result<Overlay> {
    convert(file, options).with_context(|| file.display().to_string())
}
