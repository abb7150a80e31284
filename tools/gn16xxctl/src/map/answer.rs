// SPDX-License-Identifier: GPL-2.0

//! What a person says is lit.

use anyhow::{bail, ensure, Result};
use std::{collections::BTreeSet, fmt};

pub const FIRST_EXAMPLE: &str = "\
Type an 8 for each digit, with its dot or colon, and +name for each icon.
    _   _     _   _
   |_| |_| . |_| |_|    USB      is typed as:  8 8: 8 8. +usb
   |_| |_| . |_| |_|.
A digit with diagonal segments is an X. `help` says more, and `back` goes back.";

const SEVEN_SEGMENTS: &str = "\
From now on only some LEDs light. Type the lit segments of each digit, from the left.
    aaa
   f   b     `ab - 8 g. +usb` is a and b on the first digit, nothing on the
    ggg      second, all of the third, g and the dot on the fourth, and an icon.
   e   c     `all ab` is a and b on every digit, and `-` is nothing at all.
    ddd  .";

const FOURTEEN_SEGMENTS: &str = "\
From now on only some LEDs light. Type the lit segments of each digit, from the left.
    aaaaa
   f i j k b    `ab - X g. +usb` is a and b on the first digit, nothing on the
    gg   hh     second, all of the third, g and the dot on the fourth, and an
   e l m n c    icon. `all ab` is a and b on every digit, and `-` is nothing.
    ddddd  .";

pub const HELP: &str = "\
Type a word for each digit, from the left, and then +name for each lit icon.
    aaa      a to g  that segment        .  the dot
   f   b '   8       all seven segments  :  the colon after the digit
    ggg      -       nothing             '  only the colon's upper dot
   e   c ,   all ab  ab on every digit   ,  only its lower dot
    ddd  .   X       all of a digit that has fourteen segments
Of fourteen, g and h are the middle, i to k are above it, and l to n below.
`back` takes back an answer. Ctrl-C gives up, and puts the panel back.";

/// What a word can start with if an answer has no spaces: a whole digit, or a dark one.
const WHOLE_OR_DARK: [char; 3] = ['8', 'x', '-'];

/// The characters of a digit's word, in the order of [`Part::Digit`].
const PLACES: &str = "abcdefghijklmn.',";
pub const DOT: usize = 14;
pub const COLON: [usize; 2] = [15, 16];

/// Something that can light by itself.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Part {
    /// A digit's position, and a segment or a mark of it.
    Digit(usize, usize),
    Icon(String),
}

impl fmt::Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Digit(digit, place) => {
                write!(f, "`{}` of digit {}", &PLACES[*place..=*place], digit + 1)
            }
            Self::Icon(name) => write!(f, "+{name}"),
        }
    }
}

pub type Parts = BTreeSet<Part>;

pub fn digit_count(parts: &Parts) -> usize {
    parts
        .iter()
        .filter(|part| matches!(part, Part::Digit(_, 0)))
        .count()
}

fn segment_count(parts: &Parts) -> usize {
    match parts.contains(&Part::Digit(0, 13)) {
        true => 14,
        false => 7,
    }
}

/// Repeats the first answer as it was understood, and explains the questions that follow.
pub fn introduction(all: &Parts) -> String {
    let icons = all.iter().filter(|part| matches!(part, Part::Icon(_)));
    let counts = format!("Digits: {}. Icons: {}.", digit_count(all), icons.count());
    let explanation = match (digit_count(all), segment_count(all)) {
        (0, _) => "From now on only some icons light. Type their names, or - if none does.",
        (_, 7) => SEVEN_SEGMENTS,
        _ => FOURTEEN_SEGMENTS,
    };
    format!("{counts}\n{explanation}")
}

/// Returns the places that a digit's word names, where `8` stands for so many segments.
fn places(word: &str, segments: usize) -> Result<BTreeSet<usize>> {
    let mut places = Vec::new();
    for c in word.chars() {
        match (c, PLACES.find(c)) {
            (_, Some(place)) => places.push(place),
            ('8', _) => places.extend(0..segments),
            ('x', _) => places.extend(0..14),
            (':', _) => places.extend(COLON),
            ('-', _) => {}
            _ => bail!("{c:?} is not a segment or a mark; an answer looks like: 8 8: 8 8 +usb"),
        }
    }
    let distinct = BTreeSet::from_iter(places.iter().copied());
    ensure!(
        distinct.len() == places.len(),
        "`{word}` names a segment twice; put a space between the digits, as in: ab ab - 8"
    );
    Ok(distinct)
}

/// Splits a word such as `88:88` into its digits. One with letters cannot be split.
fn digits_in(word: &str) -> Vec<&str> {
    let has_letters = word.contains(|c: char| c.is_alphabetic() && c != 'x');
    let mut starts: Vec<usize> = word.match_indices(WHOLE_OR_DARK).map(|m| m.0).collect();
    if has_letters || starts.len() < 2 {
        return vec![word];
    }
    starts.extend([0, word.len()]);
    starts.sort_unstable();
    starts.dedup();
    starts.windows(2).map(|at| &word[at[0]..at[1]]).collect()
}

/// Splits an answer into the digits' words and the icons.
fn split(answer: &str) -> Result<(Vec<String>, Parts)> {
    let (mut words, mut icons) = (Vec::new(), Parts::new());
    for word in answer.to_lowercase().replace('+', " +").split_whitespace() {
        let Some(name) = word.strip_prefix('+') else {
            words.extend(digits_in(word).into_iter().map(String::from));
            continue;
        };
        let is_plain = name
            .chars()
            .all(|c| c.is_ascii_alphanumeric() || "-_".contains(c));
        ensure!(
            is_plain && (1..=32).contains(&name.len()),
            "an icon's name is up to 32 letters, digits, - and _"
        );
        ensure!(
            icons.insert(Part::Icon(name.into())),
            "{word} is there twice; number them"
        );
    }
    Ok((words, icons))
}

/// Parses the first answer, which lists the whole panel.
pub fn inventory(answer: &str) -> Result<Parts> {
    let (words, mut parts) = split(answer)?;
    ensure!(words.len() <= 16, "a panel has at most 16 digits");
    let mut kinds = BTreeSet::new();
    for (digit, word) in words.iter().enumerate() {
        let places = places(word, 7)?;
        let segments = places.range(..DOT).count();
        let is_whole = [7, 14].contains(&segments) && places.range(..segments).count() == segments;
        ensure!(
            is_whole,
            "digit {} is not whole; type 8 for a whole one, or `no` if a segment stays dark",
            digit + 1
        );
        ensure!(
            places.contains(&COLON[0]) || !places.contains(&COLON[1]),
            "a comma means the lower dot of a colon; put spaces between the digits, as in: 8 8: 8 8"
        );
        kinds.insert(segments);
        parts.extend(places.into_iter().map(|place| Part::Digit(digit, place)));
    }
    ensure!(
        kinds.len() <= 1,
        "digits of 7 and of 14 segments cannot be mixed"
    );
    ensure!(!parts.is_empty(), "say what is lit, or `no`");
    Ok(parts)
}

/// Parses a later answer, which names some of `all`.
pub fn subset(answer: &str, all: &Parts) -> Result<Parts> {
    let (words, mut parts) = split(answer)?;
    let (count, segments) = (digit_count(all), segment_count(all));
    let words: Vec<&str> = words.iter().map(String::as_str).collect();
    ensure!(
        !words.is_empty() || !parts.is_empty(),
        "say what is lit, or - for nothing"
    );

    match words[..] {
        [] | ["-"] => {}
        ["all", word] => {
            for place in places(word, segments)? {
                let each = (0..count).map(|digit| Part::Digit(digit, place));
                let each: Parts = each.filter(|part| all.contains(part)).collect();
                ensure!(
                    !each.is_empty(),
                    "no digit has `{}`",
                    &PLACES[place..=place]
                );
                parts.extend(each);
            }
        }
        _ => {
            ensure!(
                words.len() == count,
                "that is {} digits, and the panel has {count}; give a word for each, as in: ab{}",
                words.len(),
                " -".repeat(count.saturating_sub(1))
            );
            for (digit, word) in words.iter().enumerate() {
                parts.extend(
                    places(word, segments)?
                        .into_iter()
                        .map(|place| Part::Digit(digit, place)),
                );
            }
        }
    }
    match parts.difference(all).next() {
        Some(part) => bail!("{part} was not in the first answer"),
        None => Ok(parts),
    }
}
