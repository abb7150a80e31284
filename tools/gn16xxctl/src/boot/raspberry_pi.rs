// SPDX-License-Identifier: GPL-2.0

//! A Raspberry Pi's `config.txt`. The firmware applies overlays, and skips one that it cannot use.

use super::{
    config::{path, ALL_MODELS},
    require_own_system,
    store::ours_in,
    Config, Edit, Entry, Identity, Loader, Method,
};
use anyhow::{ensure, Result};
use panel_dt::files::{entries, file_name};
use std::path::{Path, PathBuf};

/// Debian writes `config.txt` at each upgrade, and copies this file into it.
const DEBIANS_SETTINGS: &str = "/etc/default/raspi-firmware-custom";

/// Files can include each other in a circle.
const MOST_INCLUDES: usize = 32;

struct RaspberryPi(Config);

pub fn open(config: Config) -> Option<Box<dyn Loader>> {
    Some(Box::new(RaspberryPi(config)))
}

/// Returns the settings of `config` and of the files that it includes, each after the heading above it.
/// There is none for a setting that applies to all models. A heading is a setting under itself.
fn settings(config: &Config) -> Vec<(Option<String>, String)> {
    let texts = |config: &Config| -> Vec<String> {
        let texts = Vec::from_iter(config.settings().map(|(_, text)| text.to_owned()));
        texts.into_iter().rev().collect()
    };
    let (mut pending, mut found) = (texts(config), Vec::new());
    let (mut section, mut includes) = (None, 0);
    while let Some(text) = pending.pop() {
        if let Some(name) = text.strip_prefix("include ") {
            includes += 1;
            let file = Config::read(&config.directory, name.trim_ascii());
            pending.extend(
                file.iter()
                    .filter(|_| includes <= MOST_INCLUDES)
                    .flat_map(texts),
            );
        } else if text.starts_with('[') {
            section = Some(text.clone()).filter(|heading| heading != ALL_MODELS);
        }
        found.push((section.clone(), text));
    }
    found
}

/// Returns `config` with a line for each of `names` at its end.
fn with_overlays(config: &Config, names: &[&str]) -> Result<Config> {
    let lines = names.iter().map(|name| format!("dtoverlay={name}"));
    let mut config = config.without_ours()?;
    let section = settings(&config).pop().and_then(|(section, _)| section);
    let heading = section.map(|_| ALL_MODELS.to_owned());
    config.append(&Vec::from_iter(heading.into_iter().chain(lines)));
    Ok(config)
}

impl RaspberryPi {
    /// Returns each value of `key` for any model. Those for trying a new kernel come first.
    fn values(&self, key: &str) -> Vec<String> {
        let mut settings = settings(&self.0);
        settings.sort_by_key(|(section, _)| section.as_deref() != Some("[tryboot]"));
        let value = |(_, text): &(_, String)| text.strip_prefix(key).map(String::from);
        settings.iter().filter_map(value).collect()
    }

    fn file(&self, name: &str) -> PathBuf {
        self.0.directory.join(path(name.trim_start_matches('/')))
    }

    /// Returns the starts of the paths at which some model may look for overlays. The last is the likeliest.
    fn overlay_prefixes(&self) -> Vec<String> {
        let mut plain = self.values("overlay_prefix=");
        if plain.is_empty() {
            plain.push("overlays/".into());
        }
        let mut own = Vec::new();
        for system in self.values("os_prefix=") {
            let relative = plain.iter().filter(|prefix| !prefix.starts_with('/'));
            own.extend(relative.map(|prefix| format!("{system}{prefix}")));
        }
        // The README is the firmware's sign that a system has overlays of its own.
        own.retain(|prefix| self.file(&format!("{prefix}README")).exists());
        plain.retain(|prefix| own.is_empty() || self.file(prefix).exists());
        [plain, own].concat()
    }

    fn trees(&self) -> Vec<PathBuf> {
        let mut trees = Vec::new();
        for prefix in self.values("os_prefix=").into_iter().chain(["".into()]) {
            let is_tree = |name: &str| name.starts_with("bcm2") && name.ends_with(".dtb");
            let files = entries(self.file(&prefix)).into_iter();
            trees.extend(files.filter(|file| is_tree(&file_name(file))));
            let named = self.values("device_tree=").into_iter();
            trees.extend(named.map(|name| self.file(&format!("{prefix}{name}"))));
        }
        trees.retain(|file| file.is_file());
        trees
    }

    /// Changes `config.txt`, and before it the settings that Debian writes it from.
    fn edit(&self, change: impl Fn(&Config) -> Result<Config>) -> Result<Edit> {
        let mut edit = Edit::from(change(&self.0)?);
        if self.0.contains(DEBIANS_SETTINGS) {
            require_own_system(&self.0, "Debian's raspi-firmware")?;
            let settings = Config::read(Path::new("/"), DEBIANS_SETTINGS)?;
            edit.files.insert(0, change(&settings)?);
        }
        Ok(edit)
    }
}

impl Loader for RaspberryPi {
    fn config(&self) -> &Config {
        &self.0
    }

    /// Raspberry Pi OS has another `config.txt` in `/boot`, which only says where the true one is.
    fn is_plausible(&self) -> bool {
        let files = entries(&self.0.directory);
        let has_firmware = files.iter().any(|file| file_name(file).ends_with(".elf"));
        has_firmware || !self.trees().is_empty()
    }

    fn entries(&self) -> Vec<Entry> {
        let prefix = self.overlay_prefixes().pop().unwrap_or_default();
        let entry = |(section, text): (_, String)| {
            let value = text.strip_prefix("dtoverlay=")?;
            let name = value.split([',', ':']).next()?;
            Some(Entry {
                overlay: self.file(&format!("{prefix}{name}.dtbo")),
                section,
                has_parameters: name != value,
            })
        };
        settings(&self.0).into_iter().filter_map(entry).collect()
    }

    fn directories(&self) -> Result<Vec<PathBuf>> {
        let mut prefixes = self.overlay_prefixes();
        prefixes.retain(|prefix| prefix.is_empty() || prefix.ends_with('/'));
        let mut directories = Vec::from_iter(prefixes.iter().map(|prefix| self.file(prefix)));
        // Ubuntu renames the directory of a kernel that it has replaced, with our copies in it.
        let others = entries(&self.0.directory).into_iter();
        let others = others.map(|system| system.join("overlays"));
        directories.extend(others.filter(|found| !ours_in(found).is_empty()));
        Ok(directories)
    }

    fn method(&self, board: &Identity) -> Result<Method> {
        ensure!(
            self.overlay_prefixes()
                .iter()
                .all(|p| p.is_empty() || p.ends_with('/')),
            "the overlay_prefix in {} is not a directory. See overlays.md for the steps by hand.",
            self.0.path().display()
        );
        let all = self.trees();
        // The firmware gives some models the devicetree of a relative.
        let mut trees = board.same_board(&all);
        if trees.is_empty() {
            trees = board.same_processor(&all);
        }
        Ok(Method::Overlays {
            trees: if board.0.is_some() { trees } else { all },
            largest: usize::MAX,
        })
    }

    fn add(&self, _: &Method, names: &[&str]) -> Result<Edit> {
        self.edit(|config| with_overlays(config, names))
    }

    fn remove(&self) -> Result<Edit> {
        self.edit(Config::without_ours)
    }
}
