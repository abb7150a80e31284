// SPDX-License-Identifier: GPL-2.0

//! Changing boot files so that the board boots whenever the work is cut off.
//!
//! All new contents are on the disk, under other names, before any file changes. So a disk that is full or
//! read-only changes nothing. The files then get their names in order, and the configuration is the last of them.
//! Only after that is anything removed.

use crate::boot::store::DRAFT;
use anyhow::{Context, Result};
use std::{
    fmt::Write as _,
    fs::{self, File},
    io::{self, Write},
    path::{Path, PathBuf},
};

#[derive(Default)]
pub struct Change {
    /// The files that are to be there afterwards, in the order in which they are written.
    wanted: Vec<(PathBuf, Vec<u8>)>,
    /// These are removed, from the last to the first, unless they are wanted.
    old: Vec<PathBuf>,
}

fn draft(file: &Path) -> PathBuf {
    let mut name = file.as_os_str().to_owned();
    name.push(DRAFT);
    name.into()
}

fn sync_parent(file: &Path) -> io::Result<()> {
    File::open(file.parent().unwrap_or(file))?.sync_all()
}

/// Adds to `made` whatever it has made, even if it then fails.
fn write_draft(file: &Path, contents: &[u8], made: &mut Vec<PathBuf>) -> io::Result<()> {
    let missing = Vec::from_iter(file.ancestors().skip(1).take_while(|path| !path.exists()));
    for directory in missing.into_iter().rev() {
        fs::create_dir(directory)?;
        made.push(directory.into());
        sync_parent(directory)?;
    }
    let mut new = File::create(draft(file))?;
    made.push(draft(file));
    if let Ok(old) = file.metadata() {
        // FAT has no permissions.
        let _ = new.set_permissions(old.permissions());
    }
    new.write_all(contents)?;
    new.sync_all()
}

/// Says what writing `new` does to a file that had `old`.
fn describe(file: &Path, old: Option<&[u8]>, new: &[u8]) -> String {
    let Some(old) = old.filter(|_| !new.contains(&0)) else {
        return format!("Wrote {}\n", file.display());
    };
    let (old, new) = (String::from_utf8_lossy(old), String::from_utf8_lossy(new));
    let mut text = format!("Changed {}\n", file.display());
    for (sign, these, those) in [('-', &old, &new), ('+', &new, &old)] {
        let mut those = Vec::from_iter(those.lines());
        for line in these.lines() {
            match those.iter().position(|other| *other == line) {
                Some(same) => drop(those.remove(same)),
                None => drop(writeln!(text, "  {sign} {line}")),
            }
        }
    }
    text
}

impl Change {
    pub fn write(&mut self, file: &Path, contents: impl Into<Vec<u8>>) {
        // A symbolic link stays one.
        let file = file.canonicalize().unwrap_or(file.into());
        self.wanted.retain(|(other, _)| *other != file);
        self.remove([draft(&file)]);
        self.wanted.push((file, contents.into()));
    }

    pub fn remove(&mut self, files: impl IntoIterator<Item = PathBuf>) {
        self.old.extend(files);
    }

    /// Adds each new path to `made`, and each file that has its new contents to `steps`, with a description.
    fn write_all(&self, made: &mut Vec<PathBuf>, steps: &mut Vec<(PathBuf, String)>) -> Result<()> {
        let mut drafts = Vec::new();
        for (file, contents) in &self.wanted {
            let old = fs::read(file).ok();
            if old.as_ref() != Some(contents) {
                write_draft(file, contents, made)
                    .with_context(|| format!("writing {}", file.display()))?;
                drafts.push((file, contents, old));
            }
        }
        for (file, contents, old) in drafts {
            let failure = || format!("writing {}", file.display());
            // On FAT, even a new name can need more room.
            fs::rename(draft(file), file).with_context(failure)?;
            made.extend(old.is_none().then(|| file.clone()));
            steps.push((file.clone(), describe(file, old.as_deref(), contents)));
            // FAT writes the file's entry in its new place with the file.
            let synced = File::open(file).and_then(|new| new.sync_all());
            synced
                .and_then(|()| sync_parent(file))
                .with_context(failure)?;
        }
        Ok(())
    }

    /// Adds a line to `report` for each file that it changes.
    pub fn commit(self, report: &mut String) -> Result<()> {
        let (mut made, mut steps) = (Vec::new(), Vec::new());
        if let Err(error) = self.write_all(&mut made, &mut steps) {
            // The last file may name the others.
            let is_last = |file| self.wanted.last().is_some_and(|(last, _)| last == file);
            if !steps.iter().any(|(file, _)| is_last(file)) {
                for path in made.iter().rev() {
                    let _ = fs::remove_file(path).or_else(|_| fs::remove_dir(path));
                }
            }
            steps.retain(|(file, _)| file.exists());
            report.extend(steps.iter().map(|(_, text)| &**text));
            return Err(match steps.is_empty() {
                true => error.context("nothing has changed"),
                false => error,
            });
        }
        report.extend(steps.into_iter().map(|(_, text)| text));

        for file in self.old.into_iter().rev() {
            let Ok(real) = file.canonicalize() else {
                continue;
            };
            if self.wanted.iter().all(|(wanted, _)| *wanted != real) {
                let removed = fs::remove_file(&file).and_then(|()| sync_parent(&file));
                removed.with_context(|| format!("removing {}", file.display()))?;
                writeln!(report, "Removed {}", file.display())?;
            }
        }
        Ok(())
    }
}
