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
    let (mut keys, mut rng) = (panel.open_keys(), Rng::with_seed(length_ms));
    let mut events = Vec::new();
    for _ in 0..PRESSES {
        panel.press((0, 0));
        sleep_ms(length_ms);
        panel.release((0, 0));
        sleep_ms(length_ms + rng.u64(100..300));
        events.extend(keys.take());
    }
    events.iter().filter(|&event| event == "down 100").count()
}
