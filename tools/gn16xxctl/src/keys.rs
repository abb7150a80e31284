// SPDX-License-Identifier: GPL-2.0

//! `gn16xxctl keys`: a line for each event of a panel's keys.

use crate::{panel::Panel, print};
use anyhow::{Context, Result};
use evdev::{Device, EventSummary, KeyCode};
use nix::poll::{poll, PollFd, PollFlags, PollTimeout};
use std::{
    collections::VecDeque,
    io,
    os::fd::AsFd,
    time::{Duration, Instant},
};

fn report(key: KeyCode, event: &str) -> Result<()> {
    // A script reads the name as one word, also if the code has none.
    match format!("{key:?}") {
        name if name.contains(' ') => print(format!("{} {event}\n", key.0)),
        name => print(format!("{name} {event}\n")),
    }
}

/// Waits for events, but not beyond `time`. Returns `None` once nobody reads our output.
fn has_events(device: &Device, time: Option<Instant>) -> Result<Option<bool>> {
    let rest = time.map(|time| time.saturating_duration_since(Instant::now()));
    let timeout = match rest {
        Some(rest) => PollTimeout::try_from(rest.as_micros().div_ceil(1000))?,
        None => PollTimeout::NONE,
    };
    let output = io::stdout();
    let mut fds = [
        PollFd::new(device.as_fd(), PollFlags::POLLIN),
        PollFd::new(output.as_fd(), PollFlags::empty()),
    ];
    poll(&mut fds, timeout)?;
    let [has_events, is_closed] = fds.map(|fd| fd.any() == Some(true));
    Ok((!is_closed).then_some(has_events))
}

/// `long` is the time after which a key that is still down is reported as that.
pub fn run(panel: &Panel, long: Duration) -> Result<()> {
    let name = &panel.name;
    let path = panel.event_device().with_context(|| {
        format!(
            "{name} has no keys: its node needs linux,keymap, and the module evdev must be loaded"
        )
    })?;
    let mut device = Device::open(&path).with_context(|| format!("opening {}", path.display()))?;

    // The keys that are down, each with the time at which its press becomes long. The first is next.
    let mut held: VecDeque<(KeyCode, Instant)> = VecDeque::new();
    while let Some(has_events) = has_events(&device, held.front().map(|(_, time)| *time))? {
        if has_events {
            let events = device.fetch_events();
            for event in events.with_context(|| format!("reading the keys of {name}"))? {
                match event.destructure() {
                    EventSummary::Key(_, key, 0) => {
                        held.retain(|(other, _)| *other != key);
                        report(key, "release")?;
                    }
                    EventSummary::Key(_, key, 1) => {
                        held.push_back((key, Instant::now() + long));
                        report(key, "press")?;
                    }
                    EventSummary::Key(_, key, _) => report(key, "repeat")?,
                    _ => {}
                }
            }
        }
        while let Some(&(key, _)) = held.front().filter(|(_, time)| *time <= Instant::now()) {
            held.pop_front();
            report(key, "long")?;
        }
    }
    Ok(())
}
