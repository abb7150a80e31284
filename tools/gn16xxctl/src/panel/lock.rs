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
        let failure = || format!("locking {}/{}", self.name, right.file());
        let file = File::open(self.path(right.file())).with_context(failure)?;
        let mut result = Flock::lock(file, FlockArg::LockExclusiveNonblock);
        while let Err((file, Errno::EWOULDBLOCK | Errno::EINTR)) = result {
            if right == Right::KeepText {
                let name = &self.name;
                log::say(format!(
                    "waiting for the other `run` or `clock` on {name} to stop"
                ));
            }
            result = Flock::lock(file, FlockArg::LockExclusive);
        }
        match result {
            Ok(file) => Ok(Lock { _file: Some(file) }),
            // A kernel without CONFIG_FILE_LOCKING can still show a clock.
            Err((_, Errno::ENOSYS)) => Ok(Lock { _file: None }),
            Err((_, error)) => Err(error).with_context(failure),
        }
    }
}
