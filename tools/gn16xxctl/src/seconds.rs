// SPDX-License-Identifier: GPL-2.0

//! A length of time, as the user gives it.

use serde::Deserialize;
use std::{str::FromStr, time::Duration};

#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "f64")]
pub struct Seconds(pub Duration);

const EXPECTED: &str = "expected a number of seconds from 0.1 to 86400";

impl TryFrom<f64> for Seconds {
    type Error = &'static str;

    fn try_from(seconds: f64) -> Result<Self, Self::Error> {
        let is_valid = (0.1..=86400.0).contains(&seconds);
        is_valid
            .then(|| Self(Duration::from_secs_f64(seconds)))
            .ok_or(EXPECTED)
    }
}

impl FromStr for Seconds {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        text.parse::<f64>().map_err(|_| EXPECTED)?.try_into()
    }
}
