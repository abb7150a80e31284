// SPDX-License-Identifier: GPL-2.0

//! KUnit tests of the text rules.

use super::*;
use crate::panel::image::Led;
use kernel::macros::kunit_tests;

const PLAIN: &[u8] = b"----";
const DECIMAL: &[u8] = b"....";
const CLOCK: &[u8] = b"-:--";
const BOTH: &[u8] = b".;..";

/// Makes a panel from one character for each digit: `.` has a dot, `:` a colon, `;` both, `-`
/// neither.
fn panel(shape: &[u8]) -> Result<KVec<Digit>> {
    let mut digits = KVec::new();
    for (grid, kind) in (0..).zip(shape) {
        let mut digit = Digit::default();
        digit
            .dot
            .set(Led::new(grid, 7).ok_or(EINVAL)?, b".;".contains(kind));
        digit
            .colon
            .set(Led::new(grid, 8).ok_or(EINVAL)?, b":;".contains(kind));
        digits.push(digit, GFP_KERNEL)?;
    }
    Ok(digits)
}

/// Whether `text` is laid out as `glyphs`, with `marks` beneath them.
fn lays_out(shape: &[u8], text: &[u8], glyphs: &[u8], marks: &[u8]) -> Result<bool> {
    let mut layout = Layout::default();
    layout.set(text, &panel(shape)?)?;
    let drawn = layout.details.iter().map(|detail| match detail.mark {
        Some(Mark::Dot) => &b'.',
        Some(Mark::Colon) => &b':',
        None => &b' ',
    });
    Ok(layout.characters == glyphs && drawn.eq(marks))
}

#[kunit_tests(gn16xx_text)]
mod suite {
    use super::*;

    #[test]
    fn one_line_ending_is_dropped() -> Result {
        assert_eq!(trim(b" a \r\n")?, b" a ");
        assert_eq!(trim(b"a\n\n")?, b"a\n");
        assert_eq!(trim(b"a\r")?, b"a\r");
        Ok(())
    }

    #[test]
    fn odd_characters_take_one_blank_each() -> Result {
        assert!(lays_out(PLAIN, "é\t€°".as_bytes(), b"   \xb0", b"    ")?);
        assert!(lays_out(PLAIN, b"\xe2\x82a\0", b"  a ", b"    ")?);
        Ok(())
    }

    #[test]
    fn a_shape_takes_one_digit_and_is_never_a_mark() -> Result {
        let mut layout = Layout::default();
        let text = "\u{f002e}.\u{f3fff}\u{f4000}".as_bytes();
        layout.set(text, &panel(DECIMAL)?)?;
        let shapes = layout.details.iter().map(|detail| detail.shape);
        assert!(shapes.eq([Some(0x2e), Some(0x3fff), None]));
        assert!(lays_out(DECIMAL, text, b"   ", b".  ")?);
        Ok(())
    }

    #[test]
    fn marks_join_the_character_before() -> Result {
        assert!(lays_out(CLOCK, b"12:34", b"1234", b" :  ")?);
        assert!(lays_out(DECIMAL, b".1,.", b" 1 ", b"...")?);
        Ok(())
    }

    #[test]
    fn a_colon_moves_the_text_while_it_fits() -> Result {
        assert!(lays_out(BOTH, b"9:05", b" 905", b" :  ")?);
        assert!(lays_out(BOTH, b"9:055", b"9055", b":   ")?);
        assert!(lays_out(b"-:-:--", b"1:23:45", b" 12345", b" : :  ")?);
        assert!(lays_out(b"-:-:--", b"12:3:4", b"123:4", b" :   ")?);
        Ok(())
    }

    #[test]
    fn a_mark_without_an_led_takes_a_digit() -> Result {
        assert!(lays_out(CLOCK, b"1.5", b"1.5", b"   ")?);
        assert!(lays_out(CLOCK, b"12.5", b"125", b" . ")?);
        Ok(())
    }

    #[test]
    fn marks_scroll_along_only_if_every_digit_has_a_dot() -> Result {
        assert!(lays_out(DECIMAL, b"1.23:45", b"12345", b". :  ")?);
        assert!(lays_out(CLOCK, b"12:345", b"12:345", b"      ")?);
        Ok(())
    }

    #[test]
    fn no_text_loses_a_character_or_a_mark() -> Result {
        let mut seed = 1637_u32;
        let mut pick = |from: &[u8; 4]| {
            seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            from.get((seed >> 30) as usize).copied().unwrap_or_default()
        };
        for round in 0..2000 {
            let shape: [u8; 16] = core::array::from_fn(|_| pick(b"-.:;"));
            let text: [u8; 20] = core::array::from_fn(|_| pick(b"18.:"));
            let shape = shape.get(..=round % 16).ok_or(EINVAL)?;
            let text = text.get(..round % 21).ok_or(EINVAL)?;

            let mut layout = Layout::default();
            layout.set(text, &panel(shape)?)?;
            let shown = layout.characters.iter().zip(&layout.details).flat_map(
                |(&glyph, Detail { mark, .. })| {
                    [
                        glyph,
                        mark.map_or(b' ', |m| if m == Mark::Dot { b'.' } else { b':' }),
                    ]
                },
            );
            assert!(shown
                .filter(|&glyph| glyph != b' ')
                .eq(text.iter().copied()));
        }
        Ok(())
    }
}
