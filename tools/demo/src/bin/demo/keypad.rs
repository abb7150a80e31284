// SPDX-License-Identifier: GPL-2.0

//! Pressing a panel's keys, and listening to what Linux makes of that.

use crate::exhibit::{Exhibit, Key};
use emulator::sleep_ms;
use evdev::{Device, EventSummary};
use std::{
    collections::{BTreeMap, VecDeque},
    io,
    time::{Duration, Instant},
};

/// A typed key stays down until Linux reports it, since a busy host can delay a scan. This is the
/// limit, for when another program has taken the events for itself.
const LONGEST_TAP: Duration = Duration::from_secs(2);

pub struct Keypad<'a> {
    pub exhibit: &'a Exhibit,
    /// The keys that are down, each with the time at which it comes up unless it is held.
    pub down: BTreeMap<Key, Option<Instant>>,
    /// The keys that have been typed and not pressed yet, each with whether it is to be held.
    typed: VecDeque<(Key, bool)>,
    /// The next of those waits until Linux has seen the last one come up, but not beyond this time.
    next_at: Instant,
    device: Option<Device>,
    /// What the input device has last reported.
    pub event: Option<String>,
}

impl<'a> Keypad<'a> {
    pub fn of(exhibit: &'a Exhibit) -> Self {
        Self {
            exhibit,
            down: BTreeMap::new(),
            typed: VecDeque::new(),
            next_at: Instant::now(),
            device: None,
            event: None,
        }
    }

    /// Presses a key, holds it for `time` after Linux has seen that, and releases it.
    pub fn tap(mut self, key: Key, time: Duration) {
        self.update();
        self.press(key, false);
        // Linux's report moves the key's time to the present.
        while self
            .down
            .get(&key)
            .is_some_and(|until| *until > Some(Instant::now()))
        {
            sleep_ms(40);
            self.listen();
        }
        std::thread::sleep(time);
        self.exhibit.panel.release(key);
        sleep_ms(60);
    }

    /// A terminal does not say when a key is released, so holding one is a command of its own.
    pub fn type_letter(&mut self, letter: char, is_to_hold: bool) {
        let key = self.exhibit.key(letter.to_ascii_lowercase());
        self.typed.extend(key.map(|key| (key, is_to_hold)));
    }

    fn press(&mut self, key: Key, is_to_hold: bool) {
        let until = match (self.down.get(&key), is_to_hold) {
            (Some(None), _) => Some(Instant::now()),
            (_, true) => None,
            (_, false) => Some(Instant::now() + LONGEST_TAP),
        };
        self.exhibit.panel.press(key);
        self.down.insert(key, until);
    }

    pub fn update(&mut self) {
        self.down.retain(|&key, until| {
            let stays = until.is_none_or(|until| Instant::now() < until);
            if !stays {
                self.exhibit.panel.release(key);
                self.next_at = Instant::now() + LONGEST_TAP;
            }
            stays
        });
        self.listen();
        if self.down.values().all(Option::is_none) && Instant::now() >= self.next_at {
            if let Some((key, is_to_hold)) = self.typed.pop_front() {
                self.press(key, is_to_hold);
            }
        }
    }

    fn listen(&mut self) {
        let panel = &self.exhibit.panel;
        // The device goes away while the driver is unbound, and comes back under any number.
        if self.device.is_none() && !self.exhibit.keys.is_empty() {
            let is_own = |device: &Device| device.name() == Some(&panel.label);
            self.device = evdev::enumerate().map(|found| found.1).find(is_own);
            self.device
                .take_if(|device| device.set_nonblocking(true).is_err());
        }
        let Some(device) = &mut self.device else {
            return;
        };
        match device.fetch_events().map(Vec::from_iter) {
            Ok(events) => {
                for event in events {
                    if let EventSummary::Key(_, code, value) = event.destructure() {
                        let verb = ["is released", "is pressed", "repeats"][value as usize];
                        self.event = Some(format!("Linux reports: {code:?} {verb}."));
                        if value == 0 {
                            self.next_at = Instant::now();
                        }
                        let is_it = |entry: &&(Key, u16)| entry.1 == code.0 && value == 1;
                        for (key, _) in self.exhibit.keys.iter().filter(is_it) {
                            if let Some(Some(until)) = self.down.get_mut(key) {
                                *until = Instant::now();
                            }
                        }
                    }
                }
            }
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => {}
            Err(_) => self.device = None,
        }
    }
}
