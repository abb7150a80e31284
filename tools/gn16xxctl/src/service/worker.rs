// SPDX-License-Identifier: GPL-2.0

//! Doing one job for as long as the service runs.
//!
//! A job waits for its panel, starts afresh when the driver is loaded again,
//! and retries after an error.

use super::{
    config::Config,
    events::{Events, DEVICES, LONG_SLEEP},
    watch::Watch,
};
use crate::{
    log::Complaint,
    panel::{Claim, Panel, Right},
    undo::Undo,
};
use anyhow::Result;
use nix::sys::socket::SockProtocol;
use std::{
    mem,
    path::PathBuf,
    sync::{Arc, Mutex, PoisonError},
    time::{Duration, Instant, SystemTime},
};

/// A retry waits for as long as the job has been failing, within these limits.
const FIRST_RETRY: Duration = Duration::from_millis(50);
const SLOWEST_RETRY: Duration = Duration::from_secs(60);

/// An error is logged only once it has lasted this long. udev gives access to a file only some time
/// after it has appeared, so the first writes to a new panel or for a new trigger usually fail.
const LOG_AFTER: Duration = Duration::from_secs(3);

/// Keeps one part of a panel up to date.
pub trait Job: Sized + Send + 'static {
    /// What the job must hold, so that two services never do it on the same panel.
    const RIGHT: Right;
    /// The kernel's messages that call for an update.
    const EVENTS: &[SockProtocol] = &[DEVICES];

    /// Returns the files whose change calls for an update.
    fn files(_config: &Config) -> Vec<PathBuf> {
        Vec::new()
    }

    /// Returns `None` if the job has nothing to do on this panel.
    fn start(panel: &Panel, config: &Config) -> Result<Option<Self>>;

    /// Returns when the next update is due, if no event comes before.
    fn update(&mut self, watch: &Watch) -> Result<SystemTime>;

    /// Leaves the panel as it should be without the service.
    fn stop(&mut self);
}

/// The thread of one job.
struct Worker<'a, J> {
    config: &'a Config,
    panel: Option<(Panel, Claim)>,
    /// The handler of signals stops the job, so it shares this.
    job: Arc<Mutex<Option<J>>>,
}

fn with<J, T>(job: &Mutex<Option<J>>, action: impl FnOnce(&mut Option<J>) -> T) -> T {
    action(&mut job.lock().unwrap_or_else(PoisonError::into_inner))
}

impl<'a, J: Job> Worker<'a, J> {
    fn new(config: &'a Config, undo: &Undo) -> Self {
        let job = Arc::<Mutex<Option<J>>>::default();
        let stopped = job.clone();
        undo.add(move || {
            let mut job = stopped.lock().unwrap_or_else(PoisonError::into_inner);
            job.iter_mut().for_each(J::stop);
            // It stays locked, so that no update can follow before the program has ended.
            mem::forget(job);
        });
        let panel = None;
        Self { config, panel, job }
    }

    /// Finds the panel if need be, and updates it. Returns when to do that again.
    fn step(&mut self, absence: &mut Complaint, watch: &Watch) -> Result<SystemTime> {
        let idle = SystemTime::now() + LONG_SLEEP;
        if !self
            .panel
            .as_ref()
            .is_some_and(|(panel, _)| panel.is_present())
        {
            self.panel = None;
            with(&self.job, |job| *job = None);
            let panel = match Panel::find(self.config.panel.clone()) {
                Ok(panel) => panel,
                Err(error) => {
                    // One line is enough for all the jobs.
                    if J::RIGHT == Right::Text {
                        absence.make(format!("waiting for a panel: {error}"));
                    }
                    return Ok(idle);
                }
            };
            absence.withdraw("found the panel");
            let claim = panel.claim(J::RIGHT)?;
            let started = J::start(&panel, self.config)?;
            with(&self.job, |job| *job = started);
            self.panel = Some((panel, claim));
        }
        let update = |job: &mut Option<J>| job.as_mut().map_or(Ok(idle), |job| job.update(watch));
        with(&self.job, update)
    }

    fn run(mut self, events: Events) -> Result<()> {
        let (mut absence, mut failure) = (Complaint::default(), Complaint::default());
        let mut watch = Watch::new(J::files(self.config));
        let mut failing_since: Option<Instant> = None;
        loop {
            watch.retry();
            let next = match self.step(&mut absence, &watch) {
                Ok(next) => {
                    failure.clear();
                    failing_since = None;
                    next
                }
                Err(error) => {
                    let lasted = failing_since.get_or_insert_with(Instant::now).elapsed();
                    if lasted >= LOG_AFTER {
                        if self.config.gives_up {
                            return Err(error);
                        }
                        failure.make(format!("{error:#}"));
                    }
                    SystemTime::now() + lasted.clamp(FIRST_RETRY, SLOWEST_RETRY)
                }
            };
            events.wait(next, &mut watch)?;
        }
    }
}

/// Returns a function that does a job for ever. It ends the program if the job gives up, or can no longer sleep.
pub fn work<'a, J: Job>(config: &'a Config, undo: &'a Undo) -> Result<impl FnOnce() + Send + 'a> {
    crate::log::never_wait();
    let (worker, events) = (Worker::<J>::new(config, undo), Events::new(J::EVENTS)?);
    Ok(move || {
        if let Err(error) = worker.run(events) {
            crate::log::say(format!("{error:#}"));
            undo.exit(1);
        }
    })
}
