// SPDX-License-Identifier: GPL-2.0

//! A panel that has digits.

use super::{Digit, Panel};
use anyhow::Result;

#[derive(Clone)]
pub struct Screen {
    pub panel: Panel,
    pub digits: Vec<Digit>,
}

impl Screen {
    pub fn of(panel: Panel) -> Result<Self> {
        let digits = panel.digits()?;
        Ok(Self { panel, digits })
    }

    /// Writes `message` only if it differs, because a write starts its scroll again.
    pub fn put(&self, text: &str) -> Result<()> {
        // Whoever may not write is refused even if there is nothing to write.
        let file = self.panel.open("message")?;
        if self.panel.read_from(&file, "message")? == text.as_bytes() {
            return Ok(());
        }
        self.panel.write_to(&file, "message", text)
    }
}
