// SPDX-License-Identifier: GPL-2.0

//! Replacing the characters that a panel cannot draw.

use super::shape::is_shape;

/// Returns `text` in printable ASCII, `°` and shapes, without a line ending at its end.
///
/// The driver would draw the look-alikes of `°` and `-` too. They are replaced here so that each
/// character takes one digit, and because the usual ASCII for them is "deg" and "--".
pub fn to_ascii(text: &str) -> String {
    let nearest = |(start, character): (usize, char)| match character {
        _ if is_shape(character) => &text[start..start + character.len_utf8()],
        '°' | 'º' | '˚' => "°",
        '℃' => "°C",
        '℉' => "°F",
        '\u{2010}'..='\u{2015}' | '\u{2212}' => "-",
        _ if character.is_control() => " ",
        _ => deunicode::deunicode_char(character).unwrap_or(" "),
    };
    let line = text.trim_end_matches(['\r', '\n']);
    let ascii: String = line.char_indices().map(nearest).collect();
    // The replacement for a paragraph separator is a line ending.
    ascii.replace(char::is_control, " ")
}

#[cfg(test)]
mod tests {
    #[test]
    fn letters_become_ascii() {
        for (text, message) in [
            ("Café", "Cafe"),
            ("Cafe\u{301}", "Cafe"),
            ("Straße\r\n", "Strasse"),
            ("Мир", "Mir"),
            ("-5.0", "-5.0"),
            ("--5-", "--5-"),
            ("−5—", "-5-"),
            ("23ºC 23℃", "23°C 23°C"),
            ("1\t2\u{2029}", "1 2  "),
            ("é\u{f0049}\u{f4000}", "e\u{f0049} "),
            ("", ""),
        ] {
            assert_eq!(super::to_ascii(text), message);
        }
    }
}
