// SPDX-License-Identifier: GPL-2.0

//! Finding every LED in a handful of questions, however the panel is wired.
//!
//! Each question lights the LEDs that have one bit set in the number of their grid, or of their
//! segment. The answers in which a part is lit then spell its address.

use super::{
    answer::{self, Part, Parts, COLON, DOT},
    Borrowed, Dialogue,
};
use crate::log;
use anyhow::{bail, ensure, Context, Result};
use panel_dt::overlay::{Digit, Icon, Led, Overlay};
use std::collections::BTreeMap;

/// The pins that the chip has in one mode.
struct Matrix {
    grids: u32,
    segments: Vec<u32>,
}

#[derive(Clone, Copy)]
enum Question {
    GridBit(u32),
    /// A bit of the segment's index in [`Matrix::segments`].
    SegmentBit(u32),
}

impl Matrix {
    /// Selects a mode, and lights all of it. `raw` refuses the segments that it lacks.
    fn select(panel: &Borrowed, mode: &str) -> Result<Self> {
        panel.set("mode", mode)?;
        let grids = panel.panel.get("raw")?.split(' ').count().try_into()?;
        let exists = |segment: &u32| panel.set("raw", &format!("{:x}", 1 << segment)).is_ok();
        let this = Self {
            grids,
            segments: (0..16).filter(exists).collect(),
        };
        this.light(panel, None)?;
        Ok(this)
    }

    fn questions(&self) -> Vec<Question> {
        let bits = |count: u32| 0..count.next_power_of_two().ilog2();
        let segments = bits(self.segments.len() as u32).map(Question::SegmentBit);
        bits(self.grids)
            .map(Question::GridBit)
            .chain(segments)
            .collect()
    }

    fn light(&self, panel: &Borrowed, question: Option<Question>) -> Result<()> {
        let word = |grid: u32| {
            let lit = (0_u32..)
                .zip(&self.segments)
                .filter(|(index, _)| match question {
                    Some(Question::GridBit(bit)) => grid >> bit & 1 != 0,
                    Some(Question::SegmentBit(bit)) => index >> bit & 1 != 0,
                    None => true,
                });
            format!(
                "{:x}",
                lit.fold(0, |word, (_, segment)| word | 1 << segment)
            )
        };
        panel.set(
            "raw",
            &(0..self.grids).map(word).collect::<Vec<_>>().join(" "),
        )
    }

    fn locate(&self, part: &Part, answers: &[Parts]) -> Result<Led> {
        let (mut grid, mut index) = (0, 0);
        for (question, _) in self
            .questions()
            .into_iter()
            .zip(answers)
            .filter(|(_, lit)| lit.contains(part))
        {
            match question {
                Question::GridBit(bit) => grid |= 1 << bit,
                Question::SegmentBit(bit) => index |= 1 << bit,
            }
        }
        let segment = self.segments.get(index).filter(|_| grid < self.grids);
        Ok((
            grid,
            *segment.with_context(|| format!("no LED lights as you said that {part} does"))?,
        ))
    }

    fn solve(&self, all: &Parts, answers: &[Parts]) -> Result<Overlay> {
        let mut overlay = Overlay::default();
        overlay
            .digits
            .resize_with(answer::digit_count(all), Digit::default);
        let mut owners: BTreeMap<Led, &Part> = BTreeMap::new();

        for part in all {
            let led = self.locate(part, answers)?;
            if let Some(other) = owners.insert(led, part) {
                ensure!(
                    may_share(other, part),
                    "{other} and {part} have lit together every time"
                );
            }
            match part {
                Part::Icon(name) => overlay.add_icon(Icon::named(led, name)),
                &Part::Digit(position, place) => {
                    let digit = &mut overlay.digits[position];
                    match place {
                        ..DOT => digit.segments.push(led),
                        DOT => digit.dot.push(led),
                        _ if digit.colon.contains(&led) => {}
                        _ => digit.colon.push(led),
                    }
                }
            }
        }
        Ok(overlay)
    }
}

/// Whether two parts can be one LED: a digit's marks, or the halves of its middle segment.
fn may_share(first: &Part, second: &Part) -> bool {
    let is_mark = |place: &usize| *place == DOT || COLON.contains(place);
    matches!((first, second), (Part::Digit(a, one), Part::Digit(b, other))
        if a == b && (is_mark(one) && is_mark(other) || (*one, *other) == (6, 7)))
}

/// Asks the questions of one mode. Returns `None` if the user goes back from the first.
fn interview(
    panel: &Borrowed,
    dialogue: &mut Dialogue,
    matrix: &Matrix,
    all: &Parts,
) -> Result<Option<Overlay>> {
    let questions = matrix.questions();
    let mut answers = Vec::new();
    log::note(answer::introduction(all));
    loop {
        let reply = match questions.get(answers.len()) {
            Some(&question) => {
                matrix.light(panel, Some(question))?;
                let prompt = format!(
                    "What is lit now? ({} of {})",
                    answers.len() + 1,
                    questions.len()
                );
                dialogue.ask(&prompt, answer::HELP, |text| answer::subset(text, all))?
            }
            None => match matrix.solve(all, &answers) {
                Ok(overlay) => return Ok(Some(overlay)),
                Err(error) => {
                    log::note(format!("One answer must be wrong: {error}. Here is the last question again; `back` goes further."));
                    None
                }
            },
        };
        match reply {
            Some(parts) => answers.push(parts),
            None if answers.pop().is_none() => return Ok(None),
            None => {}
        }
    }
}

/// Returns the digits and the icons.
pub fn find(panel: &Borrowed, dialogue: &mut Dialogue) -> Result<Overlay> {
    // Most panels use no shared pin as a segment, so the mode with the most grids comes first.
    let listed = panel.panel.get("mode")?.replace(['[', ']'], "");
    let modes: Vec<&str> = listed.split(' ').rev().collect();

    log::note(answer::FIRST_EXAMPLE);
    let mut tried = 0;
    while let Some(mode) = modes.get(tried) {
        let matrix = Matrix::select(panel, mode)?;
        let prompt = format!(
            "Every LED of mode {mode} is on. What is lit? Say `no` if any part stays dark."
        );
        match dialogue.ask(&prompt, answer::HELP, |text| {
            (!text.eq_ignore_ascii_case("no"))
                .then(|| answer::inventory(text))
                .transpose()
        })? {
            None => tried = tried.saturating_sub(1),
            Some(None) => tried += 1,
            Some(Some(all)) => {
                if let Some(overlay) = interview(panel, dialogue, &matrix, &all)? {
                    return Ok(overlay);
                }
            }
        }
    }
    bail!(
        "no mode lights the whole panel. `gn16xxctl doctor` may say why, or the chip is not the one \
         in `compatible`. Digits and icons in the node can rule out modes, so also try a node with \
         no `leds` and an empty `digits`"
    )
}
