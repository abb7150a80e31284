// SPDX-License-Identifier: GPL-2.0

//! The facts of each chip stand in the driver's table. These tests compare the library's table with
//! that one, and the binding and the manual with the library's.

mod binding;
mod driver;
mod manual;

use panel_dt::chips::{self, Chip};
use std::{collections::BTreeSet, fmt::Debug, fs, path::Path};

fn read(path: &str) -> String {
    let top = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    fs::read_to_string(top.join(path)).expect(path)
}

/// Asserts that `place` has what follows from the library's table.
#[track_caller]
fn agrees<T: Ord + Debug>(place: &str, found: BTreeSet<T>, expected: BTreeSet<T>) {
    let missing = Vec::from_iter(expected.difference(&found));
    let extra = Vec::from_iter(found.difference(&expected));
    assert!(found == expected, "{place} and tools/panel-dt differ.\nOnly in panel-dt: {missing:?}\nOnly in {place}: {extra:?}");
}

/// Returns the chips that are not clones.
fn originals() -> impl Iterator<Item = &'static Chip> {
    chips::ALL.iter().filter(|chip| chip.original.is_none())
}
