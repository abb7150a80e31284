// SPDX-License-Identifier: GPL-2.0

//! Borrowing a panel, and giving it back as it was.

use crate::{
    panel::{Contents, Lock, Right, Screen},
    undo::Undo,
};
use anyhow::Result;
use std::sync::{Arc, Mutex, PoisonError};

struct State {
    screen: Screen,
    /// What the panel is to show afterwards.
    original: Contents,
    shown: Option<Contents>,
}

impl State {
    /// Shows `contents`, or else the original.
    fn put(&mut self, contents: Option<Contents>) -> Result<()> {
        // A script that writes to `message` takes no lock. Its text is newer than the original.
        let found = self.screen.get()?;
        if self.shown.as_ref() != Some(&found) {
            self.original = found;
        }
        self.screen
            .put(contents.as_ref().unwrap_or(&self.original))?;
        self.shown = contents;
        Ok(())
    }
}

/// The panel is given back when this is dropped, or when a signal stops the program.
pub struct Loan {
    state: Arc<Mutex<State>>,
    // The fields are dropped in this order, so the next borrower finds the original.
    undo: Undo,
    _turn: Lock,
}

fn put(state: &Mutex<State>, contents: Option<Contents>) -> Result<()> {
    state
        .lock()
        .unwrap_or_else(PoisonError::into_inner)
        .put(contents)
}

impl Loan {
    /// Waits until no other command has the panel.
    pub fn take(screen: &Screen) -> Result<Self> {
        let undo = Undo::for_scripts()?;
        let _turn = screen.panel.lock(Right::Write)?;
        let state = Arc::new(Mutex::new(State {
            screen: screen.clone(),
            original: Contents::default(),
            shown: None,
        }));
        let restored = state.clone();
        undo.add(move || _ = put(&restored, None));
        Ok(Self { state, undo, _turn })
    }

    pub fn show(&self, contents: Contents) -> Result<()> {
        self.undo.change(|| put(&self.state, Some(contents)))
    }
}
