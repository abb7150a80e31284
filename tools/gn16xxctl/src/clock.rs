// SPDX-License-Identifier: GPL-2.0

//! `gn16xxctl clock`.

use crate::{
    events::{next_tick, Events},
    panel::{Contents, Right, Screen},
    text::Face,
    undo::Undo,
};
use anyhow::{Context, Result};
use chrono::{DateTime, Local};
use std::time::{Duration, SystemTime};

pub const MINUTE: Duration = Duration::from_secs(60);

/// A blinking colon is lit for this long in each second, and then dark for as long.
pub const BLINK: Duration = Duration::from_millis(500);

pub fn is_colon_lit(time: &DateTime<Local>) -> bool {
    u128::from(time.timestamp_subsec_millis()) < BLINK.as_millis()
}

pub fn run(screen: &Screen, twelve_hours: bool, blink: bool) -> Result<()> {
    let (name, count) = (&screen.panel.name, screen.digits.len());
    let face = Face::of(&screen.digits)
        .with_context(|| format!("a clock needs four digits, and {name} has {count}"))?;
    let blink = blink && face.can_blink();
    let format = if twelve_hours { "%l:%M" } else { "%H:%M" };

    let (undo, events) = (Undo::new(0)?, Events::new(&[])?);
    let _keeper = screen.panel.lock(Right::KeepText)?;
    // A clock that stands still misleads.
    let cleared = screen.panel.clone();
    undo.add(move || _ = cleared.set("message", ""));

    loop {
        let turn = screen.panel.lock(Right::Write)?;
        let now = SystemTime::now();
        let local = DateTime::<Local>::from(now);
        let time = local.format(format).to_string();
        let text = face.text(&time, !blink || is_colon_lit(&local));
        undo.change(|| screen.put(&Contents::text(&text.unwrap_or(time))))?;
        drop(turn);

        events.wait(next_tick(now, if blink { BLINK } else { MINUTE }))?;
    }
}
