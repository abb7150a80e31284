// SPDX-License-Identifier: GPL-2.0

//! `gn16xxctl level`.

use crate::panel::{Contents, Right, Screen};
use anyhow::Result;

pub fn parse_percent(text: &str) -> Result<f64, &'static str> {
    let number = text.trim().trim_end_matches('%').parse().ok();
    number
        .filter(|percent| (0.0..=100.0).contains(percent))
        .ok_or("expected a number from 0 to 100")
}

pub fn run(screen: &Screen, percent: f64) -> Result<()> {
    let nearest = (percent / 100.0 * 2.0 * screen.digits.len() as f64).round() as usize;
    // A dark panel would say that the volume is off.
    let half_digits = nearest.max(usize::from(percent > 0.0));
    let _turn = screen.panel.lock(Right::Write)?;
    screen.put(&Contents::bar(half_digits))
}
