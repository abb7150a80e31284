// SPDX-License-Identifier: GPL-2.0

//! An entry of the table `[icons]`.

use serde::Deserialize;
use toml::{Table, Value};

/// A trigger for an icon, and values for the icon's files.
#[derive(Clone, PartialEq, Deserialize)]
#[serde(try_from = "Table")]
pub struct Setting {
    pub trigger: String,
    pub files: Vec<(String, String)>,
}

impl TryFrom<Table> for Setting {
    type Error = String;

    fn try_from(mut table: Table) -> Result<Self, String> {
        let Some(Value::String(trigger)) = table.remove("trigger") else {
            return Err("an icon needs a `trigger`, such as \"netdev\" or \"none\"".into());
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
        Ok(Self { trigger, files })
    }
}
