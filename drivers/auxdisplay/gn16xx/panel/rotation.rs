// SPDX-License-Identifier: GPL-2.0

//! A panel that is mounted upside down.

use super::{
    digit::{Digit, DigitKind},
    image::Image,
};
use kernel::prelude::*;

// For each segment, the one that is in its place after half a turn.
const OPPOSITE_OF_SEVEN: &[usize] = &[3, 4, 5, 0, 1, 2, 6];
const OPPOSITE_OF_FOURTEEN: &[usize] = &[3, 4, 5, 0, 1, 2, 7, 6, 13, 12, 11, 10, 9, 8];

/// Returns the digits as somebody sees them after the panel has been turned by 180 degrees.
pub(crate) fn upside_down(digits: &[Digit]) -> Result<KVec<Digit>> {
    let mut turned = KVec::new();
    let mut from_the_right = digits.iter().rev().peekable();
    while let Some(digit) = from_the_right.next() {
        let opposites = match digit.kind() {
            DigitKind::Seven => OPPOSITE_OF_SEVEN,
            DigitKind::Fourteen => OPPOSITE_OF_FOURTEEN,
        };
        let mut segments = KVec::new();
        for &opposite in opposites {
            segments.push(*digit.segments.get(opposite).ok_or(EINVAL)?, GFP_KERNEL)?;
        }

        // The dot is now at the top, and the colon that was before the digit is now after it.
        let dot = Image::default();
        let colon = from_the_right.peek().map_or(dot, |next| next.colon);
        let digit = Digit {
            segments,
            dot,
            colon,
        };
        turned.push(digit, GFP_KERNEL)?;
    }
    Ok(turned)
}
