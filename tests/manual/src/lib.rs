// SPDX-License-Identifier: GPL-2.0

//! The manual's blocks of code, so that the tests run exactly what a reader copies.
//!
//! A block is known by its *mark*, which is the last word on its opening line. A block of shell
//! commands has `test=NAME` or `untested` there.

pub struct Page {
    /// The path from the top of the project.
    pub path: &'static str,
    pub text: &'static str,
}

macro_rules! page {
    ($path:literal) => {
        Page {
            path: $path,
            text: include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/../../", $path)),
        }
    };
}

pub const PAGES: &[Page] = &include!(concat!(env!("OUT_DIR"), "/pages.rs"));

impl Page {
    /// Returns each block, after the words on its opening line.
    pub fn blocks(&self) -> impl Iterator<Item = (&'static str, &'static str)> {
        let blocks = self.text.split("```").skip(1).step_by(2);
        blocks.flat_map(|block| block.split_once('\n'))
    }
}

/// Returns the blocks that have this mark, in order. There has to be one.
#[track_caller]
pub fn blocks(mark: &str) -> Vec<&'static str> {
    let all = PAGES.iter().flat_map(Page::blocks);
    let marked = all.filter(|(words, _)| words.rsplit(' ').next() == Some(mark));
    let found: Vec<&str> = marked.map(|(_, block)| block).collect();
    assert!(!found.is_empty(), "no block is marked {mark}");
    found
}

/// Returns the block that has this mark. If several pages have it, they must say the same.
#[track_caller]
pub fn block(mark: &str) -> &'static str {
    let found = blocks(mark);
    assert!(found.iter().all(|block| *block == found[0]), "{found:#?}");
    found[0]
}
