// SPDX-License-Identifier: GPL-2.0

//! The service's configuration file. Whatever is wrong with it is refused here.

mod icon;
pub mod night;
mod page;
#[cfg(test)]
mod tests;

pub use icon::{Rule, Setting};
pub use page::Page;

use crate::{font::Font, text};
use anyhow::{anyhow, ensure, Context, Result};
use night::Night;
use page::PageKeys;
use panel_dt::files::read_up_to;
use serde::Deserialize;
use std::{collections::BTreeMap, mem, path::Path};
use toml::{Spanned, Table, Value};

const DEFAULT_FILE: &str = "/etc/gn16xx.toml";
const LARGEST: usize = 64 * 1024;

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
    /// Whether an error that lasts ends the program.
    #[serde(skip)]
    pub gives_up: bool,
    pub icons: BTreeMap<String, Rule>,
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

/// Says what to write, if the error at `offset` is one of the usual slips.
fn advice(text: &str, offset: usize) -> Option<&'static str> {
    let start = text.get(..offset)?.rfind('\n').map_or(0, |end| end + 1);
    let line = text[start..].lines().next()?;
    let Ok(table) = line.parse::<Table>() else {
        let key = line.split_once('=')?.0.trim();
        return ["from", "to"]
            .contains(&key)
            .then_some("write a time of day in quotes, such as \"7:00\"");
    };
    match table.iter().next()? {
        (name, Value::Table(_)) if name == "page" => {
            Some("begin each page with [[page]], in double brackets")
        }
        (name, Value::Array(_)) if name == "night" || name == "icons" => {
            Some("write [night] and [icons] in single brackets")
        }
        _ => None,
    }
}

impl Config {
    /// Returns the configuration of a command that only shows `page`.
    pub fn of_page(page: Page, panel: Option<String>) -> Self {
        Self {
            panel,
            pages: vec![page],
            gives_up: true,
            ..Self::default()
        }
    }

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

        let mut this: Self = toml::from_str(&text).map_err(|error| {
            let offset = error.span().map_or(0, |span| span.start);
            refusal(offset, advice(&text, offset).unwrap_or(error.message()))
        })?;
        for keys in mem::take(&mut this.page) {
            let offset = keys.span().start;
            let page = Page::try_from(keys.into_inner());
            this.pages
                .push(page.map_err(|cause| refusal(offset, cause))?);
        }
        Ok(this)
    }
}
