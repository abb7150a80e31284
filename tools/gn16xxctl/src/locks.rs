// SPDX-License-Identifier: GPL-2.0

//! Locks on single bytes of a file, by which the commands of this program know of each other.
//!
//! The file is one of the panel's own. Such a lock needs no directory to write to, and ends with its
//! process, even if that is killed. The driver ignores it. A kernel without `CONFIG_FILE_LOCKING` has
//! no locks, so each command then believes that it is alone.

use nix::{
    fcntl::{fcntl, FcntlArg},
    libc,
};
use std::{fs::File, ops::Range};

#[derive(Clone, Copy, PartialEq)]
pub enum Lock {
    None,
    /// Several processes can have this, and it takes only the right to read the file.
    Shared,
    /// Only one can have this, and it takes the right to write.
    Exclusive,
}

pub fn byte(offset: i32) -> Range<i32> {
    offset..offset + 1
}

fn request(lock: Lock, bytes: Range<i32>) -> libc::flock {
    let kind = match lock {
        Lock::None => libc::F_UNLCK,
        Lock::Shared => libc::F_RDLCK,
        Lock::Exclusive => libc::F_WRLCK,
    };
    libc::flock {
        l_type: kind as _,
        l_whence: libc::SEEK_SET as _,
        l_start: bytes.start.into(),
        l_len: (bytes.end - bytes.start).into(),
        l_pid: 0,
    }
}

/// Changes our lock on `bytes`, without waiting. Returns whether that has worked.
pub fn set(file: &File, lock: Lock, bytes: Range<i32>) -> bool {
    fcntl(file, FcntlArg::F_OFD_SETLK(&request(lock, bytes))).is_ok()
}

/// Waits until no other process has a lock on the file, and takes one. Returns whether that has worked.
pub fn wait_for_all(file: &File) -> bool {
    fcntl(
        file,
        FcntlArg::F_OFD_SETLKW(&request(Lock::Exclusive, 0..0)),
    )
    .is_ok()
}

/// Returns the offset of any byte among `bytes` that another process has, if that keeps us from `lock`.
pub fn obstacle(file: &File, lock: Lock, bytes: Range<i32>) -> Option<i32> {
    // The kernel takes a length of 0 to mean all that follows.
    if bytes.is_empty() {
        return None;
    }
    let mut found = request(lock, bytes.clone());
    fcntl(file, FcntlArg::F_OFD_GETLK(&mut found)).ok()?;
    let offset = found.l_start.max(bytes.start.into()) as i32;
    (found.l_type != libc::F_UNLCK as libc::c_short).then_some(offset)
}
