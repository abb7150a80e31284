// SPDX-License-Identifier: GPL-2.0

//! The facts of each chip stand in the driver's table. These tests compare the library's table with
//! that one, and the binding and the manual with the library's.

mod binding;
mod driver;
mod manual;

use panel_dt::chips::{self, Chip};
use std::{fs, path::Path};

fn read(path: &str) -> String {
    let top = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    fs::read_to_string(top.join(path)).expect(path)
}

/// Returns the chips that are not clones.
fn originals() -> impl Iterator<Item = &'static Chip> {
    chips::ALL.iter().filter(|chip| chip.original.is_none())
}
