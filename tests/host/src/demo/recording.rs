// SPDX-License-Identifier: GPL-2.0

//! The manual's recording of the demo: the terminal's screen after each step, as an animated SVG.

use super::terminal::Terminal;
use crate::job::Verdict;
use std::{fmt::Write, fs};

/// The size of a character, in pixels.
const WIDTH: usize = 9;
const HEIGHT: usize = 18;

const SECONDS_A_FRAME: usize = 3;

/// The keys and the command to type, and what the screen then shows.
const STEPS: [(&str, &str, &[&str]); 5] = [
    (
        "",
        "echo 12:34 > message",
        &["│     ┃      ┃•     ┃  ┃   ┃  │"],
    ),
    (
        "",
        "gn16xxctl show --align right 23°",
        &["│            ┃      ┃  ┃   ┃  │"],
    ),
    (
        "",
        "gn16xxctl level 60",
        &["│ ┃   ┃  ┃   ┃  ┃             │"],
    ),
    ("C-o Space 3", "", &["KEY_OK is pressed"]),
    (
        "Space 3 C-o",
        "gn16xxctl show HELP",
        &["│ ┃   ┃  ┃      ┃      ┃   ┃  │", "released"],
    ),
];

/// Returns a line drawing's character as a class and a path from the top left of its cell. Fonts
/// differ too much to be trusted with these.
fn stroke(character: char) -> Option<(&'static str, &'static str)> {
    Some(match character {
        '━' => ("lit", "m0 9h9"),
        '┃' => ("lit", "m4.5 0v18"),
        '•' => ("lit", "m4.5 9h0.1"),
        '─' => ("frame", "m0 9h9"),
        '│' => ("frame", "m4.5 0v18"),
        '┌' => ("frame", "m9 9h-4.5v9"),
        '┐' => ("frame", "m0 9h4.5v9"),
        '└' => ("frame", "m4.5 0v9h4.5"),
        '┘' => ("frame", "m4.5 0v9h-4.5"),
        _ => return None,
    })
}

fn draw(screen: &str) -> String {
    let (mut svg, mut lit, mut frame) = (String::new(), String::new(), String::new());
    for (row, line) in screen.lines().enumerate() {
        let (y, mut text) = (row * HEIGHT, String::new());
        for (column, character) in line.chars().enumerate() {
            let (x, stroke) = (column * WIDTH, stroke(character));
            match stroke {
                Some(("lit", path)) => write!(lit, "M{x} {y}{path}").unwrap(),
                Some((_, path)) => write!(frame, "M{x} {y}{path}").unwrap(),
                None => {}
            }
            text.push(if stroke.is_some() { ' ' } else { character });
        }
        let text = text.trim_end().replace('&', "&amp;").replace('<', "&lt;");
        if !text.is_empty() {
            let y = y + 14;
            writeln!(svg, r#"<text y="{y}" xml:space="preserve">{text}</text>"#).unwrap();
        }
    }
    svg + &format!("<path class=\"frame\" d=\"{frame}\"/>\n<path class=\"lit\" d=\"{lit}\"/>\n")
}

/// A viewer that cannot animate shows the first screen.
fn animate(screens: &[String]) -> String {
    let (width, height) = (80 * WIDTH + 16, 24 * HEIGHT + 16);
    let (seconds, share) = (screens.len() * SECONDS_A_FRAME, 100 / screens.len());
    let mut svg = format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="-8 -8 {width} {height}">
<!-- `make recording` writes this file. -->
<style>
text {{ font-family: monospace; font-size: 15px; fill: #ddd }}
.frame {{ fill: none; stroke: #888 }}
.lit {{ stroke: #f33; stroke-width: 5; stroke-linecap: round }}
g {{ animation: turn {seconds}s step-end infinite }}
@keyframes turn {{ 0% {{ opacity: 1 }} {share}%, 100% {{ opacity: 0 }} }}
</style>
<rect x="-8" y="-8" width="{width}" height="{height}" rx="6" fill="#111"/>
"##
    );
    for (index, screen) in screens.iter().enumerate() {
        let (opacity, delay) = (u8::from(index == 0), index * SECONDS_A_FRAME);
        let start = format!(r#"<g opacity="{opacity}" style="animation-delay: {delay}s">"#);
        writeln!(svg, "{start}\n{}</g>", draw(screen)).unwrap();
    }
    svg + "</svg>\n"
}

pub fn make() -> Verdict {
    let terminal = Terminal::open("recording", ["chip", "gn1628"])?;
    terminal.after("", &["GN1628", "Try:", "\n#"])?;
    let mut screens = Vec::new();
    for (keys, command, texts) in STEPS {
        terminal.after(keys, &[])?;
        match command {
            "" => terminal.after("", texts)?,
            _ => terminal.after_command(command, texts)?,
        }
        screens.push(terminal.tmux(&["capture-pane", "-p"])?);
    }
    fs::write("/cache/demo.svg", animate(&screens)).map_err(|error| error.to_string())
}
