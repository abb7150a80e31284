// SPDX-License-Identifier: GPL-2.0

//! What the digits show: a text in `message`, and the bar of `gn16xxctl level` in `raw`.

use super::{Digit, Panel};
use anyhow::Result;

/// The segments e and f, and b and c. They are the same on both kinds of digit.
const UPRIGHTS: [[usize; 2]; 2] = [[4, 5], [1, 2]];

#[derive(Clone, Default, PartialEq)]
pub struct Contents {
    /// These are bytes, because the driver also takes a text that is not UTF-8.
    text: Vec<u8>,
    /// The length of the bar, in half digits.
    bar: usize,
}

impl Contents {
    pub fn text(text: &str) -> Self {
        let text = text.into();
        Self { text, bar: 0 }
    }

    pub fn bar(half_digits: usize) -> Self {
        Self {
            bar: half_digits,
            ..Self::default()
        }
    }
}

/// A panel that has digits.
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

    pub fn get(&self) -> Result<Contents> {
        // Whatever else somebody has drawn on the digits is not a bar, and is left alone.
        let raw = self.raw()?;
        let mut lengths = 1..=self.digits.len() * UPRIGHTS.len();
        let bar = lengths.find(|&length| self.with_bar(&raw, length) == raw);
        Ok(Contents {
            text: self.panel.get_bytes("message")?,
            bar: bar.unwrap_or(0),
        })
    }

    /// Writes only what differs, because a write to `message` starts a scroll again.
    pub fn put(&self, new: &Contents) -> Result<()> {
        let old = self.get()?;
        if new.bar != old.bar {
            let words = self.with_bar(&self.raw()?, new.bar);
            let words: Vec<String> = words.iter().map(|word| format!("{word:x}")).collect();
            self.panel.set("raw", &words.join(" "))?;
        }
        if new.text != old.text {
            self.panel.set_message(&new.text)?;
        }
        Ok(())
    }

    fn raw(&self) -> Result<Vec<u16>> {
        let text = self.panel.get("raw")?;
        let words = text.split_whitespace();
        words
            .map(|word| Ok(u16::from_str_radix(word, 16)?))
            .collect()
    }

    /// Returns `raw` with a bar on the digits and nothing else there. Other LEDs stay as they are.
    fn with_bar(&self, raw: &[u16], half_digits: usize) -> Vec<u16> {
        let mut words = raw.to_vec();
        let mut set = |(grid, segment): (usize, u32), is_lit: bool| {
            if let Some(word) = words.get_mut(grid) {
                *word = *word & !(1 << segment) | u16::from(is_lit) << segment;
            }
        };
        for &led in self.digits.iter().flat_map(|digit| &digit.segments) {
            set(led, false);
        }
        let halves = self
            .digits
            .iter()
            .flat_map(|digit| UPRIGHTS.map(|half| half.map(|segment| digit.segments.get(segment))));
        for &led in halves.take(half_digits).flatten().flatten() {
            set(led, true);
        }
        words
    }
}
