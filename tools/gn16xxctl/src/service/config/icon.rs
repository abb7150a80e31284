// SPDX-License-Identifier: GPL-2.0

//! An entry of the table `[icons]`.

use serde::Deserialize;
use std::path::{Path, PathBuf};
use toml::Value;

/// A trigger for an icon, and values for the icon's files.
#[derive(Clone, PartialEq)]
pub struct Setting {
    pub trigger: String,
    pub files: Vec<(String, String)>,
}

#[derive(Clone, Deserialize)]
#[serde(try_from = "Value")]
pub enum Rule {
    Fixed(Setting),
    /// The icon is lit while this file's first line is neither empty nor 0.
    Follow(PathBuf),
}

impl Rule {
    pub fn file(&self) -> Option<&Path> {
        match self {
            Self::Fixed(_) => None,
            Self::Follow(path) => Some(path),
        }
    }
}

impl TryFrom<Value> for Rule {
    type Error = String;

    fn try_from(value: Value) -> Result<Self, String> {
        let Value::Table(mut table) = value else {
            return Err(
                "write an icon as { file = \"/run/playing\" } or { trigger = \"timer\" }".into(),
            );
        };
        if let (Some(Value::String(path)), 1) = (table.get("file"), table.len()) {
            return Ok(Self::Follow(path.into()));
        }
        let Some(Value::String(trigger)) = table.remove("trigger") else {
            return Err(
                "an icon needs a `trigger`, such as \"netdev\" or \"none\", or else only a `file`"
                    .into(),
            );
        };
        let file = |(name, value): (String, Value)| {
            let last = name.strip_prefix("ports/").unwrap_or(&name);
            if last.is_empty() || last.starts_with('.') || last.contains('/') {
                return Err(format!("`{name}` is not the name of an icon's file"));
            }
            match value {
                Value::String(text) => Ok((name, text)),
                Value::Integer(number) => Ok((name, number.to_string())),
                Value::Boolean(is_on) => Ok((name, u8::from(is_on).to_string())),
                _ => Err(format!(
                    "`{name}` must be a string, a whole number, true or false"
                )),
            }
        };
        let files = table.into_iter().map(file).collect::<Result<_, String>>()?;
        Ok(Self::Fixed(Setting { trigger, files }))
    }
}
