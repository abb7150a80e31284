// SPDX-License-Identifier: GPL-2.0

//! `gn16xxctl show`.

mod frames;

use crate::{
    alert::{self, Kind},
    panel::Screen,
    seconds::Seconds,
    text::{self, Align},
};
use anyhow::{ensure, Result};
use frames::{Blink, Frames};
use std::{env, ffi::OsString, time::Duration};

/// The driver's own pace, for a panel whose `scroll_step_ms` is 0.
const DEFAULT_STEP: Duration = Duration::from_millis(500);

#[derive(clap::Args)]
pub struct Request {
    /// What to show. Other letters become their nearest ASCII
    #[arg(allow_hyphen_values = true)]
    text: OsString,
    /// Where to put a text that is shorter than the panel
    #[arg(long, value_enum, default_value = "left")]
    align: Align,
    /// Scroll the text through once, over the panel's own text
    #[arg(long, conflicts_with_all = ["time", "align"])]
    once: bool,
    /// Show it for so long, over the panel's own text
    #[arg(long = "for", value_name = "SECONDS")]
    time: Option<Seconds>,
    /// Blink the text, or only some digits such as 3-4 or 1,4, until stopped
    #[arg(long, value_name = "DIGITS", num_args = 0..=1, require_equals = true, default_missing_value = "all")]
    blink: Option<Blink>,
}

fn scroll_step(screen: &Screen) -> Result<Duration> {
    Ok(match screen.panel.get("scroll_step_ms")?.parse()? {
        0 => DEFAULT_STEP,
        ms => Duration::from_millis(ms),
    })
}

pub fn run(screen: &Screen, request: Request) -> Result<()> {
    let text = text::to_ascii(&request.text.to_string_lossy());
    let is_like_an_option = text
        .strip_prefix("--")
        .is_some_and(|rest| rest.starts_with(char::is_alphabetic) && !rest.ends_with('-'));
    ensure!(
        !is_like_an_option || env::args_os().any(|argument| argument == "--"),
        "there is no option {text}; to show that as a text, put -- before it"
    );
    text::check_length(&text)?;
    let text = text::align(&text, &screen.digits, request.align);

    if !request.once && request.time.is_none() && request.blink.is_none() {
        return screen.put(&text);
    }

    let frames = Frames::new(
        text,
        &screen.digits,
        scroll_step(screen)?,
        request.once,
        request.blink,
    )?;
    let end = request.time.map_or(Duration::MAX, |seconds| seconds.0);
    let has_end = request.once || request.time.is_some();
    let kind = if has_end { Kind::Timed } else { Kind::Endless };
    alert::play(&screen.panel, kind, end, |time| frames.at(time))
}
