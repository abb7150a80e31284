// SPDX-License-Identifier: GPL-2.0

//! Tidying up after a command, however it ends.

use anyhow::Result;
use nix::sys::signal::{raise, SigSet, Signal};
use panel_dt::files::read_value;
use std::{
    process,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    thread,
};

type Steps = Vec<Box<dyn FnOnce() + Send>>;

/// Steps that run when this is dropped, or when a signal tells the program to stop.
pub struct Undo(Arc<Mutex<Steps>>);

fn lock(steps: &Mutex<Steps>) -> MutexGuard<'_, Steps> {
    steps.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs the steps. No other change can be made for as long as the returned lock is held.
fn run(steps: &Mutex<Steps>) -> MutexGuard<'_, Steps> {
    let mut steps = lock(steps);
    steps.drain(..).for_each(|step| step());
    steps
}

/// Whether the program was started by `nohup`. Waiting for a signal catches even an ignored one.
fn ignores_hangups() -> bool {
    let status = read_value("/proc/self/status");
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    let mask = mask.and_then(|mask| u128::from_str_radix(mask.trim(), 16).ok());
    mask.is_some_and(|mask| mask & 1 << (Signal::SIGHUP as u32 - 1) != 0)
}

impl Undo {
    /// After a signal, the program exits with `status`.
    pub fn new(status: i32) -> Result<Self> {
        Self::ending_with(move |_| process::exit(status))
    }

    /// The same for a command that scripts run in loops. A shell leaves a loop at Ctrl-C only if
    /// that signal has killed the command.
    pub fn for_scripts() -> Result<Self> {
        Self::ending_with(|signal| {
            if signal == Ok(Signal::SIGINT) {
                let _ = SigSet::from(Signal::SIGINT).thread_unblock();
                let _ = raise(Signal::SIGINT);
            }
            process::exit(0)
        })
    }

    fn ending_with(end: impl FnOnce(nix::Result<Signal>) + Send + 'static) -> Result<Self> {
        let mut signals = SigSet::from_iter([Signal::SIGINT, Signal::SIGQUIT, Signal::SIGTERM]);
        if !ignores_hangups() {
            signals.add(Signal::SIGHUP);
        }
        signals.thread_block()?;

        let steps = Arc::<Mutex<Steps>>::default();
        let this = Self(steps.clone());
        thread::spawn(move || {
            let signal = signals.wait();
            let _lock = run(&steps);
            end(signal);
        });
        Ok(this)
    }

    /// Runs the steps, and ends the program before it can make another change.
    pub fn exit(&self, status: i32) -> ! {
        let _lock = run(&self.0);
        process::exit(status)
    }

    pub fn add(&self, step: impl FnOnce() + Send + 'static) {
        lock(&self.0).push(Box::new(step));
    }

    /// Makes a change that is sure to come before the steps, and not after them.
    pub fn change<T>(&self, change: impl FnOnce() -> T) -> T {
        let _steps = lock(&self.0);
        change()
    }

    /// Makes a change that returns the step to undo it. No signal is acted on between the two.
    pub fn change_and_add<S: FnOnce() + Send + 'static>(
        &self,
        change: impl FnOnce() -> Result<S>,
    ) -> Result<()> {
        let mut steps = lock(&self.0);
        steps.push(Box::new(change()?));
        Ok(())
    }
}

impl Drop for Undo {
    fn drop(&mut self) {
        drop(run(&self.0));
    }
}
