// SPDX-License-Identifier: GPL-2.0

//! U-Boot's menu, `extlinux.conf`. Only its default entry is changed, so any other is a way back.
//!
//! Many a U-Boot ignores `fdtoverlays`: one that is built without overlays, and any from before 2021.04. So
//! that keyword is used only in an entry that has it already, and that leaves the devicetree to U-Boot.

use super::{
    store::{DIRECTORY, MERGED, PREFIX},
    trees::{self, locate},
    u_boot_menu, Config, Edit, Entry, Identity, Loader, Method,
};
use anyhow::{bail, ensure, Result};
use panel_dt::files::file_name;
use std::{collections::BTreeSet, path::PathBuf};

/// U-Boot makes this much room for an overlay. One that needs more destroys the devicetree.
pub const LARGEST_OVERLAY: usize = 8192;

/// The keywords that stand outside any entry.
const GLOBAL: [&str; 5] = ["default", "label", "ontimeout", "prompt", "timeout"];

struct Extlinux(Config);

pub fn open(config: Config) -> Option<Box<dyn Loader>> {
    match config.contains(u_boot_menu::GENERATOR) {
        true => Some(Box::new(u_boot_menu::UBootMenu(config))),
        false => Some(Box::new(Extlinux(config))),
    }
}

#[derive(Clone)]
struct Line {
    number: usize,
    keyword: String,
    value: String,
}

impl Line {
    fn names_a_tree(&self) -> bool {
        self.keyword == "fdt" || self.keyword == "fdtdir"
    }

    /// Returns the name of the file that this line includes.
    fn included(&self) -> Option<&str> {
        match (&*self.keyword, self.value.split_once([' ', '\t'])) {
            ("include", _) => Some(&self.value),
            ("menu", Some((word, name))) if word.eq_ignore_ascii_case("include") => {
                Some(name.trim_ascii())
            }
            _ => None,
        }
    }
}

fn lines(config: &Config) -> Vec<Line> {
    let line = |(number, text): (usize, &str)| {
        let (keyword, value) = text.split_once([' ', '\t']).unwrap_or((text, ""));
        Line {
            number,
            keyword: keyword.to_ascii_lowercase().replace("devicetree", "fdt"),
            value: value.trim_ascii().into(),
        }
    };
    config.settings().map(line).collect()
}

/// Returns the overlays that any entry names.
pub fn entries(config: &Config) -> Vec<Entry> {
    let mut lists = lines(config);
    lists.retain(|line| line.keyword == "fdtoverlays");
    overlays_in(&lists, config)
}

fn overlays_in(lists: &[Line], config: &Config) -> Vec<Entry> {
    let names = lists.iter().flat_map(|l| l.value.split_ascii_whitespace());
    let file = |name: &str| locate(config, name).map_or(name.into(), |found| found.file);
    let mut files: Vec<PathBuf> = Vec::new();
    for file in names.map(file) {
        if !files.contains(&file) {
            files.push(file);
        }
    }
    files.into_iter().map(Entry::from).collect()
}

/// Returns the devicetrees that U-Boot may load for a line with `fdt` or `fdtdir`.
fn trees_of(line: &Line, config: &Config, board: &Identity) -> Result<Vec<PathBuf>> {
    let found = locate(config, &line.value)?.file;
    match line.keyword == "fdt" {
        true => Ok(vec![found]),
        false => Ok(board.same_board(&trees::below(&found))),
    }
}

/// The same for all entries.
pub fn all_trees(config: &Config, board: &Identity) -> Result<Vec<PathBuf>> {
    let mut lines = lines(config);
    lines.retain(Line::names_a_tree);
    lines.dedup_by(|a, b| a.value == b.value);
    let lists = lines.iter().map(|line| trees_of(line, config, board));
    Ok(lists.collect::<Result<Vec<_>>>()?.concat())
}

/// Returns the files that the menu includes, directly or through another. One that cannot be read is `None`.
fn included_files(config: &Config) -> Vec<Option<Config>> {
    let (mut pending, mut seen, mut files) = (lines(config), BTreeSet::new(), Vec::new());
    while let Some(line) = pending.pop() {
        let Some(name) = line.included().filter(|&name| seen.insert(name.to_owned())) else {
            continue;
        };
        let path = locate(config, name).map(|found| found.file);
        let file = path.and_then(|path| Config::read(&path.with_file_name(""), &file_name(&path)));
        pending.extend(file.iter().flat_map(lines));
        files.push(file.ok());
    }
    files
}

/// Whether an included file only says how the menu looks.
fn is_decoration(file: Option<Config>) -> bool {
    file.is_some_and(|file| lines(&file).iter().all(|line| line.keyword == "menu"))
}

/// The entry that boots if nobody chooses another.
pub struct DefaultEntry {
    /// The line `fdt` or `fdtdir`.
    tree: Line,
    overlays: Option<Line>,
}

impl DefaultEntry {
    pub fn of(config: &Config) -> Result<Self> {
        let (lines, file) = (lines(config), config.path());
        let file = file.display();
        ensure!(
            included_files(config).into_iter().all(is_decoration),
            "{file} includes another file, which may have the entry that boots. See overlays.md for \
             the steps by hand."
        );
        let (mut default, mut label) = (None, None);
        for line in &lines {
            match (&*line.keyword, &*line.value.to_ascii_lowercase()) {
                ("label", _) => label = Some(line),
                ("default" | "ontimeout", _) => default = Some(line),
                ("menu", "default") => default = default.or(label),
                _ => {}
            }
        }
        let starts = || (0..lines.len()).filter(|&n| lines[n].keyword == "label");
        // Of several entries with that name, U-Boot takes the last.
        let named = starts().rfind(|&n| default.is_some_and(|line| line.value == lines[n].value));
        if let Some((start, default)) = named.zip(default).filter(|_| named != starts().next()) {
            let space = |line: &Line| config.trailing_space(line.number);
            ensure!(
                space(default) == space(&lines[start]),
                "in {file}, the default {:?} and its label have different spaces or line \
                 endings after them, so U-Boot boots the first entry. Make them the same.",
                default.value
            );
        }
        let start = named.or(starts().next()).map_or(lines.len(), |n| n + 1);
        let entry = lines[start..].iter();
        let entry = Vec::from_iter(entry.take_while(|line| !GLOBAL.contains(&&*line.keyword)));

        let only = |keyword: &str| {
            let mut found = entry.iter().filter(|line| line.keyword == keyword);
            let first = found.next().map(|&line| line.clone());
            ensure!(
                found.next().is_none(),
                "the default entry of {file} has several lines with {keyword}. Keep one."
            );
            Ok(first)
        };
        let Some(tree) = only("fdt")?.or(only("fdtdir")?) else {
            bail!("the default entry of {file} has no line with fdt or fdtdir, so the board boots with U-Boot's own devicetree. Add such a line.");
        };
        Ok(Self {
            overlays: only("fdtoverlays")?,
            tree,
        })
    }

    fn has_ours(&self) -> bool {
        let list = self.overlays.as_ref().map_or("", |line| &line.value);
        self.tree.value.contains(MERGED) || list.contains(PREFIX)
    }

    pub fn has_overlays(&self) -> bool {
        self.overlays.is_some()
    }
}

impl Loader for Extlinux {
    fn config(&self) -> &Config {
        &self.0
    }

    fn boots_with_ours(&self) -> bool {
        DefaultEntry::of(&self.0).map_or(self.has_ours(), |entry| entry.has_ours())
    }

    fn entries(&self) -> Vec<Entry> {
        entries(&self.0)
    }

    fn check_own_tree(&self) -> Result<()> {
        for file in included_files(&self.0).iter().flatten() {
            ensure!(
                !file.has_merged_tree(),
                "{} names {MERGED}. Put the board's own devicetree back into that line.",
                file.path().display()
            );
        }
        if !self.0.has_merged_tree() || !self.boots_with_ours() {
            return Ok(());
        }
        let config = self.0.without_ours()?;
        if let Ok(entry) = DefaultEntry::of(&config) {
            return trees::check(&config, &entry.tree.value);
        }
        // It is not clear which entry boots, so each that changes is checked.
        let trees = |config| lines(config).into_iter().filter(Line::names_a_tree);
        trees(&self.0)
            .zip(trees(&config))
            .filter(|(before, _)| before.value.contains(MERGED))
            .try_for_each(|(_, after)| trees::check(&config, &after.value))
    }

    fn method(&self, board: &Identity) -> Result<Method> {
        let config = self.0.without_ours()?;
        let entry = DefaultEntry::of(&config)?;
        let trees = trees_of(&entry.tree, &config, board)?;
        if entry.tree.keyword == "fdtdir" && entry.has_overlays() {
            let largest = LARGEST_OVERLAY;
            return Ok(Method::Overlays { trees, largest });
        }
        let Ok([tree]) = <[PathBuf; 1]>::try_from(trees) else {
            bail!(
                "it is not clear which devicetree in {} the board boots with. Name it in {}, with fdt in \
                 place of fdtdir, or give it with --board.",
                entry.tree.value,
                config.path().display()
            );
        };
        let copy = config.directory.join(MERGED);
        let later = overlays_in(entry.overlays.as_slice(), &config);
        Ok(Method::Merged { tree, copy, later })
    }

    fn add(&self, method: &Method, names: &[&str]) -> Result<Edit> {
        let mut config = self.0.without_ours()?;
        let entry = DefaultEntry::of(&config)?;
        let boot = locate(&config, &entry.tree.value)?.boot;
        let paths = names.iter().map(|n| format!("{boot}{DIRECTORY}/{n}.dtbo"));
        match (method, entry.overlays) {
            (Method::Overlays { .. }, Some(list)) => {
                config.extend(list.number, &Vec::from_iter(paths).join(" "))
            }
            _ => config.replace(entry.tree.number, &format!("fdt {boot}{MERGED}")),
        }
        Ok(config.into())
    }
}
