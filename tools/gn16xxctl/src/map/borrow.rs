// SPDX-License-Identifier: GPL-2.0

//! Taking everything off a panel, and putting it all back afterwards.

use crate::{
    alert::{Alert, Kind, Outcome, LOOK_AGAIN},
    panel::{Claim, Panel, Right},
    undo::Undo,
};
use anyhow::{Context, Result};
use panel_dt::files::{chosen, entries, read_value};
use std::{
    fs,
    os::unix::fs::PermissionsExt,
    path::{Path, PathBuf},
    thread,
};

const OWNER_MAY_WRITE: u32 = 0o200;

/// A blank panel at its full brightness. It is put back when this is dropped, or on a signal.
pub struct Borrowed<'a> {
    pub panel: &'a Panel,
    // The fields are dropped in this order, so other commands find the panel as they left it.
    pub undo: Undo,
    _icons: Option<Claim>,
}

/// Returns the files of an LED device that can be written, and their values.
fn settings(led: &Path) -> Vec<(PathBuf, String)> {
    let is_setting = |file: &PathBuf| {
        let kind = file.symlink_metadata();
        kind.is_ok_and(|kind| kind.is_file() && kind.permissions().mode() & OWNER_MAY_WRITE != 0)
    };
    let files = [entries(led), entries(led.join("ports"))].concat();
    let with_value = |file: PathBuf| (file.clone(), read_value(file));
    files
        .into_iter()
        .filter(is_setting)
        .map(with_value)
        .collect()
}

/// Switches an LED device off, which also removes its trigger and that trigger's files.
fn switch_off(led: &Path, undo: &Undo) -> Result<()> {
    let (brightness, trigger) = (led.join("brightness"), led.join("trigger"));
    let mut values = vec![
        (brightness.clone(), read_value(&brightness)),
        (
            trigger.clone(),
            chosen(&read_value(&trigger)).unwrap_or_default(),
        ),
    ];
    values.retain(|(_, value)| !["", "none"].contains(&value.as_str()));
    let before = settings(led);

    undo.change_and_add(|| {
        fs::write(&brightness, "0\n")
            .with_context(|| format!("writing {}", brightness.display()))?;
        values.extend(before.into_iter().filter(|(file, _)| !file.exists()));
        Ok(move || {
            for (file, value) in values {
                let _ = fs::write(file, format!("{value}\n"));
            }
        })
    })
}

/// Keeps a blank alert on the panel until `undo` runs.
fn hide_text(panel: &Panel, undo: &Undo) -> Result<()> {
    let alert = Alert::new(panel, Kind::Blank, undo)?;
    while alert.offer("")? == Outcome::Waiting {
        thread::sleep(LOOK_AGAIN);
    }
    thread::spawn(move || {
        while alert
            .offer("")
            .is_ok_and(|outcome| outcome != Outcome::Over)
        {
            thread::sleep(LOOK_AGAIN);
        }
    });
    Ok(())
}

impl<'a> Borrowed<'a> {
    pub fn take(panel: &'a Panel) -> Result<Self> {
        // The service's text is hidden, but it would go on switching icons.
        let icons = panel.has_icons().then(|| {
            panel
                .try_claim(Right::Icons)?
                .context("`gn16xxctl run` is using the icons. Stop it first: systemctl stop gn16xx")
        });
        let this = Self {
            panel,
            _icons: icons.transpose()?,
            undo: Undo::new(1)?,
        };
        if panel.has_digits() {
            hide_text(panel, &this.undo)?;
        }

        let mode = chosen(&panel.get("mode")?).unwrap_or_default();
        let raw = panel.get("raw")?;
        let restored = panel.clone();
        this.undo.add(move || {
            let _ = restored.set("mode", &mode);
            let _ = restored.set("raw", &raw);
        });

        switch_off(panel.directory(), &this.undo)?;
        for icon in panel.icons() {
            switch_off(&icon, &this.undo)?;
        }
        this.set("brightness", &panel.get("max_brightness")?)?;
        Ok(this)
    }

    /// Writes one of the panel's files, unless a signal has put the panel back meanwhile.
    pub fn set(&self, file: &str, value: &str) -> Result<()> {
        self.undo.change(|| self.panel.set(file, value))
    }
}
