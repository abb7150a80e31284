// SPDX-License-Identifier: GPL-2.0

//! The properties that concern the panel as a whole.

use super::{node::Node, pin};
use crate::{chip::Chip, panel::text, sys::led};
use kernel::{
    prelude::*,
    str::{BStr, CString},
};

const LABEL: &CStr = c"label";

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

/// Splits a node's name at its `@`, into the name proper and the unit address.
fn split_name(name: &CStr) -> (&[u8], &[u8]) {
    let mut parts = name.to_bytes().splitn(2, |&byte| byte == b'@');
    let mut next = || parts.next().unwrap_or_default();
    (next(), next())
}

/// Returns the label of a node that has none, which is its name up to the `@`.
///
/// If other panels beside it would get the same, all but the one with the lowest address have that
/// address added. So no name depends on the order in which the panels are bound.
fn default_label(node: &Node<'_>) -> Result<CString> {
    let full_name = node.name()?;
    let (name, address) = split_name(&full_name);

    let mut is_taken = false;
    for other in node.parent().iter().flat_map(Node::children) {
        let other_name = other.name()?;
        let (other_name, other_address) = split_name(&other_name);
        let has_claim = match other.fwnode.property_read::<CString>(LABEL).optional() {
            Some(label) => label.to_bytes() == name,
            // Hexadecimal numbers without leading zeros sort by their length first.
            None => {
                other_name == name
                    && (other_address.len(), other_address) < (address.len(), address)
            }
        };
        is_taken |= has_claim && (other.has(pin::DIO.property) || other.has(pin::STB.property));
    }

    let (name, address) = (BStr::from_bytes(name), BStr::from_bytes(address));
    if is_taken && !address.is_empty() {
        CString::try_from_fmt(fmt!("{name}-{address}"))
    } else {
        CString::try_from_fmt(fmt!("{name}"))
    }
}

fn label(node: &Node<'_>) -> Result<CString> {
    let label = match node.string(LABEL)? {
        Some(label) => label,
        None => default_label(node)?,
    };

    let bytes = label.to_bytes();
    if bytes.len() > led::MAX_NAME {
        return Err(node.refuse(LABEL, fmt!("is longer than {} bytes", led::MAX_NAME)));
    }
    if matches!(bytes, b"" | b"." | b"..") || bytes.iter().any(|&b| b == b'/' || b < b' ') {
        return Err(node.refuse(LABEL, fmt!("\"{}\" cannot name a directory", &*label)));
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
