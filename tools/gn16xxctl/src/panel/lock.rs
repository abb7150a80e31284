// SPDX-License-Identifier: GPL-2.0

//! Making sure that only one service looks after each part of a panel.

use super::Panel;
use crate::{
    locks::{self, byte, Lock},
    log,
};
use anyhow::Result;
use std::{fs::File, thread, time::Duration};

const LOOK_AGAIN: Duration = Duration::from_millis(250);

/// A part of a panel that one service keeps up to date. Its number is that of a byte of `brightness`.
#[derive(Clone, Copy, PartialEq)]
pub enum Right {
    Text,
    Icons,
    Brightness,
}

/// Holds a right until it is dropped.
pub struct Claim {
    _file: File,
}

impl Panel {
    /// Waits until no other process has `right`, and takes it.
    pub fn claim(&self, right: Right) -> Result<Claim> {
        let mut should_tell = right == Right::Text;
        loop {
            if let Some(claim) = self.try_claim(right)? {
                return Ok(claim);
            }
            if std::mem::take(&mut should_tell) {
                let name = &self.name;
                log::say(format!(
                    "waiting for the other `run` or `clock` on {name} to stop"
                ));
            }
            thread::sleep(LOOK_AGAIN);
        }
    }

    /// Takes `right`, unless another process has it.
    pub fn try_claim(&self, right: Right) -> Result<Option<Claim>> {
        let (file, bytes) = (self.open("brightness")?, byte(right as i32));
        // Any user can take a shared lock on this file. So we go on without a lock if that is all that
        // is in the way.
        let is_ours = locks::set(&file, Lock::Exclusive, bytes.clone())
            || locks::obstacle(&file, Lock::Shared, bytes.clone()).is_none();
        if is_ours {
            // The holder may have gone between those two calls.
            locks::set(&file, Lock::Exclusive, bytes);
        }
        Ok(is_ours.then_some(Claim { _file: file }))
    }
}
