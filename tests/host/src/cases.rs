// SPDX-License-Identifier: GPL-2.0

//! The tests that are shell scripts: each program in a directory of `tests/host/cases`.
//!
//! A script passes by exiting with 0. Its lines that start with `# Needs: ` say what has to be built
//! for it, as [`crate::needs`] explains.

use crate::job::{run, Job};
use std::{fs, os::unix::fs::PermissionsExt, path::PathBuf};

/// Returns a job for each script in the directory `topic`, named "topic: the file's name".
pub fn of(topic: &str) -> Vec<Job> {
    let files = fs::read_dir(format!("tests/host/cases/{topic}"));
    let mut paths: Vec<PathBuf> = files.unwrap().map(|file| file.unwrap().path()).collect();
    paths.retain(|path| path.metadata().unwrap().permissions().mode() & 0o100 != 0);
    paths.sort();

    let job = |path: PathBuf| {
        let name = path.file_name().unwrap().to_string_lossy();
        let script = format!("tests/host/cases/{topic}/{name}");
        let name = format!("{topic}: {}", name.replace('-', " "));
        let text = fs::read_to_string(&path).unwrap();
        let needs = text.lines().filter_map(|l| l.strip_prefix("# Needs: "));
        let job = Job::single(name, move || run(&[&script]).map(drop));
        needs.fold(job, Job::needing)
    };
    paths.into_iter().map(job).collect()
}
