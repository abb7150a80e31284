// SPDX-License-Identifier: GPL-2.0

//! Asking a question, and reading its answer.

use anyhow::{ensure, Context, Result};
use std::io::{self, BufRead, Read, StdinLock, Take, Write};

/// Nobody types this much, so more than that comes from a program or a device that never ends.
const MOST_INPUT: u64 = 64 << 10;

pub struct Dialogue(Take<StdinLock<'static>>);

/// Fails if nobody can read `text`, since nobody can answer it then.
fn tell(text: &str) -> Result<()> {
    let written = io::stderr().write_all(text.as_bytes());
    written.context("writing a question")
}

impl Dialogue {
    pub fn new() -> Self {
        Self(io::stdin().lock().take(MOST_INPUT))
    }

    fn read_line(&mut self) -> Result<String> {
        let mut line = Vec::new();
        self.0.read_until(b'\n', &mut line)?;
        ensure!(self.0.limit() > 0, "the answers are over 64 KiB");
        ensure!(!line.is_empty(), "the answers ended early");
        let (text, _) = encoding_rs::UTF_8.decode_with_bom_removal(&line);
        Ok(text.trim().into())
    }

    /// Asks until `parse` takes the answer. Returns `None` if the user wants to go back.
    pub fn ask<T>(
        &mut self,
        question: &str,
        help: &str,
        parse: impl Fn(&str) -> Result<T>,
    ) -> Result<Option<T>> {
        loop {
            tell(&format!("{question}\n> "))?;
            let line = self.read_line()?;
            // The key that is called "help" or "back" can still be named, as KEY_HELP or KEY_BACK.
            match line.to_lowercase().as_str() {
                "back" => return Ok(None),
                "help" | "?" => tell(&format!("{help}\n"))?,
                _ => match parse(&line) {
                    Ok(answer) => return Ok(Some(answer)),
                    Err(error) => tell(&format!("Sorry, {error}.\n"))?,
                },
            }
        }
    }
}
