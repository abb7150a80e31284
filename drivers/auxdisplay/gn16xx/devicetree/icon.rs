// SPDX-License-Identifier: GPL-2.0

//! The description of an icon, which is a single LED that users control by itself.

use super::node::Node;
use crate::{panel::image::Led, sys::led};
use kernel::prelude::*;

/// A child of the `leds` node.
pub(crate) struct Icon<'a> {
    pub(crate) node: Node<'a>,
    pub(crate) led: Led,
    /// Whether its `function` is `colon`.
    pub(super) is_colon: bool,
    pub(crate) starts_lit: bool,
}

impl<'a> Icon<'a> {
    pub(super) fn parse(node: Node<'a>, led: Led) -> Result<Self> {
        const STATE: &CStr = c"default-state";

        // The LED core reads these itself, but it would silently ignore a malformed value.
        node.string(c"label")?;
        node.string(c"linux,default-trigger")?;
        node.number(c"color", 0..=led::COLORS - 1)?;
        node.number(c"function-enumerator", 0..=u32::MAX)?;
        node.number(c"max-brightness", 1..=i32::MAX as u32)?;

        let function = node.string(c"function")?;
        let is_colon = function.is_some_and(|name| name.to_bytes() == b"colon");
        let starts_lit = match node.string(STATE)?.as_deref().map(CStr::to_bytes) {
            Some(b"on") => true,
            // The chip's RAM cannot be read, so there is nothing to keep.
            Some(b"off" | b"keep") | None => false,
            Some(_) => return Err(node.refuse(STATE, fmt!("must be on, off or keep"))),
        };

        Ok(Self {
            node,
            led,
            is_colon,
            starts_lit,
        })
    }

    /// Logs that the name which the LED core has made from the node is too long. Returns `EINVAL`.
    pub(crate) fn refuse_long_name(&self) -> Error {
        let mut sources = [c"label", c"function", c"color"].into_iter();
        let property = sources.find(|name| self.node.has(name)).unwrap_or(c"label");
        self.node.refuse(
            property,
            fmt!(
                "the LED's whole name is longer than {} bytes",
                led::MAX_NAME
            ),
        )
    }
}
