// SPDX-License-Identifier: GPL-2.0

//! The service's configuration file. Whatever is wrong with it is refused here.

use super::{
    icons::Setting,
    night::Night,
    source::{Source, TimeFormat},
};
use crate::{
    files::read_up_to,
    font::Font,
    seconds::Seconds,
    text::{self, Align},
};
use anyhow::{anyhow, ensure, Context, Result};
use serde::Deserialize;
use std::{
    collections::BTreeMap,
    mem,
    path::{Path, PathBuf},
    time::Duration,
};
use toml::Spanned;

const DEFAULT_FILE: &str = "/etc/gn16xx.toml";
const LARGEST: usize = 64 * 1024;

const DEFAULT_TURN: Duration = Duration::from_secs(10);

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Config {
    pub panel: Option<String>,
    pub font: Option<Font>,
    pub shutdown: Text,
    /// These become `pages`. If that is left to serde, each error gets the first page's line.
    page: Vec<Spanned<PageKeys>>,
    #[serde(skip)]
    pub pages: Vec<Page>,
    pub night: Option<Night>,
    pub icons: BTreeMap<String, Setting>,
}

/// A text that a panel can take.
#[derive(Default, Deserialize)]
#[serde(try_from = "String")]
pub struct Text(pub String);

impl TryFrom<String> for Text {
    type Error = anyhow::Error;

    fn try_from(text: String) -> Result<Self> {
        let text = text::to_ascii(&text);
        text::check_length(&text)?;
        Ok(Self(text))
    }
}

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

/// A page as it is written.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct PageKeys {
    clock: Option<TimeFormat>,
    date: Option<TimeFormat>,
    temperature: Option<String>,
    file: Option<PathBuf>,
    blink: Option<bool>,
    align: Option<Align>,
    seconds: Option<Seconds>,
}

impl TryFrom<PageKeys> for Page {
    type Error = &'static str;

    fn try_from(keys: PageKeys) -> Result<Self, Self::Error> {
        let blink = keys.blink.unwrap_or(false);
        let is_clock = keys.clock.is_some();
        let time = |format| Source::Time { format, blink };
        let sources = [
            keys.clock.map(time),
            keys.date.map(time),
            keys.temperature.map(Source::Temperature),
            keys.file.map(Source::File),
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
            _ => Err("a page needs exactly one of `clock`, `date`, `temperature` and `file`"),
        }
    }
}

impl Config {
    /// Reads `file`, or else the default file if that exists.
    pub fn read(file: Option<&Path>) -> Result<Self> {
        let default = Some(Path::new(DEFAULT_FILE)).filter(|path| path.symlink_metadata().is_ok());
        let mut this = match file.or(default) {
            Some(path) => Self::parse(path).with_context(|| path.display().to_string())?,
            None => Self::default(),
        };
        if this.pages.is_empty() {
            this.pages.push(Page::default());
        }
        Ok(this)
    }

    fn parse(path: &Path) -> Result<Self> {
        let bytes = read_up_to(path, LARGEST)?;
        ensure!(bytes.len() <= LARGEST, "the file is over 64 KiB");
        let (text, ..) = encoding_rs::UTF_8.decode(&bytes);
        let refusal = |offset: usize, cause: &str| {
            let before = text.bytes().take(offset);
            let line = 1 + before.filter(|&byte| byte == b'\n').count();
            anyhow!("line {line}: {}", cause.trim_end().replace('\n', ": "))
        };

        let mut this: Self = toml::from_str(&text)
            .map_err(|error| refusal(error.span().map_or(0, |span| span.start), error.message()))?;
        for keys in mem::take(&mut this.page) {
            let offset = keys.span().start;
            let page = Page::try_from(keys.into_inner());
            this.pages
                .push(page.map_err(|cause| refusal(offset, cause))?);
        }
        Ok(this)
    }
}
