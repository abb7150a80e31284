// SPDX-License-Identifier: GPL-2.0

//! Laying out a text: deciding which character goes on which digit.
//!
//! The kernel's line display core gives each byte a digit. It would give the colon of `12:34` a
//! digit of its own, and so scroll that text on four digits. This file splits a text in two:
//!
//! - A *glyph* is what the segments of a digit show: a character of the font, or any *shape*. The
//!   core gets one byte for each glyph, which for a shape is a blank.
//! - A *mark* is a dot or a colon that is shown after a glyph, on the small LEDs of the same digit.
//!
//! A *place* is one glyph with its mark, if it has one. It takes one digit.

#[cfg(CONFIG_GN16XX_KUNIT_TEST)]
mod tests;

use super::digit::Digit;
use core::{
    iter::{self, Peekable},
    slice,
    str::from_utf8,
};
use kernel::prelude::{KVec, Result, EINVAL, GFP_KERNEL};

/// The length of the longest text, in bytes.
pub(crate) const MAX_LEN: usize = 1024;

const BLANK: Glyph = Glyph::Character(b' ');

/// This code point plus a pattern of segments is the character for that shape. Unicode leaves these
/// code points to private use.
const FIRST_SHAPE: char = '\u{f0000}';
const LAST_SHAPE: char = '\u{f3fff}';

/// The byte for `°`, which is not in ASCII. The value is its code point.
pub(super) const DEGREE: u8 = 0xb0;

/// The most bytes that a character takes in UTF-8.
const MAX_CHARACTER_LEN: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Glyph {
    Character(u8),
    /// Bit n is set if it lights segment n.
    Shape(u16),
}

impl Glyph {
    fn as_mark(self) -> Option<Mark> {
        match self {
            Self::Character(character) => Mark::from_character(character),
            Self::Shape(_) => None,
        }
    }
}

/// Punctuation that shares a digit with the character before it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mark {
    Dot,
    Colon,
}

impl Mark {
    pub(super) fn from_character(character: u8) -> Option<Self> {
        match character {
            b'.' | b',' => Some(Self::Dot),
            b':' => Some(Self::Colon),
            _ => None,
        }
    }
}

pub(crate) fn without_line_ending(written: &[u8]) -> &[u8] {
    let ([text @ .., b'\r', b'\n'] | [text @ .., b'\n'] | text) = written;
    text
}

pub(crate) fn check_length(text: &[u8]) -> Result<&[u8]> {
    (text.len() <= MAX_LEN).then_some(text).ok_or(EINVAL)
}

/// Removes one line ending from what a user wrote. Fails if the text is too long.
pub(crate) fn trim(written: &[u8]) -> Result<&[u8]> {
    check_length(without_line_ending(written))
}

/// An iterator over the glyphs of a text.
///
/// A character that looks like `°` or `-` becomes that glyph. Any other that is neither printable
/// ASCII nor a shape becomes a blank, and so does each byte that is not valid UTF-8.
#[derive(Clone)]
struct Glyphs<'a> {
    text: &'a [u8],
    /// The letter of a `℃` or `℉` whose degree sign has just been returned.
    unit: Option<u8>,
}

impl Iterator for Glyphs<'_> {
    type Item = Glyph;

    fn next(&mut self) -> Option<Glyph> {
        if let Some(letter) = self.unit.take() {
            return Some(Glyph::Character(letter));
        }
        let decode = |len| from_utf8(self.text.get(..len)?).ok()?.chars().next();
        let character = (1..=MAX_CHARACTER_LEN).find_map(decode);
        self.text = self.text.get(character.map_or(1, char::len_utf8)..)?;

        let byte;
        (byte, self.unit) = match character {
            Some(shape @ FIRST_SHAPE..=LAST_SHAPE) => {
                return Some(Glyph::Shape((shape as u32 - FIRST_SHAPE as u32) as u16));
            }
            Some(ascii @ ' '..='~') => (ascii as u8, None),
            Some('°' | 'º' | '˚') => (DEGREE, None),
            Some('℃') => (DEGREE, Some(b'C')),
            Some('℉') => (DEGREE, Some(b'F')),
            // These are the hyphens, the dashes and the minus sign.
            Some('\u{2010}'..='\u{2015}' | '\u{2212}') => (b'-', None),
            _ => return Some(BLANK),
        };
        Some(Glyph::Character(byte))
    }
}

/// Says which places in a layout have an LED for a mark.
#[derive(Clone)]
enum MarkLeds<'a> {
    /// The text does not move, so each place is the next of these digits.
    OfDigits(slice::Iter<'a, Digit>),
    Everywhere,
    Nowhere,
}

/// An iterator over what each place in a layout shows, from left to right.
#[derive(Clone)]
struct Places<'a> {
    /// The part of the text that has no place yet.
    text: Peekable<Glyphs<'a>>,
    /// The number of blanks that are still to come before the text.
    indent: usize,
    mark_leds: MarkLeds<'a>,
    /// A dot or colon for which there was no LED. It becomes the glyph of the next place.
    pending_mark: Option<Glyph>,
}

impl<'a> Places<'a> {
    fn new(text: &'a [u8], indent: usize, mark_leds: MarkLeds<'a>) -> Self {
        Self {
            text: Glyphs { text, unit: None }.peekable(),
            indent,
            mark_leds,
            pending_mark: None,
        }
    }

    /// Scores a layout by which of its colons land on colon LEDs. A higher score is better.
    ///
    /// Each colon is one bit of the score. The first is the highest bit, so it outweighs the rest.
    fn colon_score(self, digits: &[Digit]) -> u32 {
        let has_colon_led = digits.iter().map(Digit::has_colon);
        self.zip(has_colon_led.chain(iter::repeat(false)))
            .filter(|&((glyph, mark), _)| mark.or(glyph.as_mark()) == Some(Mark::Colon))
            .fold(0, |score, ((_, mark), has_colon_led)| {
                score << 1 | u32::from(has_colon_led && mark.is_some())
            })
    }
}

impl Iterator for Places<'_> {
    type Item = (Glyph, Option<Mark>);

    fn next(&mut self) -> Option<Self::Item> {
        let has_mark_led = match &mut self.mark_leds {
            MarkLeds::OfDigits(digits) => digits.next().is_some_and(Digit::has_dot_or_colon),
            MarkLeds::Everywhere => true,
            MarkLeds::Nowhere => false,
        };

        if let Some(indent) = self.indent.checked_sub(1) {
            self.indent = indent;
            return Some((BLANK, None));
        }
        if let Some(mark) = self.pending_mark.take() {
            return Some((mark, None));
        }
        self.text.peek()?;

        // A mark with no character before it gets a blank to follow.
        let is_mark = |glyph: &Glyph| glyph.as_mark().is_some();
        let glyph = self.text.next_if(|glyph| !is_mark(glyph)).unwrap_or(BLANK);
        let mark = self.text.next_if(is_mark);
        if !has_mark_led {
            self.pending_mark = mark;
            return Some((glyph, None));
        }
        Some((glyph, mark.and_then(Glyph::as_mark)))
    }
}

/// Returns the layout in which all of `text` shows at once, or `None` if it does not fit.
fn place_without_scrolling<'a>(text: &'a [u8], digits: &'a [Digit]) -> Option<Places<'a>> {
    let places = |indent| Places::new(text, indent, MarkLeds::OfDigits(digits.iter()));
    let fits = |indent| places(indent).nth(digits.len()).is_none();

    // The text moves right only to bring a colon to its LED, and no further than it has to.
    let mut best = 0;
    if text.contains(&b':') {
        for indent in (1..digits.len()).filter(|&indent| fits(indent)) {
            if places(indent).colon_score(digits) > places(best).colon_score(digits) {
                best = indent;
            }
        }
    }
    fits(best).then(|| places(best))
}

/// Returns the layout for a text that is too long to show at once.
fn place_for_scrolling<'a>(text: &'a [u8], digits: &[Digit]) -> Places<'a> {
    // Each glyph passes over every digit, so a mark can go with it only if every digit has a dot.
    if digits.iter().all(Digit::has_dot) {
        Places::new(text, 0, MarkLeds::Everywhere)
    } else {
        Places::new(text, 0, MarkLeds::Nowhere)
    }
}

/// What a place shows that the core's one byte cannot say.
#[derive(Clone, Copy, Default)]
pub(crate) struct Detail {
    pub(super) mark: Option<Mark>,
    pub(super) shape: Option<u16>,
}

/// A text that has been laid out. Both lists have one entry for each place.
///
/// A text with more places than the panel has digits scrolls.
#[derive(Default)]
pub(crate) struct Layout {
    pub(crate) characters: KVec<u8>,
    pub(crate) details: KVec<Detail>,
}

impl Layout {
    /// Replaces the contents with the layout of `text`. It allocates only if the lists must grow.
    pub(crate) fn set(&mut self, text: &[u8], digits: &[Digit]) -> Result {
        let places = place_without_scrolling(text, digits)
            .unwrap_or_else(|| place_for_scrolling(text, digits));

        self.characters.clear();
        self.details.clear();
        for (glyph, mark) in places {
            let (character, shape) = match glyph {
                Glyph::Character(character) => (character, None),
                Glyph::Shape(segments) => (b' ', Some(segments)),
            };
            self.characters.push(character, GFP_KERNEL)?;
            self.details.push(Detail { mark, shape }, GFP_KERNEL)?;
        }
        Ok(())
    }
}
