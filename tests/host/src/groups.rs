// SPDX-License-Identifier: GPL-2.0

//! The groups of jobs, and what has to be built for each.

use crate::{
    boards, boots, bridge, cores, debian, demo,
    job::{sh, Job},
    layers, manual, module, pinned, ports, realtime, series, sources, suites, waveform,
};
use std::process::Command;

pub struct Group {
    name: &'static str,
    /// The shell commands that build its kernels and images.
    build: &'static str,
    pub jobs: fn() -> Vec<Job>,
}

const fn group(name: &'static str, build: &'static str, jobs: fn() -> Vec<Job>) -> Group {
    Group { name, build, jobs }
}

/// The group of `make test`.
static QUICK: Group = group(
    "quick",
    "scripts/unpack-debian-kernel debian >/dev/null
     scripts/build-image plain; scripts/build-image debian
     scripts/build-tool /tmp x86_64; scripts/demo --build",
    quick,
);

/// The longest job is in the first of these, so that the others run beside it.
static SLOW: [Group; 15] = [
    group("debian", "scripts/build-debian-image", debian::guest),
    group("checked", "scripts/build-image checked", suites::checked),
    group("bench", "scripts/build-image plain", boots::bench),
    group("clocks", "scripts/build-image plain", suites::clocks),
    group("armv7", "scripts/build-image armv7", ports::armv7),
    group(
        "stock",
        "awk '/^debian-/ { print $1 }' tests/kernel/debian | xargs -n 1 scripts/build-image",
        bridge::stock,
    ),
    group("thumb2", "scripts/build-image 6.12-thumb2", bridge::thumb2),
    group(
        "lockdep",
        "scripts/build-image 5.10-lockdep",
        bridge::lockdep,
    ),
    group("lintian", "", debian::lintian),
    group("cfi", "scripts/build-image cfi", ports::cfi),
    group("realtime", "scripts/build-image realtime", realtime::jobs),
    group(
        "compile",
        "scripts/build-kernel riscv64 >/dev/null; scripts/build-kernel x86-64 >/dev/null",
        ports::compile,
    ),
    group(
        "in-tree",
        "scripts/build-image in-tree-y; scripts/build-image in-tree-m",
        series::in_tree,
    ),
    group("cores", "scripts/build-image patched", cores::jobs),
    group(
        "recording",
        "scripts/build-image debian; scripts/demo --build",
        demo::recording,
    ),
];

const LINTERS: [&str; 6] = [
    "clippy",
    "dt-schema",
    "rustfmt",
    "shellcheck",
    "yamllint",
    "checkpatch",
];

fn quick() -> Vec<Job> {
    let lint = |name| {
        Job::single(format!("lint {name}"), move || {
            sh(&format!("scripts/lint {name}")).map(drop)
        })
    };
    let jobs = [
        suites::jobs(),
        bridge::jobs(),
        pinned::jobs(),
        LINTERS.map(lint).into(),
        layers::jobs(),
        module::jobs(),
        boards::jobs(),
        series::jobs(),
        debian::jobs(),
        sources::jobs(),
        demo::jobs(),
        manual::jobs(),
        waveform::jobs(),
        boots::jobs(),
    ];
    jobs.into_iter().flatten().collect()
}

/// Returns the groups to run, in order. A slow group runs with `all`, and alone if `word` starts
/// with its name.
pub fn choose(all: bool, word: &str) -> Vec<&'static Group> {
    match SLOW.iter().find(|group| word.starts_with(group.name)) {
        Some(group) => vec![group],
        None => SLOW.iter().filter(|_| all).chain([&QUICK]).collect(),
    }
}

/// Builds what `groups` need, and returns whether that worked.
pub fn prepare(groups: &[&Group]) -> bool {
    // The other images build on those of the quick group, or replace them, so those come first.
    let mut groups = groups.to_vec();
    groups.sort_by_key(|group| group.name != QUICK.name);
    groups.iter().all(|group| {
        let status = Command::new("bash").args(["-euc", group.build]).status();
        status.is_ok_and(|status| status.success())
    })
}
