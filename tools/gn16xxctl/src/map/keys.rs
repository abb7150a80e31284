// SPDX-License-Identifier: GPL-2.0

//! Finding the keys, by having each one pressed.

use super::Dialogue;
use crate::{log, undo::Undo};
use anyhow::{anyhow, Context, Result};
use evdev::{Device, EventSummary, KeyCode};
use nix::poll::{poll, PollFd, PollFlags};
use panel_dt::overlay::Key;
use std::{os::fd::AsFd, path::Path};

const HELP: &str = "\
Type the name that a key is to have, and then press that key on the panel. The names are those in
linux/input-event-codes.h, and you can leave out KEY_: power, up, down, ok and menu are some.
`back` forgets the last key.";

const PATIENCE_MS: u16 = 20_000;

const MOST_SCAN_CODES: u16 = 48;

/// An input device whose keys all have a harmless code, and reach only us.
struct Keypad {
    device: Device,
    /// The number of scan codes from one row to the next.
    row_length: u32,
}

impl Keypad {
    fn take(path: &Path, row_length: u32, undo: &Undo) -> Result<Self> {
        let open = || Device::open(path).with_context(|| format!("opening {}", path.display()));
        let (mut device, restored) = (open()?, open()?);
        device.grab()?;

        let code = |scan| Some(KeyCode(device.get_scancode_by_index(scan).ok()?.0 as u16));
        let codes: Vec<KeyCode> = (0..MOST_SCAN_CODES).map_while(code).collect();
        let scan_codes = codes.len().try_into()?;
        undo.add(move || {
            for (scan, code) in (0..).zip(codes) {
                let _ = restored.update_scancode_by_index(scan, code, &[]);
            }
        });

        // The driver reads only the keys that have a code.
        for scan in 0..scan_codes {
            let code = KeyCode(KeyCode::BTN_TRIGGER_HAPPY1.0 + scan);
            undo.change(|| device.update_scancode_by_index(scan, code, &[]))?;
        }
        Ok(Self { device, row_length })
    }

    /// Returns the keys that go down next, within so many milliseconds.
    fn pressed(&mut self, timeout_ms: u16) -> Result<Option<Vec<u32>>> {
        if poll(
            &mut [PollFd::new(self.device.as_fd(), PollFlags::POLLIN)],
            timeout_ms,
        )? == 0
        {
            return Ok(None);
        }
        let scan = |event| match event {
            EventSummary::Key(_, code, 1) => code
                .0
                .checked_sub(KeyCode::BTN_TRIGGER_HAPPY1.0)
                .map(u32::from),
            _ => None,
        };
        Ok(Some(
            self.device
                .fetch_events()?
                .filter_map(|event| scan(event.destructure()))
                .collect(),
        ))
    }

    /// Returns the row and the column of the next key that is pressed.
    fn next(&mut self) -> Result<Option<(u32, u32)>> {
        while self.pressed(0)?.is_some() {}
        log::note("Press it now.");

        while let Some(scans) = self.pressed(PATIENCE_MS)? {
            if let Some(scan) = scans.first() {
                return Ok(Some((scan / self.row_length, scan % self.row_length)));
            }
        }
        Ok(None)
    }
}

/// Parses `KEY_POWER` or `power`. No name is the end of the keys.
fn code(name: &str) -> Result<Option<KeyCode>> {
    if name.is_empty() {
        return Ok(None);
    }
    let name = name.to_uppercase();
    let code = name.parse().or_else(|_| format!("KEY_{name}").parse());
    code.map(Some)
        .map_err(|_| anyhow!("there is no KEY_{name} in linux/input-event-codes.h"))
}

/// Adds to `keys` each one that the user names and presses.
pub fn find(
    path: &Path,
    row_length: u32,
    undo: &Undo,
    dialogue: &mut Dialogue,
    keys: &mut Vec<Key>,
) -> Result<()> {
    let mut keypad = Keypad::take(path, row_length, undo)?;
    loop {
        let code = match dialogue.ask(
            "Name a key, such as KEY_POWER, or press Enter to finish.",
            HELP,
            code,
        )? {
            Some(Some(code)) => code,
            Some(None) => return Ok(()),
            None => {
                keys.pop()
                    .inspect(|key| log::note(format!("{:?} is forgotten.", key.code)));
                continue;
            }
        };
        match keypad.next()? {
            Some((row, column)) => {
                log::note(format!("{code:?} is row {row}, column {column}."));
                keys.retain(|key| (key.row, key.column) != (row, column));
                keys.push(Key { row, column, code });
            }
            None => log::note("No key went down. It may not be wired to this chip."),
        }
    }
}
