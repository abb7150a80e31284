// SPDX-License-Identifier: GPL-2.0

//! The manual's blocks of code, so that the tests run exactly what a reader copies.

pub const README: &str = include_str!("../../../README.md");

const RECIPES: &str = include_str!("../../../Documentation/recipes.md");

/// The pages that have blocks for the emulated board. `tests/host/src/manual.rs` checks this list.
const PAGES: [&str; 5] = [
    README,
    include_str!("../../../Documentation/gn16xxctl.md"),
    include_str!("../../../Documentation/panels.md"),
    include_str!("../../../Documentation/tv-box.md"),
    include_str!("../../../Documentation/usage.md"),
];

/// Returns each block of a text, after the words on its opening line.
fn blocks(text: &str) -> impl Iterator<Item = (&str, &str)> {
    let blocks = text.split("```").skip(1).step_by(2);
    blocks.map(|block| block.split_once('\n').unwrap())
}

/// Returns the blocks of code under a heading of the recipes.
pub fn recipe(heading: &str) -> Vec<&'static str> {
    let section = RECIPES
        .split("\n## ")
        .find(|section| section.starts_with(heading));
    blocks(section.expect(heading))
        .map(|block| block.1)
        .collect()
}

/// Returns the blocks that are marked `sh board`.
pub fn board_commands() -> Vec<&'static str> {
    let all = PAGES.into_iter().flat_map(blocks);
    all.filter(|block| block.0 == "sh board")
        .map(|block| block.1)
        .collect()
}
