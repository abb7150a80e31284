// SPDX-License-Identifier: GPL-2.0

//! Showing a text for a while, through the panel's file `alert`.

mod queue;

pub use queue::Kind;

use crate::{panel::Panel, undo::Undo};
use anyhow::Result;
use queue::{Position, Queue};
use std::{
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    thread,
    time::{Duration, Instant},
};

const FILE: &str = "alert";

/// An alert is written for only this long at a time, so that it soon ends if the command is killed.
const LEASE: Duration = Duration::from_millis(1500);
const RENEW_AFTER: Duration = Duration::from_millis(500);

/// How often a command looks whether it has to give way, or may go on.
pub const LOOK_AGAIN: Duration = Duration::from_millis(50);

/// If the command that is ahead shows nothing for this long, it has been stopped, and is passed.
const PATIENCE: Duration = Duration::from_secs(1);

#[derive(PartialEq)]
pub enum Outcome {
    Shown,
    Waiting,
    /// It will never be shown again.
    Over,
}

struct State {
    panel: Panel,
    queue: Queue,
    /// The text that we have on the panel, and when that was last written.
    shown: Option<(String, Instant)>,
    /// When an alert was last seen that does not have to give way to ours.
    last_other: Instant,
    is_new: bool,
    is_over: bool,
}

impl State {
    fn alone<T>(&mut self, action: impl FnOnce(&mut Self) -> T) -> T {
        self.queue.keep_others_out();
        let result = action(self);
        self.queue.let_others_in();
        result
    }

    /// Returns the alert that is on the panel, and forgets ours if that is another.
    fn look(&mut self) -> Result<Vec<u8>> {
        let current = self.panel.read_from(&self.queue.file, FILE)?;
        self.shown.take_if(|(text, _)| text.as_bytes() != current);
        let is_anothers = self.shown.is_none() && !current.is_empty()
            || self.queue.is_signed_by_another(&current);
        if is_anothers && !self.queue.outranks(&current) {
            self.last_other = Instant::now();
        }
        Ok(current)
    }

    fn offer(&mut self, text: &str) -> Result<Outcome> {
        let (position, current) = (self.queue.position(), self.look()?);
        // Without locks, a script's alert cannot be told from a command's. The newest then wins.
        let is_blind = std::mem::take(&mut self.is_new) && !self.queue.is_visible();
        let is_free =
            current.is_empty() || self.shown.is_some() || is_blind || self.queue.outranks(&current);
        let may_show = match position {
            Position::First => is_free || self.queue.is_signed_by_another(&current),
            Position::Behind => is_free && self.last_other.elapsed() > PATIENCE,
            Position::Replaced => return Ok(Outcome::Over),
        };
        if !may_show {
            self.queue
                .sign(self.shown.as_ref().map(|(text, _)| &**text));
            return Ok(Outcome::Waiting);
        }

        let is_fresh =
            |(old, time): &(String, Instant)| old == text && time.elapsed() < RENEW_AFTER;
        if !self.shown.as_ref().is_some_and(is_fresh) {
            let value = format!("{} {text}", LEASE.as_millis());
            self.panel.write_to(&self.queue.file, FILE, &value)?;
            self.queue.sign(Some(text));
            self.shown = Some((text.into(), Instant::now()));
        }
        Ok(Outcome::Shown)
    }

    fn end(&mut self) -> Result<()> {
        self.is_over = true;
        // The next command gets the time to take over, so that the message does not flash in between.
        if self.queue.leave() && self.shown.is_some() {
            thread::sleep(LOOK_AGAIN * 2);
        }
        self.alone(|this| {
            let current = this.look()?;
            if this.shown.is_none() || this.queue.is_signed_by_another(&current) {
                return Ok(());
            }
            this.panel.write_to(&this.queue.file, FILE, "0")
        })
    }
}

/// One command's alert.
#[derive(Clone)]
pub struct Alert(Arc<Mutex<State>>);

impl Alert {
    /// The alert ends when `undo` runs.
    pub fn new(panel: &Panel, kind: Kind, undo: &Undo) -> Result<Self> {
        let this = Self(Arc::new(Mutex::new(State {
            panel: panel.clone(),
            queue: Queue::new(panel.open(FILE)?, kind),
            shown: None,
            last_other: Instant::now(),
            is_new: true,
            is_over: false,
        })));
        let ended = this.clone();
        undo.add(move || _ = ended.state().end());
        Ok(this)
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Shows `text` if it is our turn. This has to be called every [`LOOK_AGAIN`].
    pub fn offer(&self, text: &str) -> Result<Outcome> {
        // An empty alert reads like none at all.
        let text = if text.is_empty() { " " } else { text };
        match &mut *self.state() {
            State { is_over: true, .. } => Ok(Outcome::Over),
            state => state.alone(|state| state.offer(text)),
        }
    }
}

/// Shows an alert until `end`. For each time, `frame` gives the text and when that next changes.
///
/// The time that a text waits for its turn does not count. A bar would be out of date by then.
pub fn play(
    panel: &Panel,
    kind: Kind,
    end: Duration,
    frame: impl Fn(Duration) -> Option<(String, Duration)>,
) -> Result<()> {
    let undo = Undo::for_scripts()?;
    let alert = Alert::new(panel, kind, &undo)?;
    // The planned times are used, so that a late wake-up skips no frame and adds no delay.
    let (mut time, mut planned) = (Duration::ZERO, Instant::now());
    while let Some((text, next)) = frame(time).filter(|_| time < end) {
        let step = LOOK_AGAIN.min(next.min(end) - time);
        match alert.offer(&text)? {
            Outcome::Over => break,
            Outcome::Waiting if kind != Kind::Bar => planned = Instant::now() + LOOK_AGAIN,
            Outcome::Waiting | Outcome::Shown => (time, planned) = (time + step, planned + step),
        }
        // After Ctrl-Z, catching up would only make the panel flicker.
        if planned.elapsed() > LEASE {
            planned = Instant::now();
        }
        thread::sleep(planned.saturating_duration_since(Instant::now()));
    }
    Ok(())
}
