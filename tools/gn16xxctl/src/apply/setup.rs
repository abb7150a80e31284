// SPDX-License-Identifier: GPL-2.0

//! The things that `apply` can do with one bootloader.

use super::{change::Change, overlay::Overlay, trial::Tree};
use crate::boot::{
    store::{ours_in, Store, REFERENCES},
    Edit, Identity, Loader, Method,
};
use anyhow::{anyhow, ensure, Context, Result};
use panel_dt::{board::fit, tree::Node};
use std::{
    collections::BTreeSet,
    fmt::Write,
    fs,
    path::{Path, PathBuf},
    process::{Command, Stdio},
};

pub struct Setup<'a> {
    pub loader: &'a dyn Loader,
    pub store: Store,
    pub identity: &'a Identity,
    /// The file that `--board` names.
    pub board: Option<&'a Path>,
}

fn names(overlays: &[Overlay]) -> Vec<&str> {
    overlays.iter().map(|overlay| &*overlay.name).collect()
}

impl Setup<'_> {
    pub fn is_in_use(&self) -> bool {
        self.loader.has_ours() || self.store.is_for(self.loader.config())
    }

    /// Whether a first run was cut off before it had written anything whole.
    pub fn has_leftovers(&self) -> bool {
        self.store.0.exists() && !self.store.choice().exists()
    }

    /// Returns the method, and each devicetree that the board may boot with, after its path.
    fn trees(&self) -> Result<(Method, Vec<(PathBuf, Tree)>)> {
        let method = self.loader.method(self.identity)?;
        let mut files = match &method {
            Method::Overlays { trees, .. } => trees.clone(),
            Method::Merged { tree, .. } => vec![tree.clone()],
        };
        if files.is_empty() {
            let advice =
                "the board's devicetree was not found among the boot files. Give it with --board.";
            files.push(self.board.context(advice)?.into());
        }
        let read = |file: PathBuf| Ok((file.clone(), Tree::read(&file)?));
        Ok((method, files.into_iter().map(read).collect::<Result<_>>()?))
    }

    /// Checks the overlays against each of `trees`, and returns the files that the bootloader needs for them.
    fn files(
        &self,
        method: &Method,
        trees: Vec<(PathBuf, Tree)>,
        overlays: &mut [Overlay],
    ) -> Result<Change> {
        let mut change = Change::default();
        let config = self.loader.config();
        change.write(&self.store.choice(), format!("{}\n", config.name()));
        let mut merged = Vec::new();
        for (file, mut tree) in trees {
            let processor = |root: &Node| root.strings("compatible").pop();
            ensure!(
                self.identity
                    .0
                    .iter()
                    .all(|root| processor(root) == processor(&tree.root)),
                "the board will boot with {}, which is for another processor than the devicetree \
                 of the running system or of --board. Its pins may have other numbers.",
                file.display()
            );
            let unfit = || format!("the panel does not fit {}", file.display());
            match method {
                Method::Overlays { .. } => tree = tree.with_others(&self.loader.entries()),
                Method::Merged { later, .. } if later.is_empty() => {}
                Method::Merged { later, .. } => {
                    tree.check_against(later, overlays).with_context(unfit)?
                }
            }
            merged = tree.with_ours(overlays).with_context(unfit)?.bytes;
        }

        let directories = self.loader.directories()?;
        for overlay in &*overlays {
            let file = Path::new(&overlay.name);
            if !overlay.references.is_empty() {
                let record = self.store.0.join(file.with_extension(REFERENCES));
                change.write(&record, format!("{}\n", overlay.references));
            }
            for directory in [&self.store.0].into_iter().chain(&directories) {
                change.write(
                    &directory.join(file.with_extension("dtbo")),
                    &*overlay.bytes,
                );
            }
        }
        match method {
            Method::Overlays { largest, .. } => ensure!(
                overlays.iter().all(|overlay| overlay.bytes.len() <= *largest),
                "U-Boot has room only for an overlay of {largest} bytes. See overlays.md for how to merge it by hand."
            ),
            Method::Merged { copy, .. } => change.write(copy, merged),
        }
        change.remove(self.store.files());
        Ok(change)
    }

    /// Adds `edit` to `change`, and removes each copy of an overlay that `change` does not write.
    fn commit(
        &self,
        mut change: Change,
        edit: Edit,
        wants_ours: bool,
        report: &mut String,
    ) -> Result<()> {
        let directories = self.loader.directories()?;
        change.remove(directories.iter().flat_map(|directory| ours_in(directory)));
        for file in edit.files {
            file.check_for_zeros()?;
            match file.bytes() {
                // A bootloader may tell an empty file from a missing one.
                bytes if bytes.is_empty() && file.path() != self.loader.config().path() => {
                    change.remove([file.path()])
                }
                bytes => change.write(&file.path(), bytes),
            }
        }
        let before = report.len();
        change.commit(report)?;
        for directory in directories.iter().chain([&self.store.0]) {
            // This works only if it is empty.
            let _ = fs::remove_dir(directory);
        }

        let is_due = report.len() > before || self.loader.has_ours() != wants_ours;
        match edit.generator.filter(|_| is_due) {
            Some(generator) => self.generate(generator, wants_ours, report),
            None => Ok(()),
        }
    }

    /// Has the distribution's program write the bootloader's configuration.
    fn generate(&self, generator: &str, wants_ours: bool, report: &mut String) -> Result<()> {
        // Under dpkg, flash-kernel would put its work off until later.
        let mut command = Command::new(generator);
        command
            .env("FLASH_KERNEL_NOTRIGGER", "y")
            .stdin(Stdio::null());
        let output = command
            .output()
            .with_context(|| format!("running {generator}"))?;
        nix::unistd::sync();
        let said = String::from_utf8_lossy(&output.stderr);
        ensure!(output.status.success(), "{generator} has failed: {said}");

        let path = self.loader.config().path();
        let all = crate::boot::loaders(&self.loader.config().directory)?;
        let is_done = all
            .iter()
            .any(|new| new.config().path() == path && new.has_ours() == wants_ours);
        ensure!(
            is_done,
            "{generator} has not changed {} as it should: {said}",
            path.display()
        );
        Ok(writeln!(
            report,
            "Ran {generator}, which writes {}",
            path.display()
        )?)
    }

    pub fn apply(&self, mut overlay: Overlay, report: &mut String) -> Result<()> {
        let (method, trees) = self.trees()?;
        // The overlay was made for the devicetree of the running system, or for that of --board.
        if let Some(root) = &self.identity.0 {
            overlay.references = fit::references_by_number(&overlay.root, root);
        }
        let mut overlays = overlay.join(Overlay::stored(&self.store)?)?;
        let change = self.files(&method, trees, &mut overlays)?;
        let edit = self.loader.add(&method, &names(&overlays))?;
        self.commit(change, edit, true, report)?;

        let panels = overlays.iter().flat_map(|overlay| &overlay.panels);
        let panels = BTreeSet::from_iter(panels.map(|name| format!("{name:?}")));
        Ok(write!(
            report,
            "From its next boot on, the board has these panels: {}.\n\
             To undo this, run: sudo gn16xxctl apply --remove\n\
             If the board does not boot, open its boot files on a PC: {}. Once it boots, run the command above.\n",
            Vec::from_iter(panels).join(", "),
            self.loader.rescue(&method)
        )?)
    }

    /// Returns the edit that makes the bootloader load the board's own devicetree again.
    fn way_back(&self) -> Result<Edit> {
        self.loader
            .check_own_tree()
            .context("the board could not boot without the merged devicetree, so that stays")?;
        self.loader.remove()
    }

    /// Takes the panels out of each of `all`. Nothing changes unless each has a way back.
    pub fn remove(all: &[Self], report: &mut String) -> Result<()> {
        let edits: Vec<Edit> = all.iter().map(Self::way_back).collect::<Result<_>>()?;
        for (number, (this, edit)) in all.iter().zip(edits).enumerate() {
            // The files stay for as long as any configuration names them.
            let mut change = Change::default();
            if all[number + 1..]
                .iter()
                .all(|later| later.store.0 != this.store.0)
            {
                change.remove(this.store.files());
            }
            this.commit(change, edit, false, report)?;
        }
        Ok(())
    }

    /// Makes the board boot without the panels, and leaves the reason for `doctor`.
    pub fn suspend(&self, reason: &str, report: &mut String) -> Result<()> {
        if self.is_undone_by_hand() {
            return Ok(());
        }
        let mut change = Change::default();
        change.write(&self.store.failure(), format!("{reason}\n"));
        self.commit(change, self.way_back()?, false, report)
    }

    /// Whether the user has taken our lines out. That may have been to make the board boot, so it stands.
    fn is_undone_by_hand(&self) -> bool {
        !self.loader.boots_with_ours() && !self.store.failure().exists()
    }

    pub fn refresh(&self, report: &mut String) -> Result<()> {
        if self.is_undone_by_hand() {
            return Ok(());
        }
        // The user has seen the warnings when the overlays were applied.
        log::set_max_level(log::LevelFilter::Off);
        let has_copy = self.loader.config().has_merged_tree();
        let found = match self.trees() {
            // A copy that can no longer be renewed must not outlive its kernel. On a PC, the
            // cause may only be that --board is missing.
            Err(error) if !has_copy || self.identity.0.is_none() => return Err(error),
            found => found,
        };
        let installed = found.and_then(|(method, trees)| {
            let mut overlays = Overlay::stored(&self.store)?;
            ensure!(
                !overlays.is_empty(),
                "{} has no overlay",
                self.store.0.display()
            );
            let change = self.files(&method, trees, &mut overlays)?;
            let mut edit = self.loader.add(&method, &names(&overlays))?;
            // Our lines stay as the user has left them, if they are those of this method.
            let is_same_method = has_copy == matches!(method, Method::Merged { .. });
            if self.loader.boots_with_ours() && is_same_method && edit.generator.is_none() {
                edit.files.clear();
            }
            self.commit(change, edit, true, report)
        });
        let Err(error) = installed else {
            return Ok(());
        };
        self.suspend(&format!("{error:#}"), report)
            .with_context(|| format!("{error:#}"))?;
        Err(anyhow!(
            "the board boots with its own devicetree and without the panel, because {error:#}"
        ))
    }
}
