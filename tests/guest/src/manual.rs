// SPDX-License-Identifier: GPL-2.0

//! The manual's recipes, so that the tests run exactly what a reader copies.

const RECIPES: &str = include_str!("../../../Documentation/recipes.md");

/// Returns the blocks of code under a heading.
pub fn recipe(heading: &str) -> Vec<&'static str> {
    let section = RECIPES
        .split("\n## ")
        .find(|section| section.starts_with(heading));
    let blocks = section.expect(heading).split("```").skip(1).step_by(2);
    blocks
        .map(|block| block.split_once('\n').unwrap().1)
        .collect()
}
