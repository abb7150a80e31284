// SPDX-License-Identifier: GPL-2.0

//! Showing a time so that it does not move when its colon blinks.

use super::{align, place_without_scrolling, to_text, Align};
use crate::panel::Digit;
use std::time::Duration;

/// A blinking colon is lit for this long in each second, and then dark for as long.
pub const BLINK: Duration = Duration::from_millis(500);

/// Where the hours and the minutes go on a panel.
pub struct Face {
    indent: usize,
    /// What stands between the hours and the minutes, with the colon off and on.
    separator: [&'static str; 2],
}

impl Face {
    /// Returns `None` if there are fewer than four digits.
    pub fn of(digits: &[Digit]) -> Option<Self> {
        // The hours need room before the mark, and the minutes after it.
        let positions = 1..digits.len().checked_sub(4)? + 2;
        let first_with =
            |has_mark: fn(&Digit) -> bool| positions.clone().find(|&n| has_mark(&digits[n]));
        let position = first_with(|digit| digit.has_colon).or(first_with(|digit| digit.has_dot));
        let (indent, separator) = match position {
            Some(position) => (position - 1, ["", ":"]),
            None if digits.len() > 4 => (0, [" ", "-"]),
            None => (0, ["", ""]),
        };
        Some(Self { indent, separator })
    }

    pub fn can_blink(&self) -> bool {
        self.separator[0] != self.separator[1]
    }

    /// Returns the text for a time such as "9:05" or "21:05", or `None` if it has another form.
    pub fn text(&self, time: &str, has_colon: bool) -> Option<String> {
        let (hours, minutes) = time.split_once(':')?;
        let separator = self.separator[usize::from(has_colon)];
        let indent = " ".repeat(self.indent);
        let fits = (1..=2).contains(&hours.len()) && minutes.len() == 2;
        fits.then(|| format!("{indent}{hours:>2}{separator}{minutes}"))
    }
}

/// Returns a text that shows the same as `text`, but for its colons. One that scrolls keeps them.
pub fn without_colons(text: &str, digits: &[Digit]) -> String {
    let Some(mut places) = place_without_scrolling(text, digits) else {
        return text.into();
    };
    for place in &mut places {
        place.mark.take_if(|mark| *mark == ':');
        if place.character == ':' {
            place.character = ' ';
        }
    }
    to_text(places)
}

/// Returns a date with its dots, or else with blanks in their place, or else without them.
///
/// The driver would draw a dot on a colon if the digit has no dot, and the date would look like a time.
pub fn fit_date(date: &str, digits: &[Digit], alignment: Align) -> String {
    let shows_well = |text: &String| {
        place_without_scrolling(&align(text, digits, alignment), digits).is_some_and(|places| {
            let mut pairs = places.iter().zip(digits);
            pairs.all(|(place, digit)| place.mark != Some('.') || digit.has_dot)
        })
    };
    let texts = [".", " ", ""].map(|separator| date.replace('.', separator));
    texts.into_iter().find(shows_well).unwrap_or(date.into())
}

#[cfg(test)]
mod tests {
    use super::Align::{Left, Right};
    use crate::panel::Digit;

    #[test]
    fn a_date_never_lights_the_colon() {
        for (shape, date, alignment, text) in [
            ("-:--", "30.12", Left, "3012"),
            ("-:--", "30.1", Left, "30 1"),
            ("-:--", "1.12", Left, "1.12"),
            ("-:--", "1.12", Right, "1 12"),
            ("-:--", "30.12.2027", Left, "30.12.2027"),
            ("----", "30.12", Left, "3012"),
            ("....", "30.12", Left, "30.12"),
            ("....", "1.12", Right, "1.12"),
            ("-:-:--", "30.12.27", Left, "301227"),
        ] {
            let digit = |kind| Digit {
                has_dot: kind == '.',
                has_colon: kind == ':',
            };
            let digits = Vec::from_iter(shape.chars().map(digit));
            assert_eq!(super::fit_date(date, &digits, alignment), text);
        }
    }
}
