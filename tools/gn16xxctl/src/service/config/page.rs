// SPDX-License-Identifier: GPL-2.0

//! An entry of the list `[[page]]`.

use super::Text;
use crate::{
    seconds::Seconds,
    service::source::{Source, TimeFormat},
    text::Align,
};
use serde::Deserialize;
use std::{path::PathBuf, time::Duration};

const DEFAULT_TURN: Duration = Duration::from_secs(10);

#[derive(Clone)]
pub struct Page {
    pub source: Source,
    pub align: Option<Align>,
    /// How long the page stays before the next one has its turn.
    pub turn: Duration,
}

impl Default for Page {
    fn default() -> Self {
        Self {
            source: Source::Time {
                format: TimeFormat::default(),
                blink: false,
            },
            align: None,
            turn: DEFAULT_TURN,
        }
    }
}

/// The fixed text of a page.
#[derive(Deserialize)]
#[serde(try_from = "String")]
struct PageText(String);

impl TryFrom<String> for PageText {
    type Error = anyhow::Error;

    fn try_from(text: String) -> anyhow::Result<Self> {
        anyhow::ensure!(
            !text.contains(char::REPLACEMENT_CHARACTER),
            "this text is not UTF-8. Save the file as UTF-8."
        );
        Ok(Self(Text::try_from(text)?.0))
    }
}

/// A page as it is written.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct PageKeys {
    clock: Option<TimeFormat>,
    date: Option<TimeFormat>,
    temperature: Option<String>,
    file: Option<PathBuf>,
    text: Option<PageText>,
    blink: Option<bool>,
    align: Option<Align>,
    seconds: Option<Seconds>,
}

impl TryFrom<PageKeys> for Page {
    type Error = &'static str;

    fn try_from(keys: PageKeys) -> Result<Self, Self::Error> {
        let blink = keys.blink.unwrap_or(false);
        let is_clock = keys.clock.is_some();
        let sources = [
            keys.clock.map(|format| Source::Time { format, blink }),
            keys.date.map(Source::Date),
            keys.temperature.map(Source::Temperature),
            keys.file.map(Source::File),
            keys.text.map(|text| Source::Text(text.0)),
        ];
        let mut sources = sources.into_iter().flatten();
        match (sources.next(), sources.next()) {
            (Some(_), None) if blink && !is_clock => {
                Err("only a page with `clock` can have `blink`")
            }
            (Some(source), None) => Ok(Self {
                source,
                align: keys.align,
                turn: keys.seconds.map_or(DEFAULT_TURN, |seconds| seconds.0),
            }),
            _ => {
                Err("a page needs exactly one of `clock`, `date`, `temperature`, `file` and `text`")
            }
        }
    }
}
