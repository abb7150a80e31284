// SPDX-License-Identifier: GPL-2.0

//! The manual's links lead somewhere, and each of its blocks of commands belongs to a test.

use manual::{Page, PAGES};
use std::{
    collections::BTreeSet,
    fs,
    path::{Path, PathBuf},
    process::Command,
};

fn top() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// Returns the words in all files below `path`.
fn words_in(path: &Path) -> BTreeSet<String> {
    match fs::read_dir(path) {
        Ok(entries) => entries
            .flat_map(|entry| words_in(&entry.unwrap().path()))
            .collect(),
        Err(_) => {
            let text = fs::read_to_string(path).unwrap_or_default();
            let words = text.split(|c: char| !c.is_alphanumeric() && !"=-".contains(c));
            words.map(String::from).collect()
        }
    }
}

fn shell_blocks() -> impl Iterator<Item = (&'static str, &'static str)> {
    let blocks = PAGES.iter().flat_map(Page::blocks);
    blocks.filter_map(|(words, block)| Some((words.strip_prefix("sh")?.trim(), block)))
}

#[test]
fn a_test_names_the_mark_of_each_block_that_is_not_untested() {
    let known = words_in(&top().join("tests"));
    let is_tied =
        |mark: &str| mark == "untested" || mark.starts_with("test=") && known.contains(mark);
    let loose: Vec<_> = shell_blocks().filter(|(mark, _)| !is_tied(mark)).collect();
    assert!(loose.is_empty(), "{loose:#?}");
}

#[test]
fn each_block_is_shell_and_its_make_targets_exist() {
    let makefile = fs::read_to_string(top().join("Makefile")).unwrap();
    let rules = makefile.lines().filter_map(|line| line.split_once(':'));
    let rules = rules.filter(|(targets, _)| {
        targets
            .chars()
            .all(|c| c.is_lowercase() || "-_ ".contains(c))
    });
    let targets: Vec<&str> = rules.flat_map(|(targets, _)| targets.split(' ')).collect();

    for (_, block) in shell_blocks() {
        let status = Command::new("bash").args(["-n", "-c", block]).status();
        assert!(status.unwrap().success(), "{block}");
        let commands = block.lines().filter_map(|line| line.strip_prefix("make "));
        let ours = commands.filter(|line| !line.contains("BR2_EXTERNAL"));
        let words = ours.flat_map(|line| line.split_whitespace().take_while(|word| *word != "#"));
        for target in words.filter(|word| word.starts_with(char::is_lowercase)) {
            assert!(targets.contains(&target), "{target}: {block}");
        }
    }
}

#[test]
fn continuous_integration_runs_the_test_command_of_the_readme() {
    let script = fs::read_to_string(top().join(".ci/run")).unwrap();
    assert!(script.ends_with(&format!("exec {}", manual::block("test=ci"))));
}

/// Returns the name by which a link refers to a heading.
fn anchor(heading: &str) -> String {
    let words = heading.trim_start_matches('#').trim().to_lowercase();
    let kept = |c: &char| c.is_alphanumeric() || " -_".contains(*c);
    words
        .chars()
        .filter(kept)
        .collect::<String>()
        .replace(' ', "-")
}

#[test]
fn links_lead_somewhere() {
    for page in PAGES {
        let targets = page
            .text
            .split("](")
            .skip(1)
            .flat_map(|rest| rest.split(')').next());
        for target in targets.filter(|target| !target.starts_with("https:")) {
            let (file, heading) = target.split_once('#').unwrap_or((target, ""));
            let text = match file {
                "" => Ok(page.text.into()),
                _ => fs::read_to_string(top().join(page.path).with_file_name(file)),
            };
            let is_it = |line: &str| line.starts_with('#') && anchor(line) == heading;
            assert!(
                text.is_ok_and(|text| heading.is_empty() || text.lines().any(is_it)),
                "{}: {target}",
                page.path
            );
        }
    }
}
