// SPDX-License-Identifier: GPL-2.0

//! The demo's upper pane: a picture that follows the panel, and keys that are pressed by typing.

use crate::{
    exhibit::{Exhibit, Key},
    picture::picture,
};
use evdev::{Device, EventSummary};
use guest::sleep_ms;
use nix::sys::termios::{self, LocalFlags, SetArg, SpecialCharacterIndices};
use std::{
    collections::BTreeMap,
    io::{self, Read, Write},
    time::{Duration, Instant},
};

/// How long a typed key stays down. A TM1650 can take 160 ms to notice one.
pub const TAP: Duration = Duration::from_millis(250);

const KEYS_HINT: &str =
    "Type a key's letter to press it, or Space and the letter to hold it or let go.";

/// The picture, and a line below it for the keys.
pub fn rows_needed(exhibit: &Exhibit) -> usize {
    let state = exhibit.panel.socket.state();
    let lines = picture(exhibit, &state, false, &[]).lines().count();
    lines + usize::from(!exhibit.keys.is_empty())
}

struct Keypad<'a> {
    exhibit: &'a Exhibit,
    /// The keys that are down, each with the time at which it comes up unless it is held.
    down: BTreeMap<Key, Option<Instant>>,
    device: Option<Device>,
    /// What the input device has last reported.
    event: Option<String>,
}

impl Keypad<'_> {
    /// A terminal does not say when a key is released, so holding one is a command of its own.
    fn type_letter(&mut self, letter: char, is_to_hold: bool) {
        let Some(key) = self.exhibit.key(letter.to_ascii_lowercase()) else {
            return;
        };
        let until = match (self.down.get(&key), is_to_hold) {
            (Some(None), _) => Some(Instant::now()),
            (_, true) => None,
            (_, false) => Some(Instant::now() + TAP),
        };
        self.exhibit.panel.press(key);
        self.down.insert(key, until);
    }

    fn update(&mut self) {
        let panel = &self.exhibit.panel;
        self.down.retain(|&key, until| {
            let stays = until.is_none_or(|until| Instant::now() < until);
            if !stays {
                panel.release(key);
            }
            stays
        });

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
                    }
                }
            }
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => {}
            Err(_) => self.device = None,
        }
    }

    fn lines(&self, shows_hint: bool) -> Vec<String> {
        let down: Vec<Key> = self.down.keys().copied().collect();
        let picture = picture(
            self.exhibit,
            &self.exhibit.panel.socket.state(),
            true,
            &down,
        );
        let mut lines: Vec<String> = picture.lines().map(String::from).collect();
        if !self.exhibit.keys.is_empty() {
            let event = self.event.as_deref().filter(|_| !shows_hint);
            lines.push(format!("  {}", event.unwrap_or(KEYS_HINT)));
        }
        lines
    }
}

/// Makes reads from the terminal return at once, with whatever has been typed.
fn take_keyboard() {
    let mut mode = termios::tcgetattr(io::stdin()).unwrap();
    let cooking = LocalFlags::ICANON | LocalFlags::ECHO | LocalFlags::ISIG;
    mode.local_flags.remove(cooking);
    mode.control_chars[SpecialCharacterIndices::VMIN as usize] = 0;
    termios::tcsetattr(io::stdin(), SetArg::TCSANOW, &mode).unwrap();
}

pub fn run(exhibits: &[Exhibit], rows: usize) {
    take_keyboard();
    let keypad = |exhibit| Keypad {
        exhibit,
        down: BTreeMap::new(),
        device: None,
        event: None,
    };
    let mut keypads: Vec<Keypad<'_>> = exhibits.iter().map(keypad).collect();
    let (mut current, mut is_to_hold, mut shown) = (0, false, String::new());

    for tick in (0..25).cycle() {
        let mut typed = Vec::new();
        io::stdin().read_to_end(&mut typed).unwrap();
        // A key such as an arrow sends a sequence that starts with Esc and ends with a letter.
        for &byte in typed.iter().take_while(|&&byte| byte != 0x1b) {
            match byte {
                b'\t' => current = (current + 1) % keypads.len(),
                _ => keypads[current].type_letter(byte.into(), is_to_hold),
            }
            is_to_hold = byte == b' ';
        }
        keypads.iter_mut().for_each(Keypad::update);

        let mut lines = keypads[current].lines(is_to_hold);
        if exhibits.len() > 1 {
            lines[0] += &format!("  {} of {} (Tab)", current + 1, exhibits.len());
        }
        lines.truncate(rows);
        // Now and then it is drawn unchanged, in case the pane has been resized.
        let next = lines.join("\x1b[K\n");
        if next != shown || tick == 0 {
            print!("\x1b[?25l\x1b[?7l\x1b[H{next}\x1b[J");
            io::stdout().flush().unwrap();
            shown = next;
        }
        sleep_ms(40);
    }
}
