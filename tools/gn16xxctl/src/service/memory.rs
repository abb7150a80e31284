// SPDX-License-Identifier: GPL-2.0

//! What the service has changed on a panel, kept in files for its successor in case it is killed.

use crate::{log::Complaint, panel::Panel};
use panel_dt::files::read_value;
use std::{env, fs, io, path::PathBuf};

/// systemd names another directory in the environment.
const DIRECTORY: &str = "/run/gn16xx";

/// One thing to remember. It counts only until the driver is bound again, which resets the panel.
pub struct Memory {
    file: PathBuf,
    binding: String,
    failure: Complaint,
}

impl Memory {
    pub fn new(panel: &Panel, subject: &str) -> Self {
        let given =
            env::var_os("RUNTIME_DIRECTORY").and_then(|list| env::split_paths(&list).next());
        let directory = given.unwrap_or(DIRECTORY.into());
        Self {
            file: directory.join(format!("{}.{subject}", panel.name)),
            binding: panel.binding().to_string(),
            failure: Complaint::default(),
        }
    }

    /// Returns the words that were last kept.
    pub fn recall(&self) -> Vec<String> {
        let text = read_value(&self.file);
        let mut words = text.split(' ');
        let is_current = words.next() == Some(&self.binding);
        words.filter(|_| is_current).map(String::from).collect()
    }

    /// The service can work without its memory, so a failure is only logged.
    pub fn keep(&mut self, words: &[&str]) {
        if let Err(error) = self.write(words) {
            let file = self.file.display();
            self.failure
                .make(format!("cannot keep the state in {file}: {error}"));
        }
    }

    fn write(&self, words: &[&str]) -> io::Result<()> {
        let mut new = self.file.clone().into_os_string();
        new.push(".new");
        self.file.parent().map_or(Ok(()), fs::create_dir_all)?;
        fs::write(&new, format!("{} {}\n", self.binding, words.join(" ")))?;
        fs::rename(new, &self.file)
    }

    pub fn forget(&self) {
        let _ = fs::remove_file(&self.file);
    }
}
