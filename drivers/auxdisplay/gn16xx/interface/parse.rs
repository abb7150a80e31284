// SPDX-License-Identifier: GPL-2.0

//! Parsing what users write to the panel's files. Anything malformed gets `EINVAL`.

use crate::panel::{digit::DigitSet, text};
use core::str;
use kernel::{
    prelude::*,
    str::{parse_int::ParseInt, BStr},
};

/// Longer values are refused. sysfs cuts a write off at one page, and what is left of it might look
/// like a valid value.
const MAX_VALUE: usize = 1024;

/// Returns what was written, without the white space around it.
pub(super) fn value(written: &[u8]) -> Result<&[u8]> {
    if written.len() > MAX_VALUE {
        return Err(EINVAL);
    }
    Ok(written.trim_ascii())
}

/// Parses a number that consists of decimal digits and nothing else.
pub(super) fn decimal(mut digits: &[u8]) -> Result<u32> {
    // `ParseInt` would accept a sign or `0x`, and would take a leading zero to mean octal.
    if !digits.iter().all(u8::is_ascii_digit) {
        return Err(EINVAL);
    }
    while let [b'0', rest @ ..] = digits {
        if rest.is_empty() {
            return Ok(0);
        }
        digits = rest;
    }
    u32::from_str(BStr::from_bytes(digits))
}

/// Parses a hexadecimal number, with or without `0x`. `ParseInt` requires the prefix.
pub(super) fn hexadecimal(word: &[u8]) -> Result<u16> {
    let ([b'0', b'x' | b'X', digits @ ..] | digits) = word;
    if !digits.iter().all(u8::is_ascii_hexdigit) {
        return Err(EINVAL);
    }
    u16::from_str_radix(str::from_utf8(digits)?, 16).map_err(|_| EINVAL)
}

/// Parses `3000 HOT` into the milliseconds and the text. Any further spaces belong to the text.
pub(super) fn alert(written: &[u8]) -> Result<(u32, &[u8])> {
    let line = text::without_line_ending(written);
    let mut parts = line.splitn(2, |&byte| byte == b' ' || byte == b'\t');
    let ms = decimal(value(parts.next().unwrap_or_default())?)?;
    Ok((ms, text::check_length(parts.next().unwrap_or_default())?))
}

/// Parses a list such as `1-2,4`, whose numbers must be from 1 to `count`. It may be empty.
pub(super) fn digit_list(written: &[u8], count: usize) -> Result<DigitSet> {
    let index = |number: &[u8]| -> Result<usize> {
        let index = usize::try_from(decimal(number.trim_ascii())?)?.checked_sub(1);
        index.filter(|&index| index < count).ok_or(EINVAL)
    };

    let (list, mut set) = (value(written)?, DigitSet::default());
    if list.is_empty() {
        return Ok(set);
    }
    for range in list.split(|&byte| byte == b',') {
        let mut ends = range.splitn(2, |&byte| byte == b'-').map(index);
        let first = ends.next().ok_or(EINVAL)??;
        let last = ends.next().unwrap_or(Ok(first))?;
        if first > last {
            return Err(EINVAL);
        }
        (first..=last).for_each(|index| set.insert(index));
    }
    Ok(set)
}

#[cfg(CONFIG_GN16XX_KUNIT_TEST)]
#[kernel::macros::kunit_tests(gn16xx_parse)]
mod tests {
    use super::*;
    use kernel::str::CString;

    #[test]
    fn an_alert_keeps_the_spaces_of_its_text() -> Result {
        assert_eq!(alert(b"3000  a b \r\n")?, (3000, &b" a b "[..]));
        assert_eq!(alert(b"0\n")?, (0, &b""[..]));
        for bad in [&b"\n"[..], b"HOT", b"3s HOT", b"-1 a", b"4294967296 a"] {
            assert!(alert(bad).is_err());
        }
        Ok(())
    }

    #[test]
    fn a_list_of_digits_is_printed_in_its_shortest_form() -> Result {
        for (written, printed) in [("\n", ""), ("4, 1,2\n", "1-2,4"), ("3-16,1-3", "1-16")] {
            let set = digit_list(written.as_bytes(), 16)?;
            let text = CString::try_from_fmt(fmt!("{set}"))?;
            assert_eq!(text.to_bytes(), printed.as_bytes());
        }
        for bad in ["0", "5", "2-1", "1,", "-1", "1-2-3", "1 2", "all"] {
            assert!(digit_list(bad.as_bytes(), 4).is_err());
        }
        Ok(())
    }
}
