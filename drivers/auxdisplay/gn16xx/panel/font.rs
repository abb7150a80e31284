// SPDX-License-Identifier: GPL-2.0

//! Turning the characters of a laid-out text into the LEDs that show them.

use super::{
    digit::{Digit, DigitKind},
    image::Image,
    text::{Mark, DEGREE},
};
use kernel::bits::bit_u16;

// The segments that form a small ring in the top half of a digit.
const TOP: u16 = bit_u16(0);
const UPPER_RIGHT: u16 = bit_u16(1);
const UPPER_LEFT: u16 = bit_u16(5);
const MIDDLE: u16 = bit_u16(6);
/// On a digit of fourteen segments, [`MIDDLE`] is only the left half of the middle segment.
const MIDDLE_RIGHT: u16 = bit_u16(7);

const DEGREE_SEGMENTS: u16 = TOP | UPPER_RIGHT | UPPER_LEFT | MIDDLE;

/// The shape of each character.
pub(crate) struct Font {
    pub(crate) kind: DigitKind,
    /// For each ASCII character, a word in which bit n is set if it lights segment n.
    pub(crate) map: [u16; 128],
}

impl Font {
    fn segments(&self, glyph: u8) -> u16 {
        match (glyph, self.kind) {
            (DEGREE, DigitKind::Seven) => DEGREE_SEGMENTS,
            (DEGREE, DigitKind::Fourteen) => DEGREE_SEGMENTS | MIDDLE_RIGHT,
            _ => self.map.get(usize::from(glyph)).copied().unwrap_or(0),
        }
    }

    /// Returns the LEDs that show `glyphs` on `digits`, with their dots and colons.
    ///
    /// `glyphs` is only the visible part of the text, whereas `marks` belongs to the whole text.
    /// `scroll_position` is the index in `marks` of the first visible glyph.
    pub(crate) fn draw(
        &self,
        digits: &[Digit],
        glyphs: &[u8],
        marks: &[Option<Mark>],
        scroll_position: usize,
    ) -> Image {
        // A scrolling text wraps around, so its start follows its end.
        let (before, after) = marks.split_at_checked(scroll_position).unwrap_or_default();
        let mut marks = after.iter().chain(before);

        let mut image = Image::default();
        for (digit, &glyph) in digits.iter().zip(glyphs) {
            let mut segments = self.segments(glyph);
            for &led in &digit.segments {
                if segments & 1 != 0 {
                    image.set(led, true);
                }
                segments >>= 1;
            }

            // A digit that lacks the right kind of LED for a mark uses the other kind.
            match marks.next() {
                Some(Some(Mark::Dot)) if digit.has_dot() => image |= &digit.dot,
                Some(Some(Mark::Colon)) if !digit.has_colon() => image |= &digit.dot,
                Some(Some(_)) => image |= &digit.colon,
                Some(None) | None => {}
            }
        }
        image
    }
}
