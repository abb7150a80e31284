// SPDX-License-Identifier: GPL-2.0

//! Building what the chosen jobs need, and nothing else.
//!
//! A *need* is the name of a script in `scripts/` and its arguments, such as `build-image plain`.

use crate::job::Job;
use std::{
    collections::{BTreeMap, BTreeSet},
    process::{Command, Stdio},
};

pub const LINUX: &str = "unpack-linux";
pub const TOOL: &str = "build-tool /tmp x86_64";
pub const DEMO_BOARD: &str = "demo --build";

/// Returns the commands for `needs`. Those that begin with the same two words become one, so that
/// an image is built once, with every set of modules that any job wants in it.
fn commands<'a>(needs: impl Iterator<Item = &'a str>) -> Vec<Vec<&'a str>> {
    let mut merged: BTreeMap<Vec<&str>, BTreeSet<&str>> = BTreeMap::new();
    for need in needs {
        let mut words = need.split_whitespace();
        let start = words.by_ref().take(2).collect();
        merged.entry(start).or_default().extend(words);
    }
    let join = |(start, rest): (Vec<_>, _)| start.into_iter().chain(rest).collect();
    merged.into_iter().map(join).collect()
}

/// Returns whether everything was built.
pub fn build(jobs: &[Job]) -> bool {
    let needs = jobs.iter().flat_map(|job| &job.needs).map(String::as_str);
    commands(needs).iter().all(|words| {
        let mut script = Command::new(format!("scripts/{}", words[0]));
        let status = script.args(&words[1..]).stdout(Stdio::null()).status();
        status.is_ok_and(|status| status.success())
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn an_image_is_built_once_with_all_that_is_wanted_of_it() {
        let needs = [
            "image a x",
            "linux",
            "image b",
            "image a y",
            "image a",
            "linux",
        ];
        let commands = super::commands(needs.into_iter());
        let commands: Vec<String> = commands.iter().map(|words| words.join(" ")).collect();
        assert_eq!(commands, ["image a x y", "image b", "linux"]);
    }
}
