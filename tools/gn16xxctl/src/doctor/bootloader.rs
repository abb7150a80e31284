// SPDX-License-Identifier: GPL-2.0

//! The overlays that the bootloader is told to apply, and why one is not in the running tree.

use super::Fault;
use panel_dt::{binding::is_panel, files::read_up_to, tree::Node};
use std::path::{Path, PathBuf};

const LARGEST_CONFIG: usize = 1 << 20;

/// A line of a bootloader's configuration that names an overlay.
struct Entry {
    config: &'static str,
    overlay: PathBuf,
    /// In a Raspberry Pi's `config.txt`, the heading that limits the line to some models.
    section: Option<String>,
}

fn lines(config: &str) -> Vec<String> {
    let bytes = read_up_to(Path::new(config), LARGEST_CONFIG).unwrap_or_default();
    let (text, ..) = encoding_rs::UTF_8.decode(&bytes);
    text.lines().map(|line| line.trim().into()).collect()
}

/// Returns the directory from which a Raspberry Pi's firmware takes its overlays.
fn overlay_directory(config: &str) -> PathBuf {
    let lines = lines(config);
    let last = |key: &str| {
        // Ubuntu has a second prefix, which is only for trying a new kernel.
        let mut is_trial = false;
        let values = lines.iter().filter_map(|line| {
            if line.starts_with('[') {
                is_trial = line == "[tryboot]";
            }
            line.strip_prefix(key).filter(|_| !is_trial)
        });
        values.last()
    };
    let plain = last("overlay_prefix=").unwrap_or("overlays/");
    let in_boot = |prefix: &str| Path::new(config).with_file_name(format!("{prefix}{plain}"));
    let own = last("os_prefix=").map(in_boot);
    // The README is the firmware's sign that a system has overlays of its own.
    own.filter(|directory| directory.join("README").exists())
        .unwrap_or(in_boot(""))
}

fn raspberry_pi(config: &'static str) -> Vec<Entry> {
    let (mut entries, mut section) = (Vec::new(), None);
    let directory = overlay_directory(config);
    for line in lines(config) {
        if line.starts_with('[') {
            section = Some(line).filter(|heading| heading != "[all]");
        } else if let Some(value) = line.strip_prefix("dtoverlay=") {
            let name = value.split([',', ':']).next().unwrap_or_default();
            entries.push(Entry {
                config,
                overlay: directory.join(format!("{name}.dtbo")),
                section: section.clone(),
            });
        }
    }
    entries
}

/// Reads the lines that have a list of overlays after `keyword`.
fn u_boot(config: &'static str, keyword: &str, path: fn(&str) -> PathBuf) -> Vec<Entry> {
    let mut overlays = Vec::new();
    for line in lines(config) {
        let (start, names) = line.split_at_checked(keyword.len()).unwrap_or_default();
        if start.eq_ignore_ascii_case(keyword) {
            overlays.extend(names.split_whitespace().map(path));
        }
    }
    // Each kernel in a menu can list the same overlay.
    overlays.sort();
    overlays.dedup();
    let entry = |overlay| Entry {
        config,
        overlay,
        section: None,
    };
    overlays.into_iter().map(entry).collect()
}

fn entries() -> Vec<Entry> {
    let in_overlay_user = |name: &str| format!("/boot/overlay-user/{name}.dtbo").into();
    // U-Boot's paths start at the root of a partition, which may be the one that is /boot.
    let in_boot = |name: &str| match Path::new(name).exists() {
        true => name.into(),
        false => Path::new("/boot").join(name.trim_start_matches("/boot/").trim_start_matches('/')),
    };
    let lists = [
        raspberry_pi("/boot/firmware/config.txt"),
        raspberry_pi("/boot/config.txt"),
        u_boot("/boot/armbianEnv.txt", "user_overlays=", in_overlay_user),
        u_boot("/boot/extlinux/extlinux.conf", "fdtoverlays", in_boot),
    ];
    lists.into_iter().flatten().collect()
}

impl Entry {
    fn fault(&self, remedy: String) -> Fault {
        let (config, overlay) = (self.config, self.overlay.display());
        Fault(
            format!("The overlay {overlay}, which {config} names, was not applied."),
            remedy,
        )
    }

    /// Says what to do about an overlay that is sound in itself.
    fn remedy(&self, overlay: &Node) -> String {
        let (running, needed) = (Node::running(), overlay.at("/__fixups__"));
        let mut labels = needed.properties();
        match (labels.find(|label| running.with_label(label).is_none()), &self.section) {
            (Some(_), _) if !running.at("/__symbols__").exists() => {
                "The board's devicetree has no labels; see \"A devicetree without labels\" in overlays.md.".into()
            }
            (Some(label), _) => format!(
                "It refers to &{label}, which this board does not have. `gn16xxctl overlay` prints one for the board's own pins."
            ),
            (None, Some(section)) => format!(
                "Its line is under {section}, which may not apply to this board. Move it under [all], and reboot."
            ),
            (None, None) => "Reboot, if you have not since you added it. Otherwise the bootloader's own output says why.".into(),
        }
    }
}

/// Returns a fault for each overlay that should have added a panel, but is not behind any of `panels`.
pub fn unapplied(panels: &[Node]) -> Vec<Fault> {
    let (mut unexplained, mut faults) = (panels.to_vec(), Vec::new());
    for entry in entries() {
        let overlay = match Node::from_file(&entry.overlay) {
            Ok(overlay) => overlay,
            // Only its name can tell whether a missing file is for a panel.
            Err(error) => {
                let name = entry.overlay.to_string_lossy();
                if name.contains("/gn16xx-") || panels.is_empty() && name.contains("panel") {
                    let remedy = format!("Correct the name, or install the file ({error:#}).");
                    faults.push(entry.fault(remedy));
                }
                continue;
            }
        };
        let Some(wanted) = overlay.subtree().into_iter().find(is_panel) else {
            continue;
        };
        let is_same = |panel: &Node| panel.bytes("compatible") == wanted.bytes("compatible");
        match unexplained.iter().position(is_same) {
            Some(index) => drop(unexplained.remove(index)),
            // A line for another model is meant to be skipped.
            None if entry.section.is_some() && !panels.is_empty() => {}
            None => faults.push(entry.fault(entry.remedy(&overlay))),
        }
    }
    faults
}
