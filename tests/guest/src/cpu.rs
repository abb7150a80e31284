// SPDX-License-Identifier: GPL-2.0

//! Measuring how much of a guest's one CPU the kernel takes.

use crate::set_nice;
use std::{
    hint::black_box,
    iter,
    time::{Duration, Instant},
};

/// The CPU time that was left over while nothing else was running.
pub struct IdleCpu(f64);

impl IdleCpu {
    /// Call this while no panel is busy.
    pub fn measure() -> Self {
        Self(spare_turns())
    }

    /// Returns the share of the CPU that is taken during the next second, in percent.
    pub fn load(&self) -> f64 {
        100.0 * (1.0 - spare_turns() / self.0)
    }
}

/// Counts the turns of a loop in one second, at a priority that gets only what others leave.
fn spare_turns() -> f64 {
    set_nice(19);
    let end = Instant::now() + Duration::from_secs(1);
    let turns = iter::repeat_with(|| (0..500).for_each(|n| _ = black_box(n)))
        .take_while(|()| Instant::now() < end)
        .count();
    set_nice(0);
    turns as f64
}
