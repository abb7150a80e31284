// SPDX-License-Identifier: GPL-2.0

//! `gn16xxctl clock`: the service's clock page alone, without its configuration and its other jobs.

use crate::{panel::Screen, service, text::Face};
use anyhow::{Context, Result};

pub fn run(screen: Screen, twelve_hours: bool, blink: bool) -> Result<()> {
    let (name, count) = (screen.panel.name, screen.digits.len());
    let face = Face::of(&screen.digits)
        .with_context(|| format!("a clock needs four digits, and {name} has {count}"))?;
    let format = if twelve_hours { "%l:%M" } else { "%H:%M" };
    service::show_time(format, blink && face.can_blink(), name)
}
