// SPDX-License-Identifier: GPL-2.0

//! A compiled overlay, and which of the others it replaces.

use super::dtc;
use crate::boot::store::{Store, PREFIX, REFERENCES};
use anyhow::{bail, ensure, Context, Result};
use panel_dt::{
    board::fit,
    files::{read_up_to, read_value},
    tree::{Node, MAGIC},
};
use std::{
    collections::BTreeSet,
    io::{self, Read},
    path::{self, Path},
};

const LARGEST: usize = 1 << 20;

/// A Raspberry Pi reads only 98 characters of a line.
const LONGEST_NAME: usize = 32;

#[derive(Clone)]
pub struct Overlay {
    /// The name of its file, without the ending.
    pub name: String,
    pub bytes: Vec<u8>,
    pub root: Node,
    pub panels: BTreeSet<String>,
    /// If it was applied to a devicetree without labels, the nodes that its numbers meant there.
    pub references: String,
}

impl Overlay {
    /// Reads the user's file, which is a source or compiled. `-` is the standard input.
    pub fn given(file: &Path) -> Result<Self> {
        let is_piped = file == Path::new("-");
        let read = || {
            let mut bytes = Vec::new();
            match is_piped {
                true => drop(
                    io::stdin()
                        .take(LARGEST as u64 + 1)
                        .read_to_end(&mut bytes)?,
                ),
                false => bytes = read_up_to(file, LARGEST)?,
            }
            ensure!(
                bytes.len() <= LARGEST,
                "it is over 1 MiB, which is too large for an overlay"
            );
            if bytes.starts_with(&MAGIC) {
                return Self::of_blob(bytes);
            }
            Self::of_source(&bytes, &path::absolute(file)?.with_file_name(""))
        };
        read().with_context(|| match is_piped {
            true => "the standard input".into(),
            false => file.display().to_string(),
        })
    }

    fn of_source(bytes: &[u8], directory: &Path) -> Result<Self> {
        let (text, _, has_bad_bytes) = encoding_rs::UTF_8.decode(bytes);
        ensure!(!text.trim().is_empty(), "it is empty");
        let blob = dtc::compile(&text, directory);
        ensure!(
            blob.is_ok() || !text.lines().any(|line| line.trim().starts_with("#include")),
            "it has #include lines; see \"Expand the macros\" in panels.md"
        );
        // Such bytes do no harm in a comment.
        let (blob, stand_in) = (blob?, "\u{fffd}".as_bytes());
        ensure!(
            !has_bad_bytes || !blob.windows(stand_in.len()).any(|part| part == stand_in),
            "one of its strings is not UTF-8. Save it as UTF-8."
        );
        Self::of_blob(blob)
    }

    fn of_blob(bytes: Vec<u8>) -> Result<Self> {
        let root = Node::from_blob(&bytes)?;
        ensure!(
            root.children()
                .iter()
                .any(|part| part.at("__overlay__").exists()),
            "it is not an overlay. One starts with the lines `/dts-v1/;` and `/plugin/;`."
        );
        let panels = BTreeSet::from_iter(fit::panels(&root).iter().map(fit::name));
        let Some(first) = panels.first() else {
            bail!("it has no panel whose `compatible` is in chips.md");
        };
        // FAT ignores case, and a bootloader gives a meaning to most other characters.
        let plain = |c: char| match c.is_ascii_alphanumeric() {
            true => c.to_ascii_lowercase(),
            false => '-',
        };
        let name = String::from_iter(first.chars().map(plain).take(LONGEST_NAME));
        Ok(Self {
            name: format!("{PREFIX}{name}"),
            bytes,
            root,
            panels,
            references: String::new(),
        })
    }

    /// Returns the overlays that have been applied, in the order in which they are merged.
    pub fn stored(store: &Store) -> Result<Vec<Self>> {
        let mut overlays = Vec::new();
        for file in store.overlays() {
            let read = || Self::of_blob(read_up_to(&file, LARGEST)?);
            let name = file.file_stem().unwrap_or_default().to_string_lossy();
            let is_plain = name.chars().all(|c| c.is_ascii_alphanumeric() || c == '-');
            let file_name = file.display();
            ensure!(
                is_plain,
                "{file_name} was not written by this command. Move it away."
            );
            overlays.push(Self {
                name: name.into(),
                references: read_value(file.with_extension(REFERENCES)),
                ..read().with_context(|| file_name.to_string())?
            });
        }
        sort(&mut overlays);
        Ok(overlays)
    }

    /// Whether it only adds to a shared bus that another overlay has, as one from `map` can.
    fn is_addition(&self) -> bool {
        !self.root.subtree().iter().any(|node| node.has("clk-gpios"))
    }

    /// Returns `others` with this overlay, and without those that it replaces.
    pub fn join(mut self, mut others: Vec<Self>) -> Result<Vec<Self>> {
        let is_replaced = |old: &Self| {
            !old.panels.is_disjoint(&self.panels) && (old.is_addition() || !self.is_addition())
        };
        let replaced: Vec<Self>;
        (replaced, others) = others.into_iter().partition(is_replaced);
        for old in &replaced {
            if let Some(lost) = old.panels.difference(&self.panels).next() {
                bail!(
                    "this overlay would replace {}.dtbo, which also has the panel {lost:?}. Give one \
                     overlay with both, or run `gn16xxctl apply --remove` first.",
                    old.name
                );
            }
        }
        // Under the old name, one step replaces the old file.
        if let Some(old) = replaced.first() {
            self.name.clone_from(&old.name);
        }
        while others.iter().any(|other| other.name == self.name) {
            self.name += "-2";
        }
        others.push(self);
        sort(&mut others);
        Ok(others)
    }
}

fn sort(overlays: &mut [Overlay]) {
    overlays.sort_by_cached_key(|overlay| (overlay.is_addition(), overlay.name.clone()));
}
