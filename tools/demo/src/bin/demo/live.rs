// SPDX-License-Identifier: GPL-2.0

//! The demo's upper pane: a picture that follows the panel, and keys that are pressed by typing.

use crate::{exhibit::Exhibit, keypad::Keypad, picture::picture};
use emulator::sleep_ms;
use nix::sys::termios::{self, LocalFlags, SetArg, SpecialCharacterIndices};
use std::io::{self, Read, Write};

const KEYS_HINT: &str =
    "Type what is in [ ] to press a key. Type Space first to hold or release it.";

/// The picture, and a line below it for the keys.
pub fn rows_needed(exhibit: &Exhibit) -> usize {
    let state = exhibit.panel.socket.state();
    let lines = picture(exhibit, &state, false, &[]).lines().count();
    lines + usize::from(!exhibit.keys.is_empty())
}

fn lines(keypad: &Keypad<'_>, shows_hint: bool) -> Vec<String> {
    let (exhibit, down) = (keypad.exhibit, Vec::from_iter(keypad.down.keys().copied()));
    let picture = picture(exhibit, &exhibit.panel.socket.state(), true, &down);
    let mut lines: Vec<String> = picture.lines().map(String::from).collect();
    if !exhibit.keys.is_empty() {
        let event = keypad.event.as_deref().filter(|_| !shows_hint);
        lines.push(format!("  {}", event.unwrap_or(KEYS_HINT)));
    }
    lines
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
    let mut keypads: Vec<Keypad<'_>> = exhibits.iter().map(Keypad::of).collect();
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

        let mut lines = lines(&keypads[current], is_to_hold);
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
