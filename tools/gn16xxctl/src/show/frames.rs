// SPDX-License-Identifier: GPL-2.0

//! What an alert shows at each moment, while a text blinks or scrolls through once.

use crate::{
    panel::Digit,
    text::BLINK,
    text::{place_for_scrolling, place_without_scrolling, to_text, Place},
};
use anyhow::{bail, ensure, Result};
use std::{iter, ops::RangeInclusive, str::FromStr, time::Duration};

#[derive(Clone)]
pub enum Blink {
    All,
    /// The panel's digits in these ranges, counted from 1 on the left.
    Digits(Vec<RangeInclusive<usize>>),
}

impl FromStr for Blink {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let range = |part: &str| -> Option<RangeInclusive<usize>> {
            let (first, last) = part.split_once('-').unwrap_or((part, part));
            let (first, last) = (first.trim().parse().ok()?, last.trim().parse().ok()?);
            (1..=last).contains(&first).then_some(first..=last)
        };
        if text == "all" {
            return Ok(Self::All);
        }
        let ranges = text.split(',').map(range).collect::<Option<_>>();
        ranges
            .map(Self::Digits)
            .ok_or("expected digits counted from 1, such as 2, 3-4 or 1,4")
    }
}

/// A text that this program moves along, so that it knows where the text is.
///
/// The driver starts a scroll again at each new text, and its steps are a little slower than asked.
struct Scroll {
    places: Vec<Place>,
    width: usize,
    step: Duration,
    is_once: bool,
}

impl Scroll {
    /// Returns a text that begins with what the panel shows after so many steps.
    fn text(&self, steps: usize) -> Option<String> {
        if self.is_once && steps + self.width > self.places.len() {
            return None;
        }
        // If no text can begin here, the last one stays, and the driver takes this step itself.
        let position = steps % self.places.len();
        let first = self.places[..=position]
            .iter()
            .rposition(Place::can_be_first)?;
        let visible = self
            .places
            .iter()
            .copied()
            .cycle()
            .skip(first)
            .take(self.width + 2);
        // The blanks make the text too long to fit, since one that fits is laid out differently.
        // Their number changes at each step, so that the text is written even if it looks the same.
        let blanks = iter::repeat_n(Place::BLANK, self.width + first % 2);
        Some(to_text(visible.chain(blanks)))
    }
}

enum Lit {
    Unchanging(String),
    Scrolling(Scroll),
}

pub struct Frames {
    lit: Lit,
    /// The text for the dark half of each blink.
    dark: Option<String>,
}

impl Frames {
    pub fn new(
        text: String,
        digits: &[Digit],
        step: Duration,
        is_once: bool,
        blink: Option<Blink>,
    ) -> Result<Self> {
        let width = digits.len();
        let layout = place_without_scrolling(&text, digits).filter(|_| !is_once);
        let scrolls = layout.is_none();
        let dark = match (blink, layout) {
            (None, _) => None,
            (Some(Blink::All), _) => Some(String::new()),
            (Some(Blink::Digits(ranges)), Some(places)) => Some(without_digits(places, ranges)?),
            (Some(Blink::Digits(_)), None) => {
                bail!("single digits cannot blink in a text that scrolls")
            }
        };

        let lit = if is_once || (scrolls && dark.is_some()) {
            let blanks = vec![Place::BLANK; if is_once { width } else { 0 }];
            let places = [&blanks[..], &place_for_scrolling(&text, digits), &blanks].concat();
            Lit::Scrolling(Scroll {
                places,
                width,
                step,
                is_once,
            })
        } else {
            Lit::Unchanging(text)
        };
        Ok(Self { lit, dark })
    }

    /// Returns the text at `time` and when it next changes, or `None` after the end.
    pub fn at(&self, time: Duration) -> Option<(String, Duration)> {
        let (lit, next_step) = match &self.lit {
            Lit::Unchanging(text) => (text.clone(), Duration::MAX),
            Lit::Scrolling(scroll) => {
                let (steps, next) = count(time, scroll.step);
                (scroll.text(steps as usize)?, next)
            }
        };
        let Some(dark) = &self.dark else {
            return Some((lit, next_step));
        };
        let (half_blinks, next_blink) = count(time, BLINK);
        let text = if half_blinks % 2 == 0 {
            lit
        } else {
            dark.clone()
        };
        Some((text, next_step.min(next_blink)))
    }
}

/// Returns how many whole periods there are in `time`, and when the next one begins.
fn count(time: Duration, period: Duration) -> (u64, Duration) {
    let (time, period) = (time.as_millis() as u64, period.as_millis() as u64);
    (
        time / period,
        Duration::from_millis((time / period + 1) * period),
    )
}

/// Blanks some digits. Their dots and colons stay.
fn without_digits(mut places: Vec<Place>, ranges: Vec<RangeInclusive<usize>>) -> Result<String> {
    let width = places.len();
    for number in ranges.into_iter().flatten() {
        ensure!(
            number <= width,
            "digit {number} cannot blink, because the panel has only {width}"
        );
        places[number - 1].character = ' ';
    }
    Ok(to_text(places))
}
