// SPDX-License-Identifier: GPL-2.0

//! `gn16xxctl level`.

use crate::{
    alert::{self, Kind},
    panel::Screen,
    seconds::Seconds,
};
use anyhow::Result;

/// The shapes of the segments e and f, and of those with b and c. Both kinds of digit have them.
const HALF: &str = "\u{f0030}";
const WHOLE: &str = "\u{f0036}";

pub fn parse_percent(text: &str) -> Result<f64, &'static str> {
    let number = text.trim().trim_end_matches('%').parse().ok();
    number
        .filter(|percent| (0.0..=100.0).contains(percent))
        .ok_or("expected a number from 0 to 100")
}

pub fn run(screen: &Screen, percent: f64, time: Option<Seconds>) -> Result<()> {
    let nearest = (percent / 100.0 * 2.0 * screen.digits.len() as f64).round() as usize;
    // A dark panel would say that the volume is off.
    let halves = nearest.max(usize::from(percent > 0.0));
    let bar = WHOLE.repeat(halves / 2) + &HALF.repeat(halves % 2);
    match time {
        Some(Seconds(end)) => {
            alert::play(&screen.panel, Kind::Bar, end, |_| Some((bar.clone(), end)))
        }
        None => screen.put(&bar),
    }
}
