// SPDX-License-Identifier: GPL-2.0

//! A panel in text, drawn from the LEDs that the emulated chip lights.

use crate::exhibit::{Exhibit, Icon, Key, LETTERS};
use emulator::{
    socket::State,
    wiring::{Digit, Led, Leds},
};
use evdev::KeyCode;

/// The columns that the picture may take after its indentation.
const WIDTH: usize = 77;

/// Where the segments are. A letter is a bit of the character map, `a` being bit 0.
type Plan = [&'static str; 5];
const SEVEN: Plan = [" aaa   ", "f   b: ", " ggg   ", "e   c: ", " ddd . "];
const NARROW: Plan = [" a  ", "f b:", " g  ", "e c:", " d ."];
const FOURTEEN: Plan = [" aaa   ", "fijkb: ", " g h   ", "elmnc: ", " ddd . "];

/// The terminal's color for each value of an icon's `color` property, from white to lime.
const COLORS: [u64; 15] = [
    231, 196, 46, 33, 214, 135, 226, 52, 231, 231, 129, 208, 218, 51, 118,
];

struct Painter {
    lit: Leds,
    duty: u64,
    uses_color: bool,
}

impl Painter {
    /// Returns `shape` if any of `leds` is lit.
    fn paint(&self, leds: &[Led], shape: &str, color: Option<u64>) -> Option<String> {
        // From dark red to bright red, in the 256-color cube.
        let color = color.unwrap_or(88 + 36 * (self.duty / 4).min(3));
        let is_lit = leds.iter().any(|led| self.lit.contains(led));
        is_lit.then(|| match self.uses_color {
            true => format!("\x1b[1;38;5;{color}m{shape}\x1b[m"),
            false => shape.into(),
        })
    }

    fn row(&self, digit: &Digit, plan: &str) -> String {
        let cell = |place: u8| {
            let shape = match place {
                b' ' => return None,
                b'.' => return self.paint(&digit.dot, "•", None),
                b':' => return self.paint(&digit.colon, "•", None),
                b'a' | b'd' | b'g' | b'h' => "━",
                b'i' | b'n' => "╲",
                b'k' | b'l' => "╱",
                _ => "┃",
            };
            self.paint(&[digit.segments[usize::from(place - b'a')]], shape, None)
        };
        let cells = plan.bytes().map(cell);
        cells.map(|cell| cell.unwrap_or(" ".into())).collect()
    }

    fn digits(&self, digits: &[Digit]) -> Vec<String> {
        let plan = match digits.first().map(|digit| digit.segments.len()) {
            None => return Vec::new(),
            Some(14) => FOURTEEN,
            Some(_) if digits.len() * SEVEN[0].len() + 3 > WIDTH => NARROW,
            Some(_) => SEVEN,
        };
        let border = "─".repeat(digits.len() * plan[0].len() + 1);
        let mut lines = vec![format!("┌{border}┐")];
        for row in plan {
            let row: String = digits.iter().map(|digit| self.row(digit, row)).collect();
            lines.push(format!("│ {row}│"));
        }
        lines.push(format!("└{border}┘"));
        lines
    }

    /// Returns an icon with its name, and the number of columns that they take.
    fn icon(&self, icon: &Icon) -> (String, usize) {
        let color = icon.color.and_then(|id| COLORS.get(id as usize)).copied();
        let lamp = self.paint(&[icon.led], "●", color).unwrap_or("○".into());
        (
            format!("{lamp} {}", icon.name),
            icon.name.chars().count() + 2,
        )
    }
}

/// Returns as few lines as hold `items`, each of which comes with its width.
fn flow(items: impl Iterator<Item = (String, usize)>) -> Vec<String> {
    let (mut lines, mut used) = (Vec::<String>::new(), 0);
    for (item, width) in items {
        used += 2 + width;
        match lines.last_mut().filter(|_| used <= WIDTH) {
            Some(line) => *line += &format!("  {item}"),
            None => {
                lines.push(item);
                used = width;
            }
        }
    }
    lines
}

/// Draws a panel. The keys that are `down` get a star beside their letter.
pub fn picture(exhibit: &Exhibit, state: &State, uses_color: bool, down: &[Key]) -> String {
    let painter = Painter {
        lit: state.lit(),
        duty: state.number("duty"),
        uses_color,
    };
    let (panel, mode, duty) = (&exhibit.panel, state.text("mode"), painter.duty);
    let (label, chip) = (&panel.label, panel.chip.name().to_uppercase());
    let key = |(letter, (key, code)): (char, &(Key, u16))| {
        let mark = if down.contains(key) { '*' } else { ' ' };
        let text = format!("[{letter}]{mark}{:?}", KeyCode(*code));
        (text.clone(), text.len())
    };

    let lines = [
        vec![format!("{label}: {chip}, mode {mode}, duty {duty}/16")],
        painter.digits(&panel.wiring.digits),
        flow(exhibit.icons.iter().map(|icon| painter.icon(icon))),
        flow(LETTERS.chars().zip(&exhibit.keys).map(key)),
    ];
    format!("  {}\n", lines.concat().join("\n  "))
}
