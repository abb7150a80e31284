// SPDX-License-Identifier: GPL-2.0

//! The characters that light any segments of a digit. Bit n of a pattern is the nth letter's segment.

const FIRST: u32 = 0xf0000;
const SEGMENTS: &str = "abcdefghijklmn";

pub fn is_shape(character: char) -> bool {
    (FIRST..FIRST + (1 << SEGMENTS.len())).contains(&character.into())
}

/// Returns the character for segments such as "adg". A hyphen means none, as it does in `map`.
pub fn shape(letters: &str) -> Result<char, &'static str> {
    let add = |pattern: u32, letter: char| {
        Some(pattern | 1 << SEGMENTS.find(letter.to_ascii_lowercase())?)
    };
    let pattern = letters.trim_matches('-').chars().try_fold(0, add);
    pattern
        .and_then(|pattern| char::from_u32(FIRST + pattern))
        .ok_or("expected the letters of segments: a to g, or to n on fourteen segments")
}
