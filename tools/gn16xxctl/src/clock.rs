// SPDX-License-Identifier: GPL-2.0

//! `gn16xxctl clock`.

use crate::{panel::Panel, undo::Undo};
use anyhow::{ensure, Result};
use chrono::{Local, Timelike};
use nix::{
    errno::Errno,
    sys::{
        time::TimeSpec,
        timerfd::{ClockId, Expiration, TimerFd, TimerFlags, TimerSetTimeFlags},
    },
};
use std::{process::ExitCode, time::Duration};

/// Where the time goes on a panel, so that it does not move when the colon blinks.
struct Face {
    indent: usize,
    /// What stands between the hours and the minutes, with the colon off and on.
    separator: [&'static str; 2],
}

impl Face {
    fn of(panel: &Panel) -> Result<Self> {
        ensure!(panel.has_digits(), "{} has no digits", panel.name);
        let count: usize = panel.get("num_chars")?.parse()?;
        ensure!(
            count >= 4,
            "a clock needs four digits, and {} has {count}",
            panel.name
        );

        // The digits that have this mark, and room for the hours before it and the minutes after.
        let digits: Vec<_> = panel
            .node
            .at("digits")
            .children()
            .into_iter()
            .filter(|d| d.is_enabled())
            .collect();
        let first_with = |mark| {
            let marked = digits.iter().filter(|digit| !digit.cells(mark).is_empty());
            let positions = marked
                .flat_map(|digit| digit.cells("reg"))
                .map(|reg| reg as usize);
            positions
                .filter(|&position| (1..count - 2).contains(&position))
                .min()
        };
        let colon_icon = panel
            .node
            .at("leds")
            .children()
            .iter()
            .any(|led| led.strings("function") == ["colon"]);
        let standard_panel = digits.is_empty();

        let position = first_with("colon-segments")
            .or(colon_icon.then_some((count - 1) / 2))
            .or(first_with("dot-segments"))
            .or(standard_panel.then_some(1));
        let (indent, separator) = match position {
            Some(position) => (position - 1, ["", ":"]),
            None if count > 4 => (0, [" ", "-"]),
            None => (0, ["", ""]),
        };
        Ok(Self { indent, separator })
    }

    fn text(&self, time: &impl Timelike, twelve_hours: bool, colon: bool) -> String {
        let hours = match twelve_hours {
            true => format!("{:2}", time.hour12().1),
            false => format!("{:02}", time.hour()),
        };
        let separator = self.separator[usize::from(colon)];
        format!(
            "{}{hours}{separator}{:02}",
            " ".repeat(self.indent),
            time.minute()
        )
    }
}

pub fn run(panel: &Panel, twelve_hours: bool, blink: bool) -> Result<ExitCode> {
    let face = Face::of(panel)?;
    let blink = blink && face.separator[0] != face.separator[1];
    let period_ms: i64 = if blink { 500 } else { 60_000 };

    // A clock that stands still misleads.
    let (undo, cleared) = (Undo::new(0)?, panel.clone());
    undo.add(move || _ = cleared.set("message", ""));

    let timer = TimerFd::new(ClockId::CLOCK_REALTIME, TimerFlags::empty())?;
    let flags = TimerSetTimeFlags::TFD_TIMER_ABSTIME | TimerSetTimeFlags::TFD_TIMER_CANCEL_ON_SET;

    loop {
        let now = Local::now();
        let tick = now.timestamp_millis() / period_ms;
        let next = Duration::from_millis(((tick + 1) * period_ms).try_into()?);
        match timer.set(Expiration::OneShot(TimeSpec::from(next)), flags) {
            Err(Errno::ECANCELED) => continue,
            result => result?,
        }

        let text = face.text(&now, twelve_hours, !blink || tick % 2 == 0);
        undo.change(|| panel.set("message", &text))?;

        // Setting the system's time ends the wait early.
        match timer.wait() {
            Ok(()) | Err(Errno::ECANCELED) => {}
            Err(error) => return Err(error.into()),
        }
    }
}
