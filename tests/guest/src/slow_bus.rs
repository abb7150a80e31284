// SPDX-License-Identifier: GPL-2.0

//! Panels on a bus that is too slow for everything, and counting the key presses that they see.

use crate::{
    chips::{Chip, GN1637},
    panel::Panel,
    setup::Setup,
    sleep_ms,
    socket::SLEEPING,
};
use fastrand::Rng;
use std::slice;

pub const PRESSES: usize = 20;

/// Returns a GN1637 whose lines take `rise_us` to rise.
pub fn slow_1637(rise_us: u32) -> Panel {
    Setup::new(GN1637)
        .all_keys()
        .told(&format!("rise {}", rise_us * 1000))
        .bind()
}

/// Returns a panel on a GPIO expander that takes 300 µs for each call.
pub fn on_expander(chip: Chip) -> Panel {
    let setup = Setup::new(chip).at(SLEEPING).all_keys();
    setup.told("call-time 300").bind()
}

/// Has the panel want more of the bus than there is.
pub fn overload(panel: &Panel) {
    panel.set("refresh_ms", "50");
    panel.set("scroll_step_ms", "1");
    panel.set("message", "0123456789");
}

/// Presses a key [`PRESSES`] times, at random moments, and returns how many presses arrive.
pub fn presses_seen(panel: &Panel, length_ms: u64) -> usize {
    presses_seen_by_all(slice::from_ref(panel), PRESSES, length_ms)[0]
}

/// The same for any number of presses, on several panels at once.
pub fn presses_seen_by_all(panels: &[Panel], presses: usize, length_ms: u64) -> Vec<usize> {
    let mut rng = Rng::with_seed(length_ms);
    let mut keys: Vec<_> = panels.iter().map(Panel::open_keys).collect();
    let mut seen = vec![0; panels.len()];
    for _ in 0..presses {
        panels.iter().for_each(|panel| panel.press((0, 0)));
        sleep_ms(length_ms);
        panels.iter().for_each(|panel| panel.release((0, 0)));
        sleep_ms(length_ms + rng.u64(100..300));
        for (keys, seen) in keys.iter_mut().zip(&mut seen) {
            *seen += keys
                .take()
                .iter()
                .filter(|&event| event == "down 100")
                .count();
        }
    }
    seen
}
