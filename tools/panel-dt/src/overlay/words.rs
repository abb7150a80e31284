// SPDX-License-Identifier: GPL-2.0

//! Names that go into an overlay without quotes. Each is checked, so that it cannot be read as
//! anything but a name.

use super::quoted;
use crate::tree::Node;
use anyhow::{ensure, Result};
use std::{
    fmt::{self, Display, Formatter},
    str::FromStr,
};

/// The label of a node in the board's tree.
#[derive(Clone, PartialEq)]
pub struct Label(String);

impl Label {
    pub fn new(name: &str) -> Option<Self> {
        let starts_well = name.starts_with(|c: char| !c.is_ascii_digit());
        (starts_well && consists_of(name, "_")).then(|| Self(name.into()))
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }
}

/// The path of a node in the board's tree.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct NodePath(String);

impl NodePath {
    pub fn of(node: &Node) -> Result<Self> {
        let path = node.to_string();
        ensure!(
            node.at(&path).exists(),
            "an overlay cannot name the node {path:.80?}, because its name is not text"
        );
        Ok(Self(path))
    }

    pub fn root() -> Self {
        Self("/".into())
    }

    /// Returns the part of an overlay that adds `body` to the node. No other part may have `number`.
    pub fn fragment(&self, number: usize, body: &str) -> String {
        // The short form cannot have every character that a name can.
        if consists_of(&self.0, "/,._+@-") {
            return format!("&{{{}}} {{\n{body}}};\n", self.0);
        }
        // dtc counts the fragments of the short form from 0.
        let (number, path) = (number + 100, quoted(&self.0));
        format!(
            "/ {{ fragment@{number} {{ target-path = {path}; __overlay__ {{\n{body}}}; }}; }};\n"
        )
    }
}

/// The name of a new panel in sysfs, which can also be part of its node's name.
#[derive(Clone)]
pub struct PanelName(String);

impl PanelName {
    /// A node's name may have 31 characters, and [`Self::node_name`] adds 7.
    const LONGEST: usize = 24;

    /// Many boards already have a node `/display`, for a screen, so the panel's has a prefix.
    pub fn node_name(&self) -> String {
        format!("gn16xx-{self}")
    }
}

impl Default for PanelName {
    fn default() -> Self {
        Self("display".into())
    }
}

impl FromStr for PanelName {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        match (1..=Self::LONGEST).contains(&name.len()) && consists_of(name, "-_") {
            true => Ok(Self(name.into())),
            false => Err(format!(
                "use up to {} ASCII letters, digits, hyphens and underscores",
                Self::LONGEST
            )),
        }
    }
}

impl Display for PanelName {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// Whether `text` has only letters, digits and the characters of `marks`.
pub(super) fn consists_of(text: &str, marks: &str) -> bool {
    text.chars()
        .all(|c| c.is_ascii_alphanumeric() || marks.contains(c))
}
