// SPDX-License-Identifier: GPL-2.0

//! The job of connecting the icons to the board's state.

use super::{
    board_state,
    config::{Config, Rule, Setting},
    events::{DEVICES, LINKS, LONG_SLEEP, POLL_INTERVAL},
    memory::Memory,
    reading::Reading,
    source::first_line,
    watch::Watch,
    worker::Job,
};
use crate::{
    log::{self, Complaint},
    panel::{Panel, Right},
};
use anyhow::{Context, Result};
use nix::sys::socket::SockProtocol;
use panel_dt::files::{chosen, file_name, read_value};
use std::{
    fs,
    path::{Path, PathBuf},
    time::SystemTime,
};

const NO_TRIGGER: &str = "none";

struct Icon {
    name: String,
    directory: PathBuf,
    configured: Option<Rule>,
    /// The setting whose trigger the service has written, and whether it has written the files too.
    applied: Option<(Setting, bool)>,
    /// Whether somebody else has set the trigger. The service then leaves the icon alone.
    is_taken: bool,
    /// What its file said last, if it follows one.
    is_set: bool,
    complaint: Complaint,
    reading: Reading,
    /// The triggers that the service may have left on the icon.
    memory: Memory,
}

impl Icon {
    fn set(&self, file: &str, value: &str) -> Result<()> {
        fs::write(self.directory.join(file), format!("{value}\n")).with_context(|| {
            format!(
                "writing \"{value}\" to {}/{file}",
                file_name(&self.directory)
            )
        })
    }

    /// Returns the current trigger, and all that the kernel has.
    fn triggers(&self) -> (String, Vec<String>) {
        // Reading `brightness` waits until a new LED is ready. Reading `trigger` earlier can hang it.
        read_value(self.directory.join("brightness"));
        let list = read_value(self.directory.join("trigger"));
        let current = chosen(&list).unwrap_or(NO_TRIGGER.into());
        let all = list
            .split([' ', '[', ']'])
            .chain([NO_TRIGGER])
            .map(String::from);
        (current, all.collect())
    }

    /// Returns the trigger that the service has set.
    fn own_trigger(&self) -> &str {
        self.applied
            .as_ref()
            .map_or(NO_TRIGGER, |(setting, _)| &setting.trigger)
    }

    /// Whether the file says that the icon is to be lit. A missing file says no.
    fn read_file(&mut self, path: &Path, watch: &Watch) -> bool {
        let own = path.to_owned();
        let line = self.reading.run(move || match own.try_exists()? {
            true => first_line(&own),
            false => Ok(String::new()),
        });
        if line.as_ref().is_ok_and(String::is_empty) && watch.may_be_mid_write(path) {
            return self.is_set;
        }
        let (name, path) = (&self.name, path.display());
        match &line {
            Ok(_) => self.complaint.clear(),
            Err(error) => self
                .complaint
                .make(format!("the icon {name} cannot follow {path}: {error:#}")),
        }
        self.is_set = line.is_ok_and(|line| !["", "0"].contains(&line.trim()));
        self.is_set
    }

    fn wanted(&mut self, triggers: &[String], watch: &Watch) -> Option<Setting> {
        let exists = |trigger: &str| triggers.iter().any(|known| known == trigger);
        let state = match self.configured.clone() {
            Some(Rule::Fixed(setting)) if exists(&setting.trigger) => return Some(setting),
            Some(Rule::Fixed(Setting { trigger, .. })) => {
                let name = &self.name;
                self.complaint.make(format!(
                    "the icon {name} waits for the trigger {trigger}: is its module loaded?"
                ));
                return None;
            }
            Some(Rule::Follow(path)) => board_state::State {
                is_on: self.read_file(&path, watch),
                trigger: None,
            },
            None => board_state::of_icon(&self.name)?,
        };
        let brightness = vec![("brightness".into(), u8::from(state.is_on).to_string())];
        let by_kernel = state.trigger.filter(|(trigger, _)| exists(trigger));
        let (trigger, files) = by_kernel.unwrap_or((NO_TRIGGER, brightness));
        let trigger = trigger.into();
        Some(Setting { trigger, files })
    }

    fn update(&mut self, watch: &Watch) -> Result<()> {
        let (current, triggers) = self.triggers();
        if self.applied.is_none() && self.memory.recall().contains(&current) {
            let (trigger, files) = (current.clone(), Vec::new());
            self.applied = Some((Setting { trigger, files }, false));
        }
        // An icon also loses its trigger when the trigger's module is unloaded.
        if !triggers.iter().any(|known| known == self.own_trigger()) {
            self.applied = None;
        }
        let overrides = self.configured.is_some() && self.applied.is_none();
        self.is_taken |= current != self.own_trigger() && !overrides;
        if self.is_taken {
            self.memory.forget();
            return Ok(());
        }
        let Some(wanted) = self.wanted(&triggers, watch) else {
            return Ok(());
        };

        match &self.applied {
            Some((applied, true)) if *applied == wanted => return Ok(()),
            // Writing the trigger again would make its files anew, and undo what udev has allowed.
            Some((applied, false)) if *applied == wanted => {}
            _ if current == NO_TRIGGER && wanted.trigger == NO_TRIGGER => {}
            _ => {
                self.memory.keep(&[&current, &wanted.trigger]);
                self.set("trigger", &wanted.trigger)?;
                self.memory.keep(&[&wanted.trigger]);
            }
        }
        let written = wanted
            .files
            .iter()
            .try_for_each(|(file, value)| self.set(file, value));
        self.applied = Some((wanted, written.is_ok()));
        written
    }
}

pub struct Icons(Vec<Icon>);

impl Job for Icons {
    const RIGHT: Right = Right::Icons;
    const EVENTS: &[SockProtocol] = &[DEVICES, LINKS];

    fn files(config: &Config) -> Vec<PathBuf> {
        let files = config.icons.values().filter_map(Rule::file);
        files.map(PathBuf::from).collect()
    }

    fn start(panel: &Panel, config: &Config) -> Result<Option<Self>> {
        let icon = |directory: PathBuf| {
            // An icon's full name is "<label>:<color>:<function>".
            let name: String = file_name(&directory)
                .rsplit(':')
                .next()
                .unwrap_or_default()
                .into();
            Icon {
                configured: config.icons.get(&name).cloned(),
                name,
                memory: Memory::new(panel, &file_name(&directory)),
                directory,
                applied: None,
                is_taken: false,
                is_set: false,
                complaint: Complaint::default(),
                reading: Reading::default(),
            }
        };
        let icons: Vec<Icon> = panel.icons().into_iter().map(icon).collect();
        for name in config.icons.keys() {
            if !icons.iter().any(|icon| icon.name == *name) {
                log::say(format!("{} has no icon {name}", panel.name));
            }
        }
        Ok(Some(Self(icons)))
    }

    fn update(&mut self, watch: &Watch) -> Result<SystemTime> {
        // An icon that fails must not hold up the others.
        let results: Vec<Result<()>> = self.0.iter_mut().map(|icon| icon.update(watch)).collect();
        results.into_iter().collect::<Result<()>>()?;
        let mut files = self
            .0
            .iter()
            .filter_map(|icon| icon.configured.as_ref()?.file());
        let all_are_followed = files.all(|file| watch.follows(file));
        Ok(SystemTime::now()
            + if all_are_followed {
                LONG_SLEEP
            } else {
                POLL_INTERVAL
            })
    }

    fn stop(&mut self) {
        for icon in &self.0 {
            if icon.applied.is_some() && !icon.is_taken {
                // This also removes the trigger.
                let _ = icon.set("brightness", "0");
                icon.memory.forget();
            }
        }
    }
}
