// SPDX-License-Identifier: GPL-2.0

//! A `vfd.conf`, or the options for openvfd's module. Either is read and never run.

use anyhow::{bail, ensure, Context, Result};
use regex_lite::Regex;
use std::collections::HashMap;

const LARGEST: usize = 64 * 1024;

/// Editors turn straight quotes into curly ones.
const QUOTES: [char; 6] = ['\'', '"', '‘', '’', '“', '”'];

/// The start of a line that gives the module its options, which may be in a systemd unit.
const MODULE_LINE: &str = r"^(\s*Exec\w+\s*=)?[^#=]*\b(options|modprobe|insmod)\s+(-\S+\s+)*(\S*/)?openvfd(\.ko\S*)?(\s|$)";

/// One option on such a line, or the comment at its end.
const OPTION: &str =
    r#"#.*|(\w+)\s*=\s*(['"‘’“”][^'"‘’“”]*['"‘’“”]?|(?:[^\s,;'"]*,\s*)*[^\s;'"]*)"#;

#[derive(Default)]
pub struct Conf {
    /// Each variable's values as written, with their line numbers.
    variables: HashMap<String, Vec<(usize, String)>>,
    /// Whether the file sets shell variables, and has no line for the module.
    pub is_script: bool,
}

/// Returns a value without its quotes, or the comment after it.
fn unquote(written: &str) -> Result<&str> {
    let (value, rest) = match written.strip_prefix(QUOTES) {
        Some(inside) => inside.split_once(QUOTES).context("a quote is not closed")?,
        None => written.split_at(written.find(['#', ';']).unwrap_or(written.len())),
    };
    let rest = rest.trim_start_matches(|c: char| c == ';' || c.is_whitespace());
    ensure!(
        rest.is_empty() || rest.starts_with('#'),
        "{rest:.40?} follows the value"
    );
    Ok(value.trim())
}

fn number(word: &str) -> Result<u32> {
    let (digits, radix) = match word.strip_prefix("0x").or(word.strip_prefix("0X")) {
        Some(digits) => (digits, 16),
        None => (word, 10),
    };
    let number = u32::from_str_radix(digits, radix)
        .ok()
        .with_context(|| format!("{word:.40?} is not a number"))?;
    let may_be_octal = radix == 10 && word.starts_with('0') && number > 7;
    ensure!(
        !may_be_octal,
        "{word} could be octal or decimal; drop the leading 0"
    );
    Ok(number)
}

impl Conf {
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        ensure!(
            bytes.len() <= LARGEST,
            "the file is over 64 KiB, so it is no vfd.conf, and it is not a compiled devicetree"
        );
        let (text, ..) = encoding_rs::UTF_8.decode(bytes);
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        let (module_line, option) = (Regex::new(MODULE_LINE)?, Regex::new(OPTION)?);

        let mut this = Self {
            is_script: true,
            ..Self::default()
        };
        let mut is_continued = false;
        for (number, line) in (1..).zip(text.lines()) {
            if is_continued || module_line.is_match(line) {
                let options = line.trim_end().trim_end_matches('\\');
                is_continued = options != line.trim_end();
                this.is_script = false;
                for found in option.captures_iter(options) {
                    if let Some((name, value)) = found.get(1).zip(found.get(2)) {
                        this.add(number, name.as_str(), value.as_str());
                    }
                }
            } else if let Some((name, value)) = line.split_once('=') {
                this.add(number, name.trim().trim_start_matches("export "), value);
            }
        }
        Ok(this)
    }

    fn add(&mut self, line: usize, name: &str, value: &str) {
        let values = self.variables.entry(name.trim().into()).or_default();
        values.push((line, value.trim().into()));
    }

    pub fn has(&self, name: &str) -> bool {
        self.variables.contains_key(name)
    }

    /// Returns a variable as `parse` understands it. One that is set twice must be the same twice.
    pub fn get<T: PartialEq>(
        &self,
        name: &str,
        parse: impl Fn(&str) -> Result<T>,
    ) -> Result<Option<T>> {
        let mut found: Option<(usize, T)> = None;
        for (line, written) in self.variables.get(name).into_iter().flatten() {
            let value = unquote(written)
                .and_then(&parse)
                .with_context(|| format!("line {line}: {name}"))?;
            match &found {
                Some((first, other)) if *other != value => {
                    bail!("lines {first} and {line} give {name} different values; delete one")
                }
                _ => found = Some((*line, value)),
            }
        }
        Ok(found.map(|(_, value)| value))
    }

    /// Returns the first `N` numbers of a list, which may have up to `most`.
    pub fn numbers<const N: usize>(&self, name: &str, most: usize) -> Result<Option<[u32; N]>> {
        let parse = |value: &str| {
            let numbers = value
                .split(',')
                .map(|word| number(word.trim()))
                .collect::<Result<Vec<_>>>()?;
            let first = numbers
                .first_chunk()
                .copied()
                .filter(|_| numbers.len() <= most);
            first.with_context(|| format!("has {} numbers, not {N}", numbers.len()))
        };
        self.get(name, parse)
    }
}
