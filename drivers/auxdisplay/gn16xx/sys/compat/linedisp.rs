// SPDX-License-Identifier: GPL-2.0

//! The line display core of Linux 6.18 and 6.19, made to behave as later ones do.
//!
//! Both read the byte before an empty message. That of 6.18 also repeats a short message until it
//! fills the display, and has no `num_chars`.
//!
//! Unlike the other files here, this one becomes a module of the driver: see `before-7.0.sed`.

use super::{
    linedisp::{self, File, MapKind, Operations},
    sysfs::Page,
};
use core::{fmt::Write, ops::Deref};
use kernel::{
    device::{Bound, Device},
    prelude::*,
    sync::Arc,
};

/// A [`linedisp::LineDisplay`] whose core never gets a message that is shorter than the display.
pub(crate) struct LineDisplay<T> {
    core: linedisp::LineDisplay<T>,
    /// Room for a padded message, as long as the display.
    padded: KVec<u8>,
}

impl<T: Operations> LineDisplay<T> {
    pub(crate) fn new(
        parent: &Device<Bound>,
        len: usize,
        kind: MapKind,
        operations: Arc<T>,
    ) -> Result<Self> {
        Ok(Self {
            padded: KVec::from_elem(b' ', len, GFP_KERNEL)?,
            core: linedisp::LineDisplay::new(parent, len, kind, operations)?,
        })
    }

    pub(crate) fn show(&mut self, file: File, page: &mut Page<'_>) -> Result {
        match file {
            File::NumChars => Ok(writeln!(page, "{}", self.padded.len())?),
            _ => self.core.show(file, page),
        }
    }

    pub(crate) fn store(&mut self, file: File, bytes: &[u8]) -> Result {
        match (file, self.padded.split_at_mut_checked(bytes.len())) {
            (File::Message, Some((text, rest))) => {
                text.copy_from_slice(bytes);
                rest.fill(b' ');
                self.core.store(file, &self.padded)
            }
            _ => self.core.store(file, bytes),
        }
    }

    pub(crate) fn resume_scrolling(&mut self) -> Result {
        self.core.resume_scrolling()
    }
}

impl<T> Deref for LineDisplay<T> {
    type Target = linedisp::LineDisplay<T>;

    fn deref(&self) -> &Self::Target {
        &self.core
    }
}
