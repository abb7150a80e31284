// SPDX-License-Identifier: GPL-2.0

//! What `gn16xxctl` and the demo know about panels without looking at one.
//!
//! A [`tree::Node`] reads a devicetree, and a [`board::Board`] finds pins in it. [`ready`] and
//! [`import`] each make an [`overlay::Overlay`], which prints itself. Whatever the user should know
//! about the result goes to the `log` crate.

#![forbid(unsafe_code)]

pub mod binding;
pub mod board;
pub mod chips;
pub mod files;
pub mod import;
pub mod overlay;
pub mod ready;
pub mod tree;

#[cfg(test)]
mod testing;
