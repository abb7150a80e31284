// SPDX-License-Identifier: GPL-2.0

//! The job of dimming the panel at night.

use super::{config::Config, Job};
use crate::{
    events::next_tick,
    panel::{Panel, Right},
};
use anyhow::Result;
use chrono::{DateTime, Local, NaiveTime, Timelike};
use serde::Deserialize;
use std::time::{Duration, SystemTime};

const SECONDS_A_DAY: u32 = 24 * 60 * 60;

/// The kernel gives no notice when summer time begins or ends. In every time zone, that happens at
/// a whole quarter of an hour.
const QUARTER_HOUR: Duration = Duration::from_secs(15 * 60);

/// No chip has a higher level.
const BRIGHTEST: u8 = 8;

/// A local time, in seconds after midnight.
#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(try_from = "String")]
struct TimeOfDay(u32);

impl TryFrom<String> for TimeOfDay {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        match NaiveTime::parse_from_str(&text, "%H:%M") {
            Ok(time) => Ok(Self(time.num_seconds_from_midnight())),
            Err(_) if text == "24:00" => Ok(Self(0)),
            Err(_) => Err("expected a time of day, such as \"07:00\" or \"22:30\""),
        }
    }
}

impl TimeOfDay {
    /// Returns the seconds from now until it is next this time, which are more than 0.
    fn seconds_from(self, now: Self) -> u32 {
        (self.0 + SECONDS_A_DAY - now.0 - 1) % SECONDS_A_DAY + 1
    }
}

#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "NightKeys")]
pub struct Night(NightKeys);

#[derive(Clone, Copy, Deserialize)]
#[serde(deny_unknown_fields)]
struct NightKeys {
    from: TimeOfDay,
    to: TimeOfDay,
    brightness: u8,
}

impl TryFrom<NightKeys> for Night {
    type Error = &'static str;

    fn try_from(keys: NightKeys) -> Result<Self, Self::Error> {
        if keys.from == keys.to {
            Err("the night's `from` and `to` are the same time")
        } else if keys.brightness > BRIGHTEST {
            Err("the night's `brightness` must be from 0 to 8")
        } else {
            Ok(Self(keys))
        }
    }
}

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
