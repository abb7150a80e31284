// SPDX-License-Identifier: GPL-2.0

//! Preparing a text for a panel.

mod ascii;
mod layout;
mod shape;
mod time;

pub use ascii::to_ascii;
pub use layout::{align, place_for_scrolling, place_without_scrolling, to_text, Align, Place};
pub use shape::shape;
pub use time::{fit_date, without_colons, Face, BLINK};

use anyhow::{ensure, Result};

/// The length of the longest text that the driver takes, in bytes.
pub const MAX_LEN: usize = 1024;

pub fn check_length(text: &str) -> Result<()> {
    let len = text.len();
    ensure!(
        len <= MAX_LEN,
        "the text has {len} bytes, and a panel takes at most {MAX_LEN}"
    );
    Ok(())
}
