// SPDX-License-Identifier: GPL-2.0

//! Sleeping until a time of day, or until a device or a file changes.

use super::watch::Watch;
use anyhow::Result;
use nix::{
    errno::Errno,
    poll::{poll, PollFd, PollFlags, PollTimeout},
    sys::{
        socket::{self, AddressFamily, MsgFlags, NetlinkAddr, SockFlag, SockProtocol, SockType},
        timerfd::{ClockId, Expiration, TimerFd, TimerFlags, TimerSetTimeFlags},
    },
};
use std::{
    os::fd::{AsFd, AsRawFd, OwnedFd},
    time::{Duration, SystemTime, UNIX_EPOCH},
};

/// The kernel's messages about devices that come, go or change.
pub const DEVICES: SockProtocol = SockProtocol::NetlinkKObjectUEvent;
/// Its messages about network interfaces, which include a cable being plugged in.
pub const LINKS: SockProtocol = SockProtocol::NetlinkRoute;

/// Both kinds of message go to the first multicast group of their protocol.
const FIRST_GROUP: u32 = 1;

/// A kernel without CONFIG_NET sends no messages, so the caller has to look this often. So has
/// one that follows a file of which the kernel gives no notice.
pub const POLL_INTERVAL: Duration = Duration::from_secs(5);

/// The time to sleep if nothing is planned.
pub const LONG_SLEEP: Duration = Duration::from_secs(24 * 60 * 60);

/// Returns the next time that is a whole number of periods after 1970 began.
pub fn next_tick(now: SystemTime, period: Duration) -> SystemTime {
    let since_1970 = now.duration_since(UNIX_EPOCH).unwrap_or_default();
    let into_period = since_1970.as_nanos() % period.as_nanos();
    now + period - Duration::from_nanos(into_period as u64)
}

pub struct Events {
    timer: TimerFd,
    sockets: Vec<OwnedFd>,
    lacks_a_socket: bool,
}

impl Events {
    pub fn new(protocols: &[SockProtocol]) -> Result<Self> {
        let listen = |&protocol: &SockProtocol| -> Option<OwnedFd> {
            let flags = SockFlag::SOCK_CLOEXEC | SockFlag::SOCK_NONBLOCK;
            let fd = socket::socket(AddressFamily::Netlink, SockType::Raw, flags, protocol).ok()?;
            socket::bind(fd.as_raw_fd(), &NetlinkAddr::new(0, FIRST_GROUP)).ok()?;
            Some(fd)
        };
        let sockets: Vec<OwnedFd> = protocols.iter().filter_map(listen).collect();
        let this = Self {
            timer: TimerFd::new(ClockId::CLOCK_REALTIME, TimerFlags::TFD_CLOEXEC)?,
            lacks_a_socket: sockets.len() < protocols.len(),
            sockets,
        };
        // From now on, the timer remembers if the system's time is set.
        this.set_timer(SystemTime::now() + LONG_SLEEP)?;
        Ok(this)
    }

    fn set_timer(&self, time: SystemTime) -> nix::Result<()> {
        let since_1970 = time.duration_since(UNIX_EPOCH).unwrap_or_default();
        let flags =
            TimerSetTimeFlags::TFD_TIMER_ABSTIME | TimerSetTimeFlags::TFD_TIMER_CANCEL_ON_SET;
        self.timer
            .set(Expiration::OneShot(since_1970.into()), flags)
    }

    /// Sleeps until `time`. It returns earlier if, since the last call, a message has arrived, a
    /// file of `watch` has changed, or the system's time has been set.
    pub fn wait(&self, mut time: SystemTime, watch: &mut Watch) -> Result<()> {
        if self.lacks_a_socket {
            time = time.min(SystemTime::now() + POLL_INTERVAL);
        }
        match self.set_timer(time) {
            Err(Errno::ECANCELED) => return Ok(()),
            result => result?,
        }
        loop {
            let sockets = self.sockets.iter().map(AsFd::as_fd);
            let own = sockets.chain([self.timer.as_fd()]);
            let mut fds: Vec<PollFd> = own.map(|fd| PollFd::new(fd, PollFlags::POLLIN)).collect();
            fds.extend(watch.poll_fds());
            match poll(&mut fds, PollTimeout::NONE) {
                Ok(_) | Err(Errno::EINTR) => {}
                Err(error) => return Err(error.into()),
            }
            let ready: Vec<bool> = fds.iter().map(|fd| fd.any() == Some(true)).collect();
            let (own, of_watch) = ready.split_at(self.sockets.len() + 1);
            if watch.has_changed(of_watch) || own.contains(&true) {
                break;
            }
        }

        // The caller looks at the devices itself, so it does not matter what the messages say.
        for fd in &self.sockets {
            while socket::recv(fd.as_raw_fd(), &mut [0], MsgFlags::empty()).is_ok() {}
        }
        Ok(())
    }
}
