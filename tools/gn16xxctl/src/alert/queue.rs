// SPDX-License-Identifier: GPL-2.0

//! Deciding which command's alert is on the panel, if several want one.
//!
//! Each command holds [locks](crate::locks) on bytes of the file `alert`, which only those who may write
//! to the panel can open:
//!
//! - Its *ticket* says what kind of alert it has, and that it came after those with lower tickets.
//! - Its *signature* is a byte that is chosen by its kind and the text which it shows. An alert without a signature
//!   is therefore a script's.
//! - The first byte is held while it looks at the others and at the alert, and changes them.

use crate::locks::{self, byte, Lock};
use std::{
    fs::File,
    hash::{DefaultHasher, Hash, Hasher},
    ops::Range,
    thread,
    time::Duration,
};

/// The kinds of alert. Each gives way to those before it.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// The blank with which `map` hides the text.
    Blank = 1,
    /// A newer bar replaces an older one.
    Bar,
    /// These take turns.
    Timed,
    /// A blink without an end. A newer one replaces an older one.
    Endless,
}

/// The number of bytes for the tickets of each kind, and for the signatures.
const SPAN: i32 = 1 << 28;
const TICKETS: Range<i32> = SPAN..SIGNATURES.start;
const SIGNATURES: Range<i32> = (Kind::Endless as i32 + 1) * SPAN..(Kind::Endless as i32 + 2) * SPAN;

#[derive(PartialEq)]
pub enum Position {
    First,
    Behind,
    Replaced,
}

/// Returns the bytes that stand for a text. There is one for each kind.
fn signatures(text: &[u8]) -> Range<i32> {
    const KINDS: i32 = Kind::Endless as i32 + 1;
    let mut hasher = DefaultHasher::new();
    text.hash(&mut hasher);
    let start = SIGNATURES.start + (hasher.finish() % (SPAN / KINDS) as u64) as i32 * KINDS;
    start..start + KINDS
}

/// One command's place in the queue.
pub struct Queue {
    pub file: File,
    kind: Kind,
    ticket: Option<i32>,
}

impl Queue {
    pub fn new(file: File, kind: Kind) -> Self {
        let ticket = None;
        Self { file, kind, ticket }
    }

    fn other_in(&self, bytes: Range<i32>) -> Option<i32> {
        locks::obstacle(&self.file, Lock::Exclusive, bytes)
    }

    /// Keeps the other commands out until [`Self::let_others_in`].
    pub fn keep_others_out(&self) {
        // A command that has been stopped with Ctrl-Z must not hold up the rest for ever.
        for _ in 0..200 {
            if locks::set(&self.file, Lock::Exclusive, byte(0)) || !self.is_visible() {
                break;
            }
            thread::sleep(Duration::from_millis(2));
        }
    }

    pub fn let_others_in(&self) {
        locks::set(&self.file, Lock::None, byte(0));
    }

    /// Whether the kernel has locks.
    pub fn is_visible(&self) -> bool {
        locks::set(&self.file, Lock::None, byte(1))
    }

    /// Returns our position. The first call takes a ticket.
    pub fn position(&mut self) -> Position {
        let own_kind = self.kind as i32 * SPAN..(self.kind as i32 + 1) * SPAN;
        let mut ticket = self.ticket.unwrap_or(own_kind.start);
        if self.ticket.is_none() {
            while let Some(taken) = self.other_in(ticket..own_kind.end) {
                ticket = taken + 1;
            }
            locks::set(&self.file, Lock::Exclusive, byte(ticket));
            self.ticket = Some(ticket);
        }

        let newest_wins = matches!(self.kind, Kind::Bar | Kind::Endless);
        let ahead = TICKETS.start..if newest_wins { own_kind.start } else { ticket };
        if newest_wins && self.other_in(ticket..own_kind.end).is_some() {
            Position::Replaced
        } else if self.other_in(ahead).is_some() {
            Position::Behind
        } else {
            Position::First
        }
    }

    /// Gives the ticket back, and returns whether another command has one.
    pub fn leave(&self) -> bool {
        locks::set(&self.file, Lock::None, TICKETS);
        self.other_in(TICKETS).is_some()
    }

    /// Says which text we show, if any.
    pub fn sign(&self, text: Option<&str>) {
        locks::set(&self.file, Lock::None, SIGNATURES);
        if let Some(text) = text {
            let own = signatures(text.as_bytes()).start + self.kind as i32;
            locks::set(&self.file, Lock::Shared, byte(own));
        }
    }

    pub fn is_signed_by_another(&self, text: &[u8]) -> bool {
        self.other_in(signatures(text)).is_some()
    }

    /// Whether the text is that of a command whose kind gives way to ours.
    pub fn outranks(&self, text: &[u8]) -> bool {
        let all = signatures(text);
        self.other_in(all.start + self.kind as i32 + 1..all.end)
            .is_some()
    }
}
