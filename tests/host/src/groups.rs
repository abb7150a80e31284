// SPDX-License-Identifier: GPL-2.0

//! The groups of jobs, and what has to be built for each.

use crate::{
    boards, boots, cores, debian, demo,
    job::{sh, Job},
    layers, manual, module, older, ports, realtime, series, sources, suites, waveform,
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

/// The group of `make test`. Building an image leaves cores idle, which the next kernel can use.
static QUICK: Group = group(
    "quick",
    "scripts/build-kernel plain >/dev/null
     scripts/build-kernel 6.18 >/dev/null &
     scripts/build-image plain; scripts/build-tool /tmp x86_64; scripts/demo --build
     wait $!; scripts/build-image 6.18",
    quick,
);

/// The longest job is in the first of these, so that the others run beside it.
static SLOW: [Group; 13] = [
    group("debian", "scripts/build-debian-image", debian::guest),
    group("checked", "scripts/build-image checked", suites::checked),
    group("bench", "scripts/build-image plain", boots::bench),
    group("clocks", "scripts/build-image plain", suites::clocks),
    group("armv7", "scripts/build-image armv7", ports::armv7),
    group(
        "older",
        "for kernel in 6.18{,-armv7,-debian,-rust} 6.19 7.{0,1,2}; do scripts/build-image $kernel; done",
        older::slow,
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
        "scripts/build-image plain; scripts/demo --build",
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
        older::jobs(),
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
