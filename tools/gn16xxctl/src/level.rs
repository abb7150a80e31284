// SPDX-License-Identifier: GPL-2.0

//! `gn16xxctl level`.

use crate::{
    panel::{Contents, Right, Screen},
    seconds::Seconds,
    show::Loan,
};
use anyhow::Result;
use std::thread;

pub fn parse_percent(text: &str) -> Result<f64, &'static str> {
    let number = text.trim().trim_end_matches('%').parse().ok();
    number
        .filter(|percent| (0.0..=100.0).contains(percent))
        .ok_or("expected a number from 0 to 100")
}

pub fn run(screen: &Screen, percent: f64, time: Option<Seconds>) -> Result<()> {
    let nearest = (percent / 100.0 * 2.0 * screen.digits.len() as f64).round() as usize;
    // A dark panel would say that the volume is off.
    let half_digits = nearest.max(usize::from(percent > 0.0));
    let Some(Seconds(time)) = time else {
        let _turn = screen.panel.lock(Right::Write)?;
        return screen.put(&Contents::bar(half_digits));
    };
    let loan = Loan::take(screen)?;
    loan.show(Contents::bar(half_digits))?;
    thread::sleep(time);
    Ok(())
}
