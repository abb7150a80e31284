// SPDX-License-Identifier: GPL-2.0

//! The overlays that the bootloader is told to apply, and why one is not in the running tree.

use super::Fault;
use crate::boot::{self, store::Store, store::PREFIX, Entry, Loader};
use panel_dt::{
    binding::is_panel,
    files::{file_name, read_value},
    tree::Node,
};
use std::path::Path;

fn not_applied(config: &Path, entry: &Entry, remedy: String) -> Fault {
    let (config, overlay) = (config.display(), entry.overlay.display());
    Fault(
        format!("The overlay {overlay}, which {config} names, was not applied."),
        remedy,
    )
}

/// Says what to do about an overlay that is sound in itself.
fn remedy(entry: &Entry, overlay: &Node) -> String {
    let (running, needed) = (Node::running(), overlay.at("/__fixups__"));
    let mut labels = needed.properties();
    match (labels.find(|label| running.with_label(label).is_none()), &entry.section) {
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

/// Returns the overlays that the bootloader should apply, or why it no longer has those of `apply`.
fn entries(loader: &dyn Loader) -> Result<Vec<Entry>, Fault> {
    let (mut entries, config) = (loader.entries(), loader.config());
    let store = Store::beside(config);
    if !store.is_for(config) {
        return Ok(entries);
    }
    let (file, directory) = (config.path(), store.0.display());
    if store.failure().exists() {
        return Err(Fault(
            format!("The board boots without the panels in {directory}, because {}", read_value(store.failure())),
            "Apply a corrected overlay, or run `gn16xxctl apply --refresh` to try again. Then reboot.".into(),
        ));
    }
    if !loader.boots_with_ours() {
        return Err(Fault(
            format!("The panels in {directory} have been taken out of {}, or another line there overrides them.", file.display()),
            "Give one of the overlays there to `gn16xxctl apply`, or run `gn16xxctl apply --remove`.".into(),
        ));
    }
    // A merged devicetree has the overlays without naming them.
    if !entries
        .iter()
        .any(|entry| file_name(&entry.overlay).starts_with(PREFIX))
    {
        entries.extend(store.overlays().into_iter().map(Entry::from));
    }
    Ok(entries)
}

/// Returns a fault for each overlay that should have added a panel, but is not behind any of `panels`.
pub fn unapplied(panels: &[Node]) -> Vec<Fault> {
    let loaders = match boot::loaders(Path::new(boot::OWN)) {
        Ok(loaders) => loaders,
        Err(error) if panels.is_empty() => return vec![error.into()],
        Err(_) => Vec::new(),
    };
    let (mut unexplained, mut faults) = (panels.to_vec(), Vec::new());
    for loader in loaders {
        let config = loader.config().path();
        let entries = entries(loader.as_ref()).map_err(|fault| faults.push(fault));
        for entry in entries.unwrap_or_default() {
            let overlay = match Node::from_file(&entry.overlay) {
                Ok(overlay) => overlay,
                // Only its name can tell whether a missing file is for a panel.
                Err(error) => {
                    let name = entry.overlay.to_string_lossy();
                    if name.contains("/gn16xx-") || panels.is_empty() && name.contains("panel") {
                        let remedy = format!("Correct the name, or install the file ({error:#}).");
                        faults.push(not_applied(&config, &entry, remedy));
                    }
                    continue;
                }
            };
            let Some(wanted) = overlay.subtree().into_iter().find(is_panel) else {
                continue;
            };
            let is_same = |panel: &Node| panel.bytes("compatible") == wanted.bytes("compatible");
            let is_addition = !overlay.subtree().iter().any(|node| node.has("clk-gpios"));
            match unexplained.iter().position(is_same) {
                Some(index) => drop(unexplained.remove(index)),
                // A line for another model is meant to be skipped.
                None if entry.section.is_some() && !panels.is_empty() => {}
                // It describes a panel again that an earlier overlay has put on a shared bus.
                None if is_addition && panels.iter().any(is_same) => {}
                None => faults.push(not_applied(&config, &entry, remedy(&entry, &overlay))),
            }
        }
    }
    faults
}
