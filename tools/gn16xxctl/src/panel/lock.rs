// SPDX-License-Identifier: GPL-2.0

//! How the commands of this program keep out of each other's way.
//!
//! They use `flock` on the panel's own files. Such a lock needs no directory to write to, and ends
//! with its process, even if that is killed. The driver ignores it, and so does a plain `echo`.

use super::Panel;
use crate::log;
use anyhow::{Context, Result};
use nix::{
    errno::Errno,
    fcntl::{Flock, FlockArg},
};
use std::fs::File;

/// What a lock allows its holder to do.
#[derive(Clone, Copy, PartialEq)]
pub enum Right {
    /// Changing the text. A command that borrows the panel holds this until it gives it back.
    Write,
    /// Being the one service that keeps the text up to date.
    KeepText,
    /// The same for the icons.
    KeepIcons,
    /// The same for the brightness.
    KeepBrightness,
}

impl Right {
    fn file(self) -> &'static str {
        match self {
            Self::Write => "message",
            Self::KeepText => "raw",
            Self::KeepIcons => "mode",
            Self::KeepBrightness => "brightness",
        }
    }
}

/// Holds a right until it is dropped.
pub struct Lock {
    _file: Option<Flock<File>>,
}

impl Panel {
    /// Waits until no other process has `right`, and takes it.
    pub fn lock(&self, right: Right) -> Result<Lock> {
        let mut how = FlockArg::LockExclusiveNonblock;
        loop {
            if let Some(lock) = self.flock(right, how)? {
                return Ok(lock);
            }
            if right == Right::KeepText {
                let name = &self.name;
                log::say(format!(
                    "waiting for the other `run` or `clock` on {name} to stop"
                ));
            }
            how = FlockArg::LockExclusive;
        }
    }

    /// Takes `right`, unless another process has it.
    pub fn try_lock(&self, right: Right) -> Result<Option<Lock>> {
        self.flock(right, FlockArg::LockExclusiveNonblock)
    }

    fn flock(&self, right: Right, how: FlockArg) -> Result<Option<Lock>> {
        let failure = || format!("locking {}/{}", self.name, right.file());
        let file = File::open(self.path(right.file())).with_context(failure)?;
        match Flock::lock(file, how) {
            Ok(file) => Ok(Some(Lock { _file: Some(file) })),
            Err((_, Errno::EWOULDBLOCK | Errno::EINTR)) => Ok(None),
            // A kernel without CONFIG_FILE_LOCKING can still show a clock.
            Err((_, Errno::ENOSYS)) => Ok(Some(Lock { _file: None })),
            Err((_, error)) => Err(error).with_context(failure),
        }
    }
}
