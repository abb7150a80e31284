// SPDX-License-Identifier: GPL-2.0

//! Seeded random panels and texts, against a plain reading of the rules for text.

use fastrand::Rng;
use guest::{
    chips::{Chip, ALL},
    setup::Setup,
    wiring::{Digit, Leds, Wiring},
};
use std::fs;

pub fn random_panel(rng: &mut Rng) -> (Chip, Wiring) {
    let chip = *rng.choice(ALL).unwrap();
    let mut free = chip.leds(rng.usize(..chip.modes.len()));
    rng.shuffle(&mut free);

    let size = rng.choice([7, 7, 7, 14]).unwrap();
    let count = rng.usize(1..=(free.len() / size).min(16));
    let mut take = |n: usize| free.split_off(free.len().saturating_sub(n));
    let mut digits: Vec<Digit> = (0..count)
        .map(|_| Digit {
            segments: take(size),
            ..Digit::default()
        })
        .collect();

    let dots_in_four = rng.choice([0, 2, 4]).unwrap();
    for digit in &mut digits {
        digit.dot = take((rng.u8(..4) < dots_in_four).into());
        digit.colon = take(rng.choice([0, 0, 0, 1, 2]).unwrap());
    }
    let icons = take(rng.usize(..4)).into_iter().enumerate();
    let icons = icons.map(|(n, led)| (led, format!("icon{n}"))).collect();
    (chip, Wiring { digits, icons })
}

/// A text with at most one colon, since the rules leave open which of several moves the text.
fn random_text(rng: &mut Rng, digits: usize) -> Vec<char> {
    let character = |rng: &mut Rng| match rng.u8(..8) {
        0 | 1 => rng.choice(['.', ',']).unwrap(),
        2 => rng.choice([' ', '°', 'é', '\t']).unwrap(),
        _ => rng.alphanumeric(),
    };
    let mut text: Vec<char> = (0..rng.usize(..digits + 4))
        .map(|_| character(rng))
        .collect();
    if rng.bool() {
        text.insert(rng.usize(..=text.len()), ':');
    }
    text
}

type Cell = (char, Option<char>);

/// Lays `text` out after `indent` blanks. A mark stays on its character's digit if `has_led` says
/// so.
fn place(text: &[char], indent: usize, has_led: impl Fn(usize) -> bool) -> Vec<Cell> {
    let is_mark = |c: &char| ".,:".contains(*c);
    let mut cells = vec![(' ', None); indent];
    for (n, c) in text.iter().enumerate() {
        if is_mark(c) && (n == 0 || is_mark(&text[n - 1])) {
            cells.push((' ', None));
        }
        if is_mark(c) && has_led(cells.len() - 1) {
            cells.last_mut().unwrap().1 = Some(*c);
        } else {
            cells.push((*c, None));
        }
    }
    cells
}

fn lay_out(text: &[char], digits: &[Digit]) -> Vec<Cell> {
    let has_led = |n: usize| {
        digits
            .get(n)
            .is_some_and(|d| d.dot.len() + d.colon.len() > 0)
    };
    let fits = |cells: &Vec<Cell>| cells.len() <= digits.len();
    let meets_colon = |cells: &Vec<Cell>| {
        cells
            .iter()
            .zip(digits)
            .any(|(c, d)| c.1 == Some(':') && !d.colon.is_empty())
    };

    let moved = (0..digits.len())
        .map(|indent| place(text, indent, has_led))
        .filter(fits)
        .find(meets_colon);
    let still = moved.or(Some(place(text, 0, has_led)).filter(fits));
    still.unwrap_or_else(|| place(text, 0, |_| digits.iter().all(|d| !d.dot.is_empty())))
}

fn lit_by(cells: &[Cell], digits: &[Digit], map: &[u16]) -> Leds {
    let mut lit = Leds::new();
    for (&(c, mark), digit) in cells.iter().zip(digits) {
        let pattern = match c {
            '°' if digit.segments.len() == 7 => 0b110_0011,
            '°' => 0b1110_0011,
            ' '..='~' => map[c as usize],
            _ => 0,
        };
        lit.extend(
            digit
                .segments
                .iter()
                .enumerate()
                .filter(|(n, _)| pattern >> n & 1 != 0)
                .map(|(_, led)| led),
        );
        match mark {
            Some(':') if !digit.colon.is_empty() => lit.extend(&digit.colon),
            Some(_) if !digit.dot.is_empty() => lit.extend(&digit.dot),
            Some(_) => lit.extend(&digit.colon),
            None => {}
        }
    }
    lit
}

#[test]
fn exactly_the_leds_that_the_wiring_names_are_lit() {
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let (chip, wiring) = random_panel(rng);
        let panel = Setup::new(chip).wired(wiring.clone()).bind();
        panel.set("scroll_step_ms", "0");

        let fits = |mode: &usize| {
            wiring
                .clone()
                .leds_mut()
                .iter()
                .all(|led| chip.leds(*mode).contains(led))
        };
        let fewest_grids = (0..chip.modes.len()).find(fits).unwrap();
        assert_eq!(
            panel.socket.state().text("mode"),
            chip.mode_name(fewest_grids),
            "seed {seed}"
        );

        let map: Vec<u16> = match fs::read(panel.path("map_seg14")) {
            Ok(map) => map
                .chunks(2)
                .map(|pair| u16::from_be_bytes([pair[0], pair[1]]))
                .collect(),
            Err(_) => fs::read(panel.path("map_seg7"))
                .unwrap()
                .into_iter()
                .map(u16::from)
                .collect(),
        };
        for _ in 0..20 {
            let text = random_text(rng, wiring.digits.len());
            let mut lit = lit_by(&lay_out(&text, &wiring.digits), &wiring.digits, &map);
            for (led, name) in &wiring.icons {
                let on = rng.bool();
                panel.set(&format!("{name}/brightness"), if on { "1" } else { "0" });
                lit.extend(on.then_some(led));
            }
            let text = String::from_iter(text);
            panel.set("message", &text);
            assert_eq!(
                panel.socket.settle().lit(),
                lit,
                "seed {seed}: {text:?} on {wiring:?}"
            );
        }
    }
}

#[test]
fn a_spoilt_wiring_fails_cleanly() {
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let (chip, mut wiring) = random_panel(rng);
        let (some, other) = (
            rng.usize(..wiring.digits.len()),
            rng.usize(..wiring.digits.len()),
        );
        let (last_grid, last_seg) = (
            chip.modes.last().unwrap().0 - 1,
            chip.modes[0].1.last().unwrap() - 1,
        );

        let reason = match rng.u8(..5) {
            0 => {
                rng.choice(wiring.leds_mut()).unwrap().0 =
                    rng.u32(last_grid + 1..) >> rng.u32(..32) | 16;
                "the chip has no GRID"
            }
            1 => {
                rng.choice(wiring.leds_mut()).unwrap().1 =
                    last_seg + 1 + (rng.u32(..1 << 31) >> rng.u32(..32));
                "the chip has no SEG"
            }
            2 if chip.modes.len() > 1 => {
                *rng.choice(wiring.leds_mut()).unwrap() = (last_grid, last_seg);
                "they need the same shared pin"
            }
            3 if some != other => {
                wiring.digits[some].segments[rng.usize(..7)] = wiring.digits[other].segments[0];
                "is already part of another digit"
            }
            _ => {
                wiring.digits[some].segments.truncate(rng.usize(1..7));
                "cells, not 14 to 28"
            }
        };
        println!("seed {seed}");
        Setup::new(chip).wired(wiring).is_refused(reason);
    }
}
