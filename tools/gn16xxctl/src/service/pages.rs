// SPDX-License-Identifier: GPL-2.0

//! The job of showing the pages in turn.

use super::{
    config::{Config, Page},
    events::{next_tick, LONG_SLEEP},
    reading::Reading,
    source::Source,
    watch::Watch,
    worker::Job,
};
use crate::{
    font::Map,
    log::{self, Complaint},
    panel::{Panel, Right, Screen},
    text::{place_for_scrolling, place_without_scrolling},
};
use anyhow::Result;
use std::{
    path::PathBuf,
    time::{Duration, Instant, SystemTime},
};

const LONGEST_TICK: Duration = Duration::from_millis(10);

pub struct Pages {
    screen: Screen,
    /// The font, until it has been loaded.
    font: Option<Map>,
    shutdown: String,
    pages: Vec<(Page, Complaint, Reading)>,
    current: usize,
    /// When the turn of the current page began. Setting the system's time does not change this.
    since: Instant,
    /// How long that turn lasts, once its first text is known.
    turn: Option<Duration>,
    text: String,
}

impl Pages {
    fn page(&self) -> &Page {
        &self.pages[self.current].0
    }

    fn turn_page(&mut self) {
        self.current = (self.current + 1) % self.pages.len();
        self.turn = None;
    }

    /// Returns the time until the end of `text` has been on the panel for one step of its scroll.
    fn time_to_scroll(&self, text: &str) -> Result<Duration> {
        let digits = &self.screen.digits;
        // A page that is alone is not written again, so its scroll goes on.
        if self.pages.len() == 1 || place_without_scrolling(text, digits).is_some() {
            return Ok(Duration::ZERO);
        }
        let steps = place_for_scrolling(text, digits)
            .len()
            .saturating_sub(digits.len())
            + 2;
        let step = Duration::from_millis(self.screen.panel.get("scroll_step_ms")?.parse()?);
        // The kernel's timer can be an eighth and a tick late at each step.
        let late = if step.is_zero() {
            step
        } else {
            step / 8 + LONGEST_TICK
        };
        Ok((step + late) * steps as u32)
    }

    /// Returns the text of the current page, or turns to the next one that has a text.
    ///
    /// `shown` is the page that is on the panel. It keeps its text while its file is written anew.
    fn text(&mut self, now: SystemTime, shown: usize, watch: &Watch) -> String {
        for _ in 0..self.pages.len() {
            let (page, complaint, reading) = &mut self.pages[self.current];
            match page
                .source
                .read(now.into(), &self.screen.digits, page.align, reading)
            {
                Ok(text) => {
                    complaint.clear();
                    if !text.trim().is_empty() {
                        return text;
                    }
                    let is_shown = self.current == shown && !self.text.is_empty();
                    if matches!(&page.source, Source::File(path) if is_shown && watch.may_be_mid_write(path))
                    {
                        return self.text.clone();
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
    const RIGHT: Right = Right::Text;

    fn files(config: &Config) -> Vec<PathBuf> {
        let file = |page: &Page| match &page.source {
            Source::File(path) => Some(path.clone()),
            _ => None,
        };
        config.pages.iter().filter_map(file).collect()
    }

    fn start(panel: &Panel, config: &Config) -> Result<Option<Self>> {
        if !panel.has_digits() {
            return Ok(None);
        }
        let font = config.font.as_ref().map(|font| font.map_for(panel));
        let with_complaint = |page: &Page| (page.clone(), Complaint::default(), Reading::default());
        Ok(Some(Self {
            screen: Screen::of(panel.clone())?,
            font: font.and_then(|map| map.map_err(log::say).ok()),
            shutdown: config.shutdown.0.clone(),
            pages: config.pages.iter().map(with_complaint).collect(),
            current: 0,
            since: Instant::now(),
            turn: None,
            text: String::new(),
        }))
    }

    fn update(&mut self, watch: &Watch) -> Result<SystemTime> {
        if let Some(font) = &self.font {
            font.load()?;
            self.font = None;
        }
        let shown = self.current;
        if self.turn.is_some_and(|turn| self.since.elapsed() >= turn) {
            self.turn_page();
        }
        let now = SystemTime::now();
        let text = self.text(now, shown, watch);
        self.screen.put(&text)?;
        if self.turn.is_none() {
            self.turn = Some(self.page().turn.max(self.time_to_scroll(&text)?));
            self.since = Instant::now();
        } else if text != self.text && matches!(self.page().source, Source::File(_)) {
            // A file that keeps changing must not keep the other pages out.
            let start = self.since.elapsed().min(self.page().turn);
            self.turn = self.turn.max(Some(start + self.time_to_scroll(&text)?));
        }
        self.text = text;

        // A page that is alone has its turn again and again, if only that would read its source anew.
        let source = &self.page().source;
        let needs_reading = match source {
            Source::File(path) => !watch.follows(path),
            Source::Temperature(_) => true,
            Source::Time { .. } | Source::Date(_) | Source::Text(_) => false,
        };
        let rest_of_turn: Duration = match self.turn {
            Some(turn) if needs_reading || self.pages.len() > 1 => {
                turn.saturating_sub(self.since.elapsed())
            }
            _ => LONG_SLEEP,
        };
        let period = source.period();
        let end_of_turn = SystemTime::now() + rest_of_turn;
        Ok(period.map_or(end_of_turn, |period| {
            next_tick(now, period).min(end_of_turn)
        }))
    }

    fn stop(&mut self) {
        let _ = self.screen.put(&self.shutdown);
    }
}
