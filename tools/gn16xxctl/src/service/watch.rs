// SPDX-License-Identifier: GPL-2.0

//! Noticing at once that a file has changed, been replaced, come or gone.

use super::reading::Reading;
use anyhow::{ensure, Context, Result};
use nix::{
    errno::Errno,
    poll::{poll, PollFd, PollFlags, PollTimeout},
    sys::{
        inotify::{AddWatchFlags as Flags, InitFlags, Inotify, InotifyEvent, WatchDescriptor},
        statfs::{self, statfs, FsType},
    },
};
use std::{
    cell::Cell,
    ffi::OsString,
    fs::File,
    os::fd::AsFd,
    path::{self, Path, PathBuf},
    sync::Arc,
    time::{Duration, Instant},
};

/// The file systems whose files change only by a write on this machine. The kernel gives no notice
/// of a change in any other, such as in `/sys` or on a server.
const LOCAL: [FsType; 11] = [
    statfs::BTRFS_SUPER_MAGIC,
    statfs::EXT4_SUPER_MAGIC,
    statfs::F2FS_SUPER_MAGIC,
    statfs::JFFS2_SUPER_MAGIC,
    statfs::MSDOS_SUPER_MAGIC,
    statfs::OVERLAYFS_SUPER_MAGIC,
    statfs::TMPFS_MAGIC,
    EXFAT,
    RAMFS,
    UBIFS,
    XFS,
];
const EXFAT: FsType = FsType(0x2011_bab0);
const RAMFS: FsType = FsType(0x8584_58f6_u32 as _);
const UBIFS: FsType = FsType(0x2405_1905);
const XFS: FsType = FsType(0x5846_5342);

/// A file that stays empty for this long is empty. It can be emptied without being opened.
const LONGEST_WRITE: Duration = Duration::from_secs(60);

/// What the kernel watches for one file.
struct Watches {
    /// The nearest directory above it that exists, and the entry in that which leads to the file.
    directory: (WatchDescriptor, OsString),
    file: Option<WatchDescriptor>,
}

impl Watches {
    fn add(inotify: &Inotify, path: &Path) -> Result<Self> {
        let path = &path::absolute(path)?;
        let mut entries = path.ancestors();
        let entry = entries.find(|entry| entry.parent().is_some_and(Path::exists));
        let names = entry.and_then(|entry| entry.parent().zip(entry.file_name()));
        let (directory, name) = names.context("it is no file")?;

        // A link can lead to another file system, or to a file that is yet to come.
        let exists = directory.join(name).symlink_metadata().is_ok();
        let place = if exists { path } else { directory };
        ensure!(LOCAL.contains(&statfs(place)?.filesystem_type()));

        let itself = Flags::IN_ATTRIB | Flags::IN_DELETE_SELF | Flags::IN_MOVE_SELF;
        let of_entries = Flags::IN_CREATE | Flags::IN_DELETE | Flags::IN_MOVE;
        let directory = inotify.add_watch(directory, itself | of_entries)?;
        let file = match inotify.add_watch(path, itself | Flags::IN_MODIFY | Flags::IN_CLOSE_WRITE)
        {
            Err(Errno::ENOENT | Errno::ENOTDIR) => None,
            result => Some(result?),
        };
        Ok(Self {
            directory: (directory, name.into()),
            file,
        })
    }

    fn includes(&self, event: &InotifyEvent) -> bool {
        let (directory, entry) = &self.directory;
        event.wd == *directory && event.name.as_ref().is_none_or(|name| name == entry)
            || Some(event.wd) == self.file
            || event.mask.contains(Flags::IN_Q_OVERFLOW)
    }
}

struct Followed {
    path: PathBuf,
    /// `None` if the kernel gives no notice of this file.
    watches: Option<Watches>,
    /// Whether it has no watches only because it was forbidden, or was a link to nothing.
    may_recover: bool,
    /// When a writer emptied it, if that has neither written to it nor closed it since.
    emptied_at: Option<Instant>,
    /// Even looking for a file can block for ever, if it is on a server.
    reading: Reading,
}

impl Followed {
    fn renew(&mut self, inotify: &Arc<Inotify>) {
        let (inotify, path) = (inotify.clone(), self.path.clone());
        let result = self.reading.run(move || Watches::add(&inotify, &path));
        let errno = result.as_ref().err().and_then(|error| error.downcast_ref());
        self.may_recover = matches!(errno, Some(Errno::EACCES | Errno::ENOENT));
        (self.watches, self.emptied_at) = (result.ok(), None);
    }
}

pub struct Watch {
    /// The kernel's notices of files, and its list of mounts. A mount can bring a file too.
    sources: Option<(Arc<Inotify>, File)>,
    files: Vec<Followed>,
    /// Whether a job has put off a file until the notices that are waiting have been read.
    owes_an_update: Cell<bool>,
}

impl Watch {
    pub fn new(paths: Vec<PathBuf>) -> Self {
        let followed = |path| Followed {
            path,
            watches: None,
            may_recover: false,
            emptied_at: None,
            reading: Reading::default(),
        };
        let sources = || {
            let inotify = Inotify::init(InitFlags::IN_CLOEXEC | InitFlags::IN_NONBLOCK).ok()?;
            Some((Arc::new(inotify), File::open("/proc/self/mounts").ok()?))
        };
        let mut this = Self {
            sources: paths.first().and_then(|_| sources()),
            files: paths.into_iter().map(followed).collect(),
            owes_an_update: Cell::new(false),
        };
        this.renew();
        this
    }

    /// Whether a change of this file is noticed. Otherwise it has to be read now and then.
    pub fn follows(&self, path: &Path) -> bool {
        let mut files = self.files.iter();
        files.any(|file| file.path == path && file.watches.is_some())
    }

    /// Whether a file that has just been found empty may only be waiting for its new text.
    ///
    /// A shell empties a file before it writes that text. The job is woken when there is more to know.
    pub fn may_be_mid_write(&self, path: &Path) -> bool {
        let has_notices = self.follows(path) && self.has_notices();
        self.owes_an_update
            .set(self.owes_an_update.get() || has_notices);
        let own = self.files.iter().find(|file| file.path == path);
        let emptied_at = own.and_then(|file| file.emptied_at);
        has_notices || emptied_at.is_some_and(|time| time.elapsed() < LONGEST_WRITE)
    }

    fn has_notices(&self) -> bool {
        self.sources.as_ref().is_some_and(|(inotify, _)| {
            let notices = PollFd::new(inotify.as_fd(), PollFlags::POLLIN);
            poll(&mut [notices], PollTimeout::ZERO) == Ok(1)
        })
    }

    /// Tries again to follow the files that may only have been out of reach for a while.
    pub fn retry(&mut self) {
        if let Some((inotify, _)) = &self.sources {
            let files = self.files.iter_mut().filter(|file| file.may_recover);
            files.for_each(|file| file.renew(inotify));
        }
    }

    /// Returns what to wait for, before calling [`Self::has_changed`].
    pub fn poll_fds(&self) -> Vec<PollFd<'_>> {
        let fds = self.sources.iter().flat_map(|(inotify, mounts)| {
            [
                PollFd::new(mounts.as_fd(), PollFlags::POLLPRI),
                PollFd::new(inotify.as_fd(), PollFlags::POLLIN),
            ]
        });
        fds.collect()
    }

    fn renew(&mut self) {
        if let Some((inotify, _)) = &self.sources {
            self.files.iter_mut().for_each(|file| file.renew(inotify));
        }
    }

    /// Whether any file may have changed. `ready` says which of [`Self::poll_fds`] were ready.
    pub fn has_changed(&mut self, ready: &[bool]) -> bool {
        if ready.first() == Some(&true) {
            self.renew();
            return true;
        }
        let Some((inotify, _)) = &self.sources else {
            return false;
        };
        let events = inotify.read_events().unwrap_or_default();
        let mut has_changed = self.owes_an_update.take();
        for file in &mut self.files {
            let is_own = |event: &&InotifyEvent| file.watches.iter().any(|own| own.includes(event));
            let Some(last) = events.iter().rfind(is_own) else {
                continue;
            };
            file.renew(inotify);
            let is_empty = || file.path.metadata().is_ok_and(|file| file.len() == 0);
            if last.mask == Flags::IN_MODIFY && file.watches.is_some() && is_empty() {
                file.emptied_at = Some(Instant::now());
            } else {
                has_changed = true;
            }
        }
        has_changed
    }
}
