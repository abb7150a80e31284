// SPDX-License-Identifier: GPL-2.0

//! Copying a property from a devicetree into an overlay, with the same bytes.

use super::{join, words::consists_of, Value};
use crate::tree::Node;
use anyhow::{ensure, Result};
use std::fmt::{self, Display, Formatter};

/// A property as a line of source.
pub struct Copied(String);

/// If a property lists references, returns the one in which each target says how many cells follow.
fn cell_count_of(name: &str) -> Option<&'static str> {
    let is_state = |rest: &str| rest.parse::<u32>().is_ok();
    match name {
        "trigger-sources" => Some("#trigger-source-cells"),
        _ if name.ends_with("-gpios") => Some("#gpio-cells"),
        _ if name.ends_with("-supply") => Some(""),
        _ => name
            .strip_prefix("pinctrl-")
            .filter(|rest| is_state(rest))
            .map(|_| ""),
    }
}

/// Gives each target by its label, since its phandle changes from one boot to the next.
fn references(node: &Node, name: &str) -> Option<String> {
    let (count, mut cells) = (cell_count_of(name)?, node.cells(name).into_iter());
    let mut entries = Vec::new();
    while let Some(phandle) = cells.next() {
        let target = node.with_phandle(phandle)?;
        let arguments = cells
            .by_ref()
            .take(target.number(count).unwrap_or(0) as usize);
        entries.push(Value::reference(&target, arguments.collect())?.to_string());
    }
    Some(join(entries, ", "))
}

fn value(node: &Node, name: &str) -> String {
    let bytes = node.bytes(name);
    let is_text = matches!(bytes, [0] | [1..=u8::MAX, .., 0]) && std::str::from_utf8(bytes).is_ok();
    if is_text {
        Value::Strings(node.strings(name)).to_string()
    } else if bytes.len() % size_of::<u32>() == 0 {
        references(node, name).unwrap_or_else(|| Value::Cells(None, node.cells(name)).to_string())
    } else {
        let bytes = bytes.iter().map(|byte| format!("{byte:02x}"));
        format!("[{}]", join(bytes, " "))
    }
}

impl Copied {
    pub fn of(node: &Node, name: &str) -> Result<Self> {
        ensure!(
            !name.is_empty() && consists_of(name, ",._+*#?-"),
            "an overlay cannot have the property {name:.40?} of {node}"
        );
        Ok(Self(match node.bytes(name) {
            [] => format!("{name};"),
            _ => format!("{name} = {};", value(node, name)),
        }))
    }
}

impl Display for Copied {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}
