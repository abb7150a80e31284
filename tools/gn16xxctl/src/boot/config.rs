// SPDX-License-Identifier: GPL-2.0

//! A bootloader's configuration as lines, which are kept byte for byte.
//!
//! What `apply` adds can be told from the user's own text without any record, so it can be taken out
//! again after the user has edited the file.

use super::store::{MERGED, PREFIX};
use anyhow::{ensure, Context, Result};
use panel_dt::files::read_up_to;
use std::{
    ffi::OsString,
    io::ErrorKind,
    os::unix::ffi::OsStringExt,
    path::{Path, PathBuf},
};

const LARGEST: usize = 1 << 20;

/// This comment comes before lines that we add.
const ADDED: &str = "# Added by gn16xxctl apply";

/// It ends with this if the file did not end with a line ending.
const AND_AN_ENDING: &str = ", with the line ending above";

/// This turns the line that names the board's own devicetree into a comment.
pub const REPLACED: &str = "#gn16xx# ";

/// The three bytes with which some editors begin a file.
const BYTE_ORDER_MARK: &str = "\u{ef}\u{bb}\u{bf}";

/// A Raspberry Pi applies what follows this heading on every model.
pub const ALL_MODELS: &str = "[all]";

#[derive(Clone)]
pub struct Config {
    /// The directory of the boot files.
    pub directory: PathBuf,
    name: String,
    has_byte_order_mark: bool,
    /// Each has its ending. A character stands for one byte, so any encoding survives.
    lines: Vec<String>,
}

fn bytes(text: &str) -> Vec<u8> {
    text.chars().map(|byte| byte as u8).collect()
}

/// Returns the path that a word of a configuration names.
pub fn path(word: &str) -> PathBuf {
    OsString::from_vec(bytes(word)).into()
}

/// Returns a line without the space around it, unless it is empty or a comment.
fn setting(line: &str) -> Option<&str> {
    Some(line.trim_ascii()).filter(|text| !text.is_empty() && !text.starts_with('#'))
}

/// Takes the names of our overlays out of a list.
fn without_our_words(line: &str) -> String {
    // On a Raspberry Pi, what follows a comma is a parameter of the same overlay.
    let has_parameters = line.contains("dtoverlay=");
    let separators: &[char] = if has_parameters { &[' '] } else { &[' ', ','] };
    let ends_word = |c: char| c.is_ascii_whitespace() || separators.contains(&c);

    let mut line = line.to_owned();
    while let Some(found) = line.find(PREFIX) {
        let start = line[..found].rfind(|c| ends_word(c) || c == '=');
        let start = start.map_or(0, |separator| separator + 1);
        let end = found + line[found..].find(ends_word).unwrap_or(line.len() - found);
        let has_next = line[end..].trim_ascii_end().starts_with(separators);
        match (line[..start].ends_with(separators), has_next) {
            (true, _) => line.drain(start - 1..end),
            (false, true) => line.drain(start..=end),
            (false, false) => line.drain(start..end),
        };
    }

    // U-Boot refuses a whole menu in which only a comment follows a keyword.
    let is_keyword =
        |text: &str| matches!(&*text.to_ascii_lowercase(), "dtoverlay=" | "fdtoverlays");
    match line.find('#') {
        Some(comment) if is_keyword(line[..comment].trim_ascii()) => line.split_off(comment),
        _ => line,
    }
}

/// Returns how a setting that names a devicetree begins: with a variable, or with a keyword of a menu.
fn tree_keyword(text: &str) -> Option<&'static str> {
    let word = text.split([' ', '\t']).next()?;
    match &*word.to_ascii_lowercase().replace("devicetree", "fdt") {
        "fdt" | "fdtdir" => Some("fdt"),
        _ => text.starts_with("FDT=").then_some("FDT="),
    }
}

impl Config {
    /// A file that is missing has no lines.
    pub fn read(directory: &Path, name: &str) -> Result<Self> {
        let file = directory.join(path(name));
        let bytes = match read_up_to(&file, LARGEST) {
            Err(error) if error.kind() == ErrorKind::NotFound => Vec::new(),
            result => result.with_context(|| file.display().to_string())?,
        };
        let file = file.display();
        ensure!(bytes.len() <= LARGEST, "{file} is over 1 MiB");
        ensure!(
            !matches!(bytes[..], [0xff, 0xfe, ..] | [0xfe, 0xff, ..]),
            "{file} is saved as UTF-16, which no bootloader reads. Save it as UTF-8."
        );
        let text = String::from_iter(bytes.into_iter().map(char::from));
        Ok(Self::of_text(directory, name, &text))
    }

    pub fn of_text(directory: impl Into<PathBuf>, name: &str, text: &str) -> Self {
        let rest = text.strip_prefix(BYTE_ORDER_MARK);
        let lines = rest.unwrap_or(text).split_inclusive('\n');
        Self {
            directory: directory.into(),
            name: name.into(),
            has_byte_order_mark: rest.is_some(),
            lines: lines.map(String::from).collect(),
        }
    }

    /// Returns the file's path from the directory of the boot files.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn path(&self) -> PathBuf {
        self.directory.join(&self.name)
    }

    pub fn bytes(&self) -> Vec<u8> {
        let mark = self.has_byte_order_mark.then_some(BYTE_ORDER_MARK);
        bytes(&(mark.unwrap_or_default().to_owned() + &self.lines.concat()))
    }

    pub fn contains(&self, text: &str) -> bool {
        self.lines.iter().any(|line| line.contains(text))
    }

    /// Returns each line that is not empty or a comment, after its number from 0.
    pub fn settings(&self) -> impl Iterator<Item = (usize, &str)> {
        let lines = self.lines.iter().enumerate();
        lines.filter_map(|(number, line)| Some((number, setting(line)?)))
    }

    /// Returns the last line that starts with `key`, as its number and the rest of it.
    pub fn last(&self, key: &str) -> Option<(usize, &str)> {
        let settings = self.settings();
        let values = settings.filter_map(|(number, text)| Some((number, text.strip_prefix(key)?)));
        values.last()
    }

    pub fn has_ours(&self) -> bool {
        let is_ours = |text: &str| text.contains(PREFIX) || text.contains(MERGED);
        self.settings().any(|(_, text)| is_ours(text))
    }

    /// Whether a merged devicetree stands in for the board's own anywhere in the file.
    pub fn has_merged_tree(&self) -> bool {
        self.settings().any(|(_, text)| text.contains(MERGED))
    }

    /// Fails if anything of ours comes after a zero byte, at which a bootloader stops reading.
    pub fn check_for_zeros(&self) -> Result<()> {
        let text = self.lines.concat();
        let (_, rest) = text.split_once('\0').unwrap_or_default();
        ensure!(
            !rest.contains(PREFIX) && !rest.contains(MERGED),
            "{} has zero bytes, as a power cut can leave them. The bootloader reads nothing after \
             those, so delete them first.",
            self.path().display()
        );
        Ok(())
    }

    /// Returns the spaces, tabs and carriage return at the end of a line.
    pub fn trailing_space(&self, number: usize) -> &str {
        let line = self.lines[number].trim_end_matches('\n');
        &line[line.trim_ascii_end().len()..]
    }

    fn ending(&self) -> &'static str {
        match self.lines.first() {
            Some(line) if line.ends_with("\r\n") => "\r\n",
            _ => "\n",
        }
    }

    /// Adds lines at the end.
    pub fn append(&mut self, texts: &[String]) {
        let (ending, mut comment) = (self.ending(), ADDED.to_owned());
        if let Some(last) = self.lines.last_mut().filter(|last| !last.ends_with('\n')) {
            *last += ending;
            comment += AND_AN_ENDING;
        }
        let texts = [&[comment], texts].concat();
        self.lines
            .extend(texts.into_iter().map(|text| text + ending));
    }

    /// Adds words to the list in a line.
    pub fn extend(&mut self, number: usize, words: &str) {
        let line = &mut self.lines[number];
        let text = line.trim_ascii_end();
        let space = if text.ends_with('=') { "" } else { " " };
        line.insert_str(text.len(), &format!("{space}{words}"));
    }

    /// Turns a line into a comment, and puts `text` below it.
    pub fn replace(&mut self, number: usize, text: &str) {
        // U-Boot's menu takes a space or a carriage return at the end of a line for part of the name.
        let is_crlf = |line: &String| line.ends_with("\r\n") || !line.ends_with('\n');
        let old = &self.lines[number];
        let (old_ending, new_ending) = match old.ends_with('\n') {
            true if self.lines.iter().all(is_crlf) => ("", "\r\n"),
            true => ("", "\n"),
            false => (self.ending(), ""),
        };
        let indent = &old[..old.len() - old.trim_ascii_start().len()];
        let new = format!("{indent}{text}{new_ending}");
        self.lines[number] = format!("{REPLACED}{old}{old_ending}");
        self.lines.insert(number + 1, new);
    }

    /// Undoes [`Self::append`], [`Self::extend`] and [`Self::replace`], and keeps the user's edits.
    pub fn without_ours(&self) -> Result<Self> {
        let mut this = self.clone();
        this.restore_the_tree()?;
        this.remove_the_overlays();
        Ok(this)
    }

    fn restore_the_tree(&mut self) -> Result<()> {
        let is_comment = |line: &&String| line.starts_with(REPLACED);
        let any_comment = self.lines.iter().find(is_comment).cloned();
        // The number of a comment whose entry has not named a devicetree yet
        let mut open: Option<usize> = None;
        for line in std::mem::take(&mut self.lines) {
            let text = setting(&line).unwrap_or_default();
            let first_word = text.split([' ', '\t']).next().unwrap_or_default();
            if text.contains(MERGED) {
                // The user may have copied this line to another entry of a menu.
                let comment = open.take().unwrap_or_else(|| {
                    self.lines.push(any_comment.clone().unwrap_or_default());
                    self.lines.len() - 1
                });
                let own = self.lines[comment].replacen(REPLACED, "", 1);
                let keyword = setting(&own).and_then(tree_keyword);
                ensure!(
                    keyword.is_some() && keyword == tree_keyword(text) && !own.contains(MERGED),
                    "{} names {MERGED}, but no longer has the comment with the line that names the \
                     board's own devicetree. Put that devicetree back into the line.",
                    self.path().display()
                );
                self.lines[comment] = own;
                if !line.ends_with('\n') {
                    self.remove_the_last_ending();
                }
                continue;
            }
            if let Some(comment) = open.take_if(|_| tree_keyword(text).is_some()) {
                // The user has named another devicetree.
                self.lines.remove(comment);
            } else if line.starts_with(REPLACED) {
                open = Some(self.lines.len());
            } else if first_word.eq_ignore_ascii_case("label") {
                open = None;
            }
            self.lines.push(line);
        }
        // Any that is left may be the only record of the devicetree, so it becomes a plain comment.
        for line in self.lines.iter_mut().filter(|l| l.starts_with(REPLACED)) {
            line.drain(1..REPLACED.len());
        }
        Ok(())
    }

    fn remove_the_last_ending(&mut self) {
        let ending = self.ending();
        if let Some(last) = self.lines.last_mut() {
            last.truncate(last.strip_suffix(ending).unwrap_or(last).len());
        }
    }

    fn remove_the_overlays(&mut self) {
        let (mut is_added, mut our_heading, mut our_ending) = (false, None, None);
        for line in std::mem::take(&mut self.lines) {
            if let Some(rest @ ("" | AND_AN_ENDING)) = line.trim_ascii().strip_prefix(ADDED) {
                is_added = true;
                our_ending = (rest == AND_AN_ENDING).then_some(self.lines.len());
                continue;
            }
            let is_ours = setting(&line).is_some_and(|text| text.contains(PREFIX));
            let line = if is_ours {
                without_our_words(&line)
            } else {
                line
            };
            match line.trim_ascii() {
                ALL_MODELS if is_added => our_heading = Some(self.lines.len()),
                "user_overlays=" if is_ours && !is_added => {}
                list if is_ours && (list.ends_with('=') || !list.contains([' ', '\t', '='])) => {
                    is_added = false;
                    continue;
                }
                _ => {}
            }
            is_added = false;
            self.lines.push(line);
        }

        // Our heading stays if the user has put settings under it.
        if let Some(heading) = our_heading {
            let mut below = self.lines[heading + 1..].iter().filter_map(|l| setting(l));
            if below.next().is_none_or(|next| next == ALL_MODELS) {
                self.lines.remove(heading);
            }
        }
        if our_ending == Some(self.lines.len()) {
            self.remove_the_last_ending();
        }
    }
}

#[cfg(test)]
mod tests;
