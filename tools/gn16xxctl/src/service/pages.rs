// SPDX-License-Identifier: GPL-2.0

//! The job of showing the pages in turn.

use super::{
    config::{Config, Page},
    worker::Job,
};
use crate::{
    events::{next_tick, LONG_SLEEP},
    font::Map,
    log::{self, Complaint},
    panel::{Contents, Panel, Right, Screen},
};
use anyhow::Result;
use std::time::{Duration, Instant, SystemTime};

pub struct Pages {
    screen: Screen,
    /// The font, until it has been loaded.
    font: Option<Map>,
    shutdown: Contents,
    pages: Vec<(Page, Complaint)>,
    current: usize,
    /// When the turn of the current page began. Setting the system's time does not change this.
    since: Instant,
}

impl Pages {
    fn page(&self) -> &Page {
        &self.pages[self.current].0
    }

    fn turn_page(&mut self) {
        self.current = (self.current + 1) % self.pages.len();
        self.since = Instant::now();
    }

    /// Returns the text of the current page, or turns to the next one that has a text.
    fn text(&mut self, now: SystemTime) -> String {
        for _ in 0..self.pages.len() {
            let (page, complaint) = &mut self.pages[self.current];
            match page
                .source
                .read(now.into(), &self.screen.digits, page.align)
            {
                Ok(text) => {
                    complaint.clear();
                    if !text.trim().is_empty() {
                        return text;
                    }
                }
                Err(error) => {
                    complaint.make(format!("skipping page {}: {error:#}", self.current + 1))
                }
            }
            self.turn_page();
        }
        String::new()
    }
}

impl Job for Pages {
    const RIGHT: Right = Right::KeepText;

    fn start(panel: &Panel, config: &Config) -> Result<Option<Self>> {
        if !panel.has_digits() {
            return Ok(None);
        }
        let font = config.font.as_ref().map(|font| font.map_for(panel));
        let with_complaint = |page: &Page| (page.clone(), Complaint::default());
        Ok(Some(Self {
            screen: Screen::of(panel.clone())?,
            font: font.and_then(|map| map.map_err(log::say).ok()),
            shutdown: Contents::text(&config.shutdown.0),
            pages: config.pages.iter().map(with_complaint).collect(),
            current: 0,
            since: Instant::now(),
        }))
    }

    fn update(&mut self) -> Result<SystemTime> {
        if let Some(font) = &self.font {
            font.load()?;
            self.font = None;
        }
        if self.since.elapsed() >= self.page().turn {
            self.turn_page();
        }
        let now = SystemTime::now();
        let text = self.text(now);
        self.screen.put(&Contents::text(&text))?;

        // A page that is alone has its turn again and again, which reads its source anew.
        let period = self.page().source.period();
        let rest_of_turn: Duration = match period {
            Some(_) if self.pages.len() == 1 => LONG_SLEEP,
            _ => self.page().turn.saturating_sub(self.since.elapsed()),
        };
        let end_of_turn = SystemTime::now() + rest_of_turn;
        Ok(period.map_or(end_of_turn, |period| {
            next_tick(now, period).min(end_of_turn)
        }))
    }

    fn stop(&mut self) {
        // This does not wait for a borrower, who will take the text as the one to put back.
        let _ = self.screen.put(&self.shutdown);
    }
}
