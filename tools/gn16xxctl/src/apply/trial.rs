// SPDX-License-Identifier: GPL-2.0

//! Merging the overlays into the board's devicetree, to see whether they fit.

use super::{dtc, overlay::Overlay};
use crate::boot::{store::PREFIX, Entry};
use anyhow::{bail, ensure, Context, Result};
use panel_dt::{
    board::fit,
    files::{file_name, read_up_to},
    tree::{Node, LARGEST},
};
use std::path::Path;

/// A devicetree, both as its file and as its nodes.
#[derive(Clone)]
pub struct Tree {
    pub bytes: Vec<u8>,
    pub root: Node,
}

impl Tree {
    pub fn read(file: &Path) -> Result<Self> {
        let read = || Self::of_blob(read_up_to(file, LARGEST)?);
        read().with_context(|| file.display().to_string())
    }

    fn of_blob(bytes: Vec<u8>) -> Result<Self> {
        let root = Node::from_blob(&bytes)?;
        Ok(Self { bytes, root })
    }

    fn with(&self, overlay: &[u8]) -> Result<Self> {
        Self::of_blob(dtc::merge(&self.bytes, overlay)?)
    }

    /// Adds the user's other overlays, which the bootloader applies before ours, as far as that can be
    /// done here.
    pub fn with_others(mut self, entries: &[Entry]) -> Self {
        for entry in entries {
            let is_ours = file_name(&entry.overlay).starts_with(PREFIX);
            let Some(other) = Self::read(&entry.overlay).ok().filter(|_| !is_ours) else {
                continue;
            };
            if entry.section.is_none() && !entry.has_parameters {
                self = self.with(&other.bytes).unwrap_or(self);
            } else if !fit::panels(&other.root).is_empty() {
                log::warn!(
                    "Warning: the bootloader also applies {}. Remove its line if it is for the same panel.",
                    entry.overlay.display()
                );
            }
        }
        self
    }

    /// Fails if `overlays` clash with the user's own in `later`, which the bootloader applies after them.
    pub fn check_against(&self, later: &[Entry], overlays: &[Overlay]) -> Result<()> {
        for entry in later {
            let panels = Self::read(&entry.overlay).map(|other| fit::panels(&other.root));
            for name in panels.iter().flatten().map(fit::name) {
                ensure!(
                    overlays.iter().all(|ours| !ours.panels.contains(&name)),
                    "the bootloader also applies {}, which would override the panel {name:?}. Take \
                     that out of its list first.",
                    entry.overlay.display()
                );
            }
        }
        let with_theirs = self.clone().with_others(later);
        with_theirs.with_ours(&mut overlays.to_vec()).map(drop)
    }

    /// Returns the tree with `overlays`, and fails if they do not fit it.
    pub fn with_ours(mut self, overlays: &mut [Overlay]) -> Result<Self> {
        let has_labels = self.root.at("/__symbols__").exists();
        let mut names = Vec::new();
        for overlay in overlays {
            let fixups = overlay.root.at("/__fixups__");
            let mut labels = fixups.properties();
            if let Some(label) = labels.find(|label| self.root.with_label(label).is_none()) {
                bail!(
                    "the overlay refers to &{label}, and the devicetree has no such label. \
                     `gn16xxctl overlay` prints one for the board's own pins."
                );
            }
            let references = fit::references_by_number(&overlay.root, &self.root);
            ensure!(
                overlay.references.is_empty() || overlay.references == references,
                "the overlay {} refers to nodes by numbers, which mean other nodes in this devicetree. \
                 Make the overlay again after the board has booted this devicetree, or with --board.",
                overlay.name
            );
            if !has_labels {
                overlay.references = references;
            }

            let merged = self.with(&overlay.bytes)?;
            names.extend(overlay.panels.iter().cloned());
            fit::check(&self.root, &merged.root, &names)?;
            self = merged;
        }
        Ok(self)
    }
}
