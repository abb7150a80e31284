// SPDX-License-Identifier: GPL-2.0

//! `gn16xxctl run`: the service.
//!
//! It has three jobs: the pages, the icons and the night's brightness. Each has a thread, so the
//! others go on while the pages wait for a slow sensor.

mod board_state;
mod config;
mod events;
mod icons;
mod memory;
mod night;
mod pages;
mod reading;
mod source;
mod watch;
mod worker;

use crate::undo::Undo;
use anyhow::Result;
use config::{Config, Page};
use source::Source;
use std::{path::Path, thread};
use worker::work;

/// Does only the job of the pages, with one page that is the time in this format for `strftime`.
pub fn show_time(format: &str, blink: bool, panel: String) -> Result<()> {
    let format = String::from(format)
        .try_into()
        .map_err(anyhow::Error::msg)?;
    let page = Page {
        source: Source::Time { format, blink },
        ..Page::default()
    };
    let (config, undo) = (Config::of_page(page, Some(panel)), Undo::new(0)?);
    work::<pages::Pages>(&config, &undo)?();
    Ok(())
}

pub fn run(file: Option<&Path>, panel: Option<String>) -> Result<()> {
    let mut config = Config::read(file)?;
    config.panel = panel.or(config.panel);

    let undo = Undo::new(0)?;
    let pages = work::<pages::Pages>(&config, &undo)?;
    let icons = work::<icons::Icons>(&config, &undo)?;
    let night = work::<night::Dimmer>(&config, &undo)?;
    thread::scope(|scope| {
        scope.spawn(icons);
        scope.spawn(night);
        pages();
    });
    Ok(())
}
