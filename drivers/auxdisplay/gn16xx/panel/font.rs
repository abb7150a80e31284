// SPDX-License-Identifier: GPL-2.0

//! Turning the characters of a laid-out text into the LEDs that show them.

use super::{
    digit::{Digit, DigitKind, DigitSet},
    image::Image,
    text::{Detail, Mark, DEGREE},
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
    fn segments(&self, character: u8) -> u16 {
        match (character, self.kind) {
            (DEGREE, DigitKind::Seven) => DEGREE_SEGMENTS,
            (DEGREE, DigitKind::Fourteen) => DEGREE_SEGMENTS | MIDDLE_RIGHT,
            _ => self.map.get(usize::from(character)).copied().unwrap_or(0),
        }
    }

    /// Returns the LEDs that show `characters` on `digits`, with their dots and colons.
    ///
    /// `characters` is only the visible part of the text, whereas `details` belongs to the whole
    /// text. `scroll_position` is the index in `details` of the first visible character. The digits
    /// in `dark` show nothing but dots and colons.
    pub(crate) fn draw(
        &self,
        digits: &[Digit],
        characters: &[u8],
        details: &[Detail],
        scroll_position: usize,
        dark: DigitSet,
    ) -> Image {
        // A scrolling text wraps around, so its start follows its end.
        let (before, after) = details
            .split_at_checked(scroll_position)
            .unwrap_or_default();
        let mut details = after.iter().chain(before).copied();

        let mut image = Image::default();
        for (index, (digit, &character)) in digits.iter().zip(characters).enumerate() {
            let Detail { mark, shape } = details.next().unwrap_or_default();
            let mut segments = if dark.contains(index) && Mark::from_character(character).is_none()
            {
                0
            } else {
                shape.unwrap_or_else(|| self.segments(character))
            };
            for &led in &digit.segments {
                if segments & 1 != 0 {
                    image.set(led, true);
                }
                segments >>= 1;
            }

            // A digit that lacks the right kind of LED for a mark uses the other kind.
            match mark {
                Some(Mark::Dot) if digit.has_dot() => image |= &digit.dot,
                Some(Mark::Colon) if !digit.has_colon() => image |= &digit.dot,
                Some(_) => image |= &digit.colon,
                None => {}
            }
        }
        image
    }
}
