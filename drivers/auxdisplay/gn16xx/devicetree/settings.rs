// SPDX-License-Identifier: GPL-2.0

//! The properties that concern the panel as a whole.

use super::node::Node;
use crate::{chip::Chip, panel::text, sys::led};
use kernel::{
    prelude::*,
    str::{BStr, CString},
};

pub(crate) struct Settings {
    /// The name of the LED class device and of the input device.
    pub(crate) label: CString,
    pub(crate) max_brightness: u8,
    pub(crate) brightness: u8,
    pub(crate) boot_message: Option<CString>,
    /// Whether the panel stays lit after shutdown and unbind.
    pub(crate) retain_state: bool,
}

impl Settings {
    pub(crate) fn parse(node: &Node<'_>, chip: &Chip, has_digits: bool) -> Result<Self> {
        let max = chip.max_brightness.into();
        let max = node.number(c"max-brightness", 1..=max)?.unwrap_or(max);
        let brightness = node.number(c"default-brightness", 0..=max)?.unwrap_or(max);

        Ok(Self {
            label: label(node)?,
            max_brightness: max.try_into()?,
            brightness: brightness.try_into()?,
            boot_message: boot_message(node, has_digits)?,
            retain_state: node.flag(c"retain-state-shutdown")?,
        })
    }
}

/// Reads `label`. Without it, the label is the node's name up to the `@`.
fn label(node: &Node<'_>) -> Result<CString> {
    const NAME: &CStr = c"label";

    let label = match node.string(NAME)? {
        Some(label) => label,
        None => {
            let full = node.name()?;
            let name = full.to_bytes().split(|&byte| byte == b'@').next();
            CString::try_from_fmt(fmt!("{}", BStr::from_bytes(name.unwrap_or_default())))?
        }
    };

    let bytes = label.to_bytes();
    if bytes.len() > led::MAX_NAME {
        return Err(node.refuse(NAME, fmt!("is longer than {} bytes", led::MAX_NAME)));
    }
    if matches!(bytes, b"" | b"." | b"..") || bytes.iter().any(|&b| b == b'/' || b < b' ') {
        return Err(node.refuse(NAME, fmt!("\"{}\" cannot name a directory", &*label)));
    }
    Ok(label)
}

fn boot_message(node: &Node<'_>, has_digits: bool) -> Result<Option<CString>> {
    const NAME: &CStr = c"gn,boot-message";

    match node.string(NAME)? {
        Some(_) if !has_digits => Err(node.refuse(NAME, fmt!("the panel has no digits"))),
        Some(message) if text::trim(message.to_bytes()).is_err() => {
            Err(node.refuse(NAME, fmt!("is longer than {} bytes", text::MAX_LEN)))
        }
        message => Ok(message),
    }
}
