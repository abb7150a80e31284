// SPDX-License-Identifier: GPL-2.0

//! Strict reading of devicetree properties.
//!
//! The `kernel` crate's readers take a malformed value for a missing one, and ignore surplus cells.
//! These refuse both, with one message that names the node, the property and the reason.

use crate::sys::{fwnode, log};
use core::ops::RangeInclusive;
use kernel::{
    device::{property::FwNode, Bound, Device},
    fmt,
    prelude::*,
    str::CString,
    sync::aref::ARef,
};

/// A devicetree node, and the device for which its errors are logged.
pub(crate) struct Node<'a> {
    pub(crate) dev: &'a Device<Bound>,
    pub(crate) fwnode: ARef<FwNode>,
}

impl<'a> Node<'a> {
    /// Returns the device's own node.
    pub(crate) fn of(dev: &'a Device<Bound>) -> Result<Self> {
        let fwnode = dev.fwnode().ok_or(ENODEV)?.into();
        Ok(Self { dev, fwnode })
    }

    /// Returns the node's name, with its unit address.
    pub(crate) fn name(&self) -> Result<CString> {
        CString::try_from_fmt(fmt!("{}", self.fwnode.display_name()))
    }

    pub(crate) fn is_compatible(&self, name: &CStr) -> bool {
        let index = self.fwnode.property_match_string(c"compatible", name);
        index.is_ok()
    }

    pub(crate) fn parent(&self) -> Option<Self> {
        let fwnode = fwnode::parent(&self.fwnode)?;
        Some(Self { fwnode, ..*self })
    }

    pub(crate) fn child(&self, name: &CStr) -> Option<Self> {
        let fwnode = self.fwnode.get_child_by_name(name)?;
        Some(Self { fwnode, ..*self })
    }

    /// Returns the children that are not disabled.
    pub(crate) fn children(&self) -> impl Iterator<Item = Self> + '_ {
        self.fwnode
            .children()
            .map(|fwnode| Self { fwnode, ..*self })
    }

    /// Logs why the property `name` fails the probe, and returns `error`.
    pub(crate) fn fail(&self, name: &CStr, error: Error, reason: fmt::Arguments<'_>) -> Error {
        dev_err!(self.dev, "{}: {}: {}\n", &*self.fwnode, name, reason);
        error
    }

    /// Logs what is wrong with the value of the property `name`, and returns `EINVAL`.
    pub(crate) fn refuse(&self, name: &CStr, reason: fmt::Arguments<'_>) -> Error {
        self.fail(name, EINVAL, reason)
    }

    /// Returns the error that postpones the probe until the device in the property `name` is ready.
    pub(crate) fn defer(&self, name: &CStr) -> Error {
        log::defer_probe(self.dev, name)
    }

    pub(crate) fn has(&self, name: &CStr) -> bool {
        self.fwnode.property_present(name)
    }

    fn bytes(&self, name: &CStr) -> Result<Option<KVec<u8>>> {
        if !self.has(name) {
            return Ok(None);
        }
        // On some kinds of node, counting the bytes of an empty property is an error.
        Ok(Some(match self.fwnode.property_count_elem::<u8>(name) {
            Ok(0) | Err(_) => KVec::new(),
            Ok(len) => {
                let value = self.fwnode.property_read_array_vec(name, len)?;
                value.optional().ok_or(EIO)?
            }
        }))
    }

    /// Reads a boolean, which takes no value.
    pub(crate) fn flag(&self, name: &CStr) -> Result<bool> {
        match self.bytes(name)? {
            Some(value) if !value.is_empty() => Err(self.refuse(name, fmt!("takes no value"))),
            value => Ok(value.is_some()),
        }
    }

    /// Reads exactly one string.
    pub(crate) fn string(&self, name: &CStr) -> Result<Option<CString>> {
        let Some(value) = self.bytes(name)? else {
            return Ok(None);
        };
        match CStr::from_bytes_with_nul(&value) {
            Ok(string) => Ok(Some(string.try_into()?)),
            Err(_) => Err(self.refuse(name, fmt!("must be one string"))),
        }
    }

    /// Reads a list of cells, whose length must be in `count`.
    pub(crate) fn cells(
        &self,
        name: &CStr,
        count: RangeInclusive<usize>,
    ) -> Result<Option<KVec<u32>>> {
        let Some(value) = self.bytes(name)? else {
            return Ok(None);
        };
        let len = value.len() / size_of::<u32>();
        if value.len() % size_of::<u32>() != 0 {
            return Err(self.refuse(name, fmt!("must be made of 32-bit cells")));
        }
        if !count.contains(&len) {
            return Err(match count.into_inner() {
                (min, max) if min == max => self.refuse(name, fmt!("has {len} cells, not {min}")),
                (min, max) => self.refuse(name, fmt!("has {len} cells, not {min} to {max}")),
            });
        }
        let (mut cells, mut rest) = (KVec::new(), value.as_slice());
        while let Some((cell, tail)) = rest.split_first_chunk() {
            cells.push(u32::from_be_bytes(*cell), GFP_KERNEL)?;
            rest = tail;
        }
        Ok(Some(cells))
    }

    /// Reads one cell, whose value must be in `range`.
    pub(crate) fn number(&self, name: &CStr, range: RangeInclusive<u32>) -> Result<Option<u32>> {
        match self.cells(name, 1..=1)?.and_then(|mut cells| cells.pop()) {
            Some(value) if !range.contains(&value) => {
                let (min, max) = range.into_inner();
                Err(self.refuse(name, fmt!("{value} is not between {min} and {max}")))
            }
            value => Ok(value),
        }
    }

    /// Returns `value`, which was read for the property `name`, or logs that it is missing.
    pub(crate) fn require<T>(&self, name: &CStr, value: Option<T>) -> Result<T> {
        value.ok_or_else(|| self.refuse(name, fmt!("is missing")))
    }
}
