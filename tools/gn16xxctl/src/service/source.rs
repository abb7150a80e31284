// SPDX-License-Identifier: GPL-2.0

//! Where the text of a page comes from.

use super::reading::Reading;
use crate::{
    panel::Digit,
    text::{self, fit_date, place_without_scrolling, without_colons, Align, Face, BLINK, MAX_LEN},
};
use anyhow::{ensure, Context, Result};
use chrono::{DateTime, Local, Utc};
use panel_dt::files::{entries, file_name, read_up_to, read_value};
use serde::Deserialize;
use std::{
    fmt::Write,
    path::{Path, PathBuf},
    time::Duration,
};

const MINUTE: Duration = Duration::from_secs(60);

fn is_colon_lit(time: &DateTime<Local>) -> bool {
    u128::from(time.timestamp_subsec_millis()) < BLINK.as_millis()
}

/// The classes of sensors, each with its files for the name and for the temperature.
const SENSORS: [[&str; 3]; 2] = [
    ["/sys/class/thermal", "type", "temp"],
    ["/sys/class/hwmon", "name", "temp1_input"],
];

/// A format for `strftime`.
#[derive(Clone, Deserialize)]
#[serde(try_from = "String")]
pub struct TimeFormat {
    format: String,
    /// How often its text can change.
    period: Duration,
}

impl Default for TimeFormat {
    fn default() -> Self {
        let format = "%H:%M".into();
        Self {
            format,
            period: MINUTE,
        }
    }
}

impl TryFrom<String> for TimeFormat {
    type Error = &'static str;

    fn try_from(format: String) -> Result<Self, Self::Error> {
        let second = Duration::from_secs(1);
        let text_at = |time: DateTime<Utc>| {
            let mut text = String::new();
            let written = write!(text, "{}", time.format(&format));
            written
                .map(|()| text)
                .map_err(|_| "expected a format for strftime, such as \"%H:%M\"")
        };
        let has_seconds = text_at(DateTime::UNIX_EPOCH)? != text_at(DateTime::UNIX_EPOCH + second)?;
        let period = if has_seconds { second } else { MINUTE };
        Ok(Self { format, period })
    }
}

#[derive(Clone)]
pub enum Source {
    Time {
        format: TimeFormat,
        blink: bool,
    },
    Date(TimeFormat),
    /// The name of a thermal zone or of a hwmon device.
    Temperature(String),
    File(PathBuf),
    Text(String),
}

impl Source {
    /// Returns how often the text changes, if the time of day is what changes it.
    pub fn period(&self) -> Option<Duration> {
        match self {
            Self::Time { blink: true, .. } => Some(BLINK),
            Self::Time { format, .. } | Self::Date(format) => Some(format.period),
            Self::Temperature(_) | Self::File(_) | Self::Text(_) => None,
        }
    }

    /// Returns the text for a panel with these digits.
    pub fn read(
        &self,
        now: DateTime<Local>,
        digits: &[Digit],
        align: Option<Align>,
        reading: &mut Reading,
    ) -> Result<String> {
        let alignment = align.unwrap_or(Align::Left);
        let placed = |text: &str| {
            let mut text = text::to_ascii(text);
            while text.len() > MAX_LEN {
                text.pop();
            }
            text::align(&text, digits, alignment)
        };
        Ok(match self {
            Self::Time { format, blink } => {
                let time = now.format(&format.format).to_string();
                let has_colon = !blink || is_colon_lit(&now);
                let face = Face::of(digits).filter(|_| align.is_none());
                match face.and_then(|face| face.text(&time, has_colon)) {
                    Some(text) => text,
                    None if has_colon => placed(&time),
                    None => without_colons(&placed(&time), digits),
                }
            }
            Self::Date(format) => {
                let date = text::to_ascii(&now.format(&format.format).to_string());
                let face = Face::of(digits).filter(|_| align.is_none());
                let as_time = face.and_then(|face| face.text(&date, true));
                as_time.unwrap_or_else(|| placed(&fit_date(&date, digits, alignment)))
            }
            Self::Temperature(name) => {
                let name = name.clone();
                let degrees = reading.run(move || Ok(temperature(&name)?.to_string()))?;
                let mut texts = ["°C", "°"]
                    .into_iter()
                    .map(|unit| format!("{degrees}{unit}"));
                let fitting = texts.find(|text| place_without_scrolling(text, digits).is_some());
                placed(&fitting.unwrap_or(degrees.clone()))
            }
            Self::Text(text) => placed(text),
            Self::File(path) => {
                let own = path.clone();
                let line = reading.run(move || first_line(&own));
                placed(&line.with_context(|| path.display().to_string())?)
            }
        })
    }
}

/// Returns a sensor's temperature in whole degrees Celsius.
fn temperature(wanted: &str) -> Result<i32> {
    // A thermal zone is "cpu-thermal" in its own class, and "cpu_thermal" in hwmon.
    let is_wanted = |name: &str| name.replace('-', "_") == wanted.replace('-', "_");
    let mut names = Vec::new();
    for [class, name_file, value_file] in SENSORS {
        for sensor in entries(class)
            .into_iter()
            .filter(|sensor| sensor.join(value_file).exists())
        {
            let name = read_value(sensor.join(name_file));
            if is_wanted(&name) || file_name(&sensor) == wanted {
                let thousandths = read_value(sensor.join(value_file)).parse::<f64>().ok();
                let thousandths =
                    thousandths.with_context(|| format!("{wanted} gives no temperature"))?;
                return Ok((thousandths / 1000.0).round() as i32);
            }
            names.push(name);
        }
    }
    names.sort();
    names.dedup();
    let others = if names.is_empty() {
        String::new()
    } else {
        format!(", only {}", names.join(", "))
    };
    anyhow::bail!("there is no temperature sensor {wanted}{others}")
}

pub fn first_line(path: &Path) -> Result<String> {
    ensure!(path.metadata()?.is_file(), "it is not a regular file");
    let bytes = read_up_to(path, MAX_LEN * char::MAX.len_utf8())?;
    let (text, ..) = encoding_rs::UTF_8.decode(&bytes);
    Ok(text.split(['\r', '\n']).next().unwrap_or_default().into())
}
