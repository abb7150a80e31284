// SPDX-License-Identifier: GPL-2.0

//! An overlay for a panel that is described for another driver.

mod devmfc;
mod icons;
mod openvfd;
mod pins_only;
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
    pub chip: Option<Chip>,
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
        for icon in &mut overlay.icons {
            icons::make_acceptable(icon, &label)?;
        }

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
            overlay
                .comments
                .extend(pin.name().map(|name| (property, name)));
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
        overlay.disabled = board.make_room(&name, &pins, &replaced)?;

        let describe = |(property, pin): &(&str, Pin)| {
            let line = property.trim_end_matches("-gpios").to_uppercase();
            format!(
                "{line} is {}",
                pin.name().unwrap_or("a pin without a name".into())
            )
        };
        if pins.iter().any(|(_, pin)| pin.name().is_some()) {
            log::warn!(
                "Note: {}.",
                Vec::from_iter(pins.iter().map(describe)).join(", ")
            );
        }
        Ok(overlay)
    }
}

const OTHER_NUMBERS: &str =
    "The file counts pins as the kernel that it was made for does, which may differ from yours.";

/// Returns the node that describes the panel. A disabled one counts only if there is no other.
fn choose_node(root: &Node, wanted: Option<&Path>) -> Result<Node> {
    let kinds = [
        tm16xx::nodes,
        openvfd::nodes,
        devmfc::nodes,
        pins_only::nodes,
    ];
    let mut nodes = Vec::from_iter(BTreeSet::from_iter(kinds.iter().flat_map(|of| of(root))));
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

    let has_layout = |node: &Node| !openvfd::lacks_layout(node) && !pins_only::is_one(node);
    for is_better in [Node::is_active, has_layout] {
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
    if !node.is_active() {
        log::warn!("Warning: {node} is disabled, so it may be left over from another board. Check the name on the chip.");
    }
    let board = match options.board {
        Some(_) => Board::open(options.board.as_deref())?,
        None => Board::of_tree(root.clone()),
    };
    let read = if pins_only::is_one(&node) {
        pins_only::from_node
    } else if openvfd::nodes(&root).contains(&node) {
        openvfd::from_node
    } else if devmfc::nodes(&root).contains(&node) {
        devmfc::from_node
    } else {
        tm16xx::from_node
    };
    let imported = read(&node, options.chip, &board);
    let imported = imported.with_context(|| node.to_string())?;
    let overlay = imported.into_overlay(options, &board)?;
    if options.board.is_some() && pins_only::is_one(&node) {
        log::warn!("{OTHER_NUMBERS}");
    }
    Ok(overlay)
}

fn from_text(bytes: &[u8], options: &Options) -> Result<Overlay> {
    ensure!(options.node.is_none(), "--node is only for a devicetree");
    let board = Board::open(options.board.as_deref())?;
    let overlay = openvfd::from_text(bytes, options, &board)?.into_overlay(options, &board)?;
    log::warn!("{OTHER_NUMBERS}");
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
