// SPDX-License-Identifier: GPL-2.0

//! The table `[night]`.

use chrono::{NaiveTime, Timelike};
use serde::Deserialize;
use toml::Value;

const SECONDS_A_DAY: u32 = 24 * 60 * 60;

/// No chip has a higher level.
const BRIGHTEST: u8 = 8;

/// A local time, in seconds after midnight.
#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(try_from = "Value")]
pub struct TimeOfDay(pub u32);

impl TryFrom<Value> for TimeOfDay {
    type Error = &'static str;

    fn try_from(value: Value) -> Result<Self, Self::Error> {
        let text = match value {
            Value::String(text) => text,
            Value::Datetime(time) => time.to_string(),
            _ => String::new(),
        };
        let parse = |format| NaiveTime::parse_from_str(&text, format);
        match parse("%H:%M").or(parse("%H:%M:%S")) {
            Ok(time) => Ok(Self(time.num_seconds_from_midnight())),
            Err(_) if text == "24:00" => Ok(Self(0)),
            Err(_) => Err("expected a time of day, such as \"07:00\" or \"22:30\""),
        }
    }
}

impl TimeOfDay {
    /// Returns the seconds from now until it is next this time, which are more than 0.
    pub fn seconds_from(self, now: Self) -> u32 {
        (self.0 + SECONDS_A_DAY - now.0 - 1) % SECONDS_A_DAY + 1
    }
}

#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "NightKeys")]
pub struct Night(pub NightKeys);

#[derive(Clone, Copy, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct NightKeys {
    pub from: TimeOfDay,
    pub to: TimeOfDay,
    pub brightness: u8,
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
