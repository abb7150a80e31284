// SPDX-License-Identifier: GPL-2.0

//! What a panel is made of, whichever chip drives it: LEDs, digits, text and keys.
//!
//! This layer only calculates. It does no I/O, takes no lock and reads no clock.

pub(crate) mod debounce;
pub(crate) mod digit;
pub(crate) mod font;
pub(crate) mod image;
pub(crate) mod key_set;
pub(crate) mod rotation;
pub(crate) mod text;
