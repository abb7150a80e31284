// SPDX-License-Identifier: GPL-2.0

//! Which character the driver puts on which digit.
//!
//! These are the rules of `Documentation/usage.md`, for a text that has been through
//! [`super::to_ascii`]. A *mark* is a dot or a colon.

use crate::panel::Digit;
use serde::Deserialize;
use std::{cmp::Reverse, iter};

#[derive(Clone, Copy, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Align {
    Left,
    Center,
    Right,
}

/// What one digit shows.
#[derive(Clone, Copy)]
pub struct Place {
    /// This is itself a mark if the digit before has no LED for it.
    pub character: char,
    /// The mark on the digit's small LEDs.
    pub mark: Option<char>,
}

impl Place {
    pub const BLANK: Self = Self::of(' ');

    const fn of(character: char) -> Self {
        let mark = None;
        Self { character, mark }
    }

    /// Whether a text can begin here. The driver puts a blank before a mark that comes first.
    pub fn can_be_first(&self) -> bool {
        !is_mark(&self.character)
    }
}

fn is_mark(character: &char) -> bool {
    matches!(character, '.' | ',' | ':')
}

/// Returns the text that has these places.
pub fn to_text(places: impl IntoIterator<Item = Place>) -> String {
    let characters = |place: Place| iter::once(place.character).chain(place.mark);
    places.into_iter().flat_map(characters).collect()
}

/// Lays out `text` after `indent` blanks. `has_led` says whether a place can show a mark.
fn place(text: &str, indent: usize, has_led: impl Fn(usize) -> bool) -> Vec<Place> {
    let mut places = vec![Place::BLANK; indent];
    let mut characters = text.chars().peekable();
    while characters.peek().is_some() {
        let character = characters.next_if(|c| !is_mark(c)).unwrap_or(' ');
        let mark = characters.next_if(is_mark);
        if has_led(places.len()) {
            places.push(Place { character, mark });
        } else {
            places.extend(iter::once(character).chain(mark).map(Place::of));
        }
    }
    places
}

/// Returns the layout of `text` after `indent` blanks, if that fits.
fn place_on(digits: &[Digit], text: &str, indent: usize) -> Option<Vec<Place>> {
    let places = place(text, indent, |n| {
        digits.get(n).is_some_and(Digit::has_dot_or_colon)
    });
    (places.len() <= digits.len()).then_some(places)
}

/// Returns what each digit shows, or `None` if the driver scrolls the text.
pub fn place_without_scrolling(text: &str, digits: &[Digit]) -> Option<Vec<Place>> {
    // The driver moves the text the least that puts the earliest colons on colon LEDs.
    let misses = |places: &[Place]| -> Vec<bool> {
        let has_led = |n: usize| digits.get(n).is_some_and(|digit| digit.has_colon);
        let misses = places
            .iter()
            .enumerate()
            .map(|(n, place)| match place.mark {
                Some(':') => Some(!has_led(n)),
                _ => (place.character == ':').then_some(true),
            });
        misses.flatten().collect()
    };
    let unmoved = place(text, 0, |n| {
        digits.get(n).is_some_and(Digit::has_dot_or_colon)
    });
    let moved = (1..digits.len()).filter_map(|indent| place_on(digits, text, indent));
    let mut best = iter::once(unmoved)
        .chain(moved)
        .min_by_key(|places| misses(places))?;

    let fits = best.len() <= digits.len();
    best.resize(digits.len(), Place::BLANK);
    fits.then_some(best)
}

/// Returns the layout of a text that scrolls.
pub fn place_for_scrolling(text: &str, digits: &[Digit]) -> Vec<Place> {
    let all_have_dots = digits.iter().all(|digit| digit.has_dot);
    place(text, 0, |_| all_have_dots)
}

/// Puts blanks before a text that fits. In the center, a spare digit stays on the right.
pub fn align(text: &str, digits: &[Digit], align: Align) -> String {
    // Where the text begins decides which of its marks have LEDs, and so how long it is.
    let layouts =
        (0..digits.len()).filter_map(|indent| Some((indent, place_on(digits, text, indent)?)));
    let spare = |places: &[Place]| digits.len() - places.len();
    let best = match align {
        Align::Left => None,
        Align::Center => layouts.min_by_key(|(indent, places)| indent.abs_diff(spare(places))),
        Align::Right => layouts.min_by_key(|(indent, places)| (spare(places), Reverse(*indent))),
    };
    best.map_or(text.into(), |(_, places)| to_text(places))
}
