// SPDX-License-Identifier: GPL-2.0

//! The job of dimming the panel at night.

use super::{
    config::{
        night::{Night, NightKeys, TimeOfDay, BRIGHTEST},
        Config,
    },
    worker::Job,
};
use crate::{
    events::next_tick,
    panel::{Panel, Right},
};
use anyhow::Result;
use chrono::{DateTime, Local, Timelike};
use std::time::{Duration, SystemTime};

/// The kernel gives no notice when summer time begins or ends. In every time zone, that happens at
/// a whole quarter of an hour.
const QUARTER_HOUR: Duration = Duration::from_secs(15 * 60);

/// It changes the brightness only when the night begins and ends, so a user can set it in between.
pub struct Dimmer {
    panel: Panel,
    night: NightKeys,
    /// The level to go back to in the morning. It is `None` by day.
    day_brightness: Option<u32>,
    has_seen_day: bool,
}

impl Dimmer {
    fn brightness(&self) -> Result<u32> {
        Ok(self.panel.get("brightness")?.parse()?)
    }

    fn dim(&mut self) -> Result<()> {
        let (found, night) = (self.brightness()?, self.night.brightness.into());
        if found > night {
            self.panel.set("brightness", &night.to_string())?;
        }
        // A service that was killed tonight has left the panel dim, and its level is lost.
        self.day_brightness = Some(match self.panel.node.number("default-brightness") {
            _ if found != night || self.has_seen_day => found,
            Some(level) => level,
            None => BRIGHTEST.into(),
        });
        Ok(())
    }

    fn brighten(&mut self) -> Result<()> {
        if let Some(day) = self.day_brightness {
            let night = self.night.brightness.into();
            if day > night && self.brightness()? == night {
                self.panel.set("brightness", &day.to_string())?;
            }
        }
        self.day_brightness = None;
        Ok(())
    }
}

impl Job for Dimmer {
    const RIGHT: Right = Right::KeepBrightness;

    fn start(panel: &Panel, config: &Config) -> Result<Option<Self>> {
        Ok(config.night.map(|Night(night)| Self {
            panel: panel.clone(),
            night,
            day_brightness: None,
            has_seen_day: false,
        }))
    }

    fn update(&mut self) -> Result<SystemTime> {
        let now = SystemTime::now();
        let local = DateTime::<Local>::from(now);
        let time = TimeOfDay(local.num_seconds_from_midnight());
        let (until_dusk, until_dawn) = (
            self.night.from.seconds_from(time),
            self.night.to.seconds_from(time),
        );
        if until_dawn > until_dusk {
            self.brighten()?;
            self.has_seen_day = true;
        } else if self.day_brightness.is_none() {
            self.dim()?;
        }

        let this_second = now - Duration::from_nanos(local.nanosecond().into());
        let change = this_second + Duration::from_secs(until_dusk.min(until_dawn).into());
        Ok(change.min(next_tick(now, QUARTER_HOUR)))
    }

    fn stop(&mut self) {
        let _ = self.brighten();
    }
}
