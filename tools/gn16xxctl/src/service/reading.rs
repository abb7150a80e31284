// SPDX-License-Identifier: GPL-2.0

//! Reading a source in a thread of its own, because a file or a sensor can block for ever.

use anyhow::{anyhow, ensure, Result};
use std::{
    sync::mpsc,
    thread::{self, JoinHandle},
    time::Duration,
};

/// The slowest sensors take about a second.
const PATIENCE: Duration = Duration::from_secs(2);

const BLOCKED: &str = "reading it does not end";

/// The last read of one source.
#[derive(Default)]
pub struct Reading(Option<JoinHandle<()>>);

impl Reading {
    /// Returns the result of `read`. Fails if that takes too long, or an earlier read is still stuck.
    pub fn run<T: Send + 'static>(
        &mut self,
        read: impl FnOnce() -> Result<T> + Send + 'static,
    ) -> Result<T> {
        ensure!(self.0.as_ref().is_none_or(JoinHandle::is_finished), BLOCKED);
        let (sender, receiver) = mpsc::channel();
        let thread = thread::Builder::new().spawn(move || _ = sender.send(read()))?;
        let result = receiver.recv_timeout(PATIENCE);
        self.0 = result.is_err().then_some(thread);
        result.map_err(|_| anyhow!(BLOCKED))?
    }
}
