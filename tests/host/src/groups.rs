// SPDX-License-Identifier: GPL-2.0

//! The jobs of `make test`, and the slow groups that `make test-all` adds.

use crate::{
    boards, boots, bridge, cases, cores, debian, demo,
    job::{judge, run, Job, Report},
    needs::LINUX,
    ports, raspberry_pi, realtime, suites, waveform,
};

type Jobs = fn() -> Vec<Job>;

/// The name of each job starts with that of its group. The longest job is in the first group, so that
/// the others run beside it.
const SLOW: [(&str, Jobs); 17] = [
    ("debian", debian::guest),
    ("checked", suites::checked),
    ("own-crates", suites::own_crates),
    ("bench", boots::bench),
    ("clocks", suites::clocks),
    ("armv7", ports::armv7),
    ("stock", bridge::stock),
    ("thumb2", bridge::thumb2),
    ("lockdep", bridge::lockdep),
    ("lintian", || cases::of("lintian")),
    ("cfi", ports::cfi),
    ("realtime", realtime::jobs),
    ("compile", || cases::of("compile")),
    ("in-tree", suites::in_tree),
    ("cores", cores::jobs),
    ("tours", demo::tours),
    ("recording", demo::recording),
];

fn linters() -> Vec<Job> {
    let lint = |name| {
        Job::single(format!("lint {name}"), move || {
            run(&["scripts/lint", name]).map(drop)
        })
    };
    let with_linux = ["dt-schema", "yamllint", "checkpatch"].map(|name| lint(name).needing(LINUX));
    let alone = ["clippy", "rustfmt", "shellcheck"].map(lint);
    alone.into_iter().chain(with_linux).collect()
}

fn unit_tests() -> Job {
    Job::new("unit tests", || {
        Report::of_lines(
            run(&["scripts/cargo", "test", "--locked", "--no-fail-fast"]),
            judge,
        )
    })
}

/// The long jobs come first, so that both CPUs stay busy to the end.
fn quick() -> Vec<Job> {
    let jobs = [
        suites::kasan(),
        suites::jobs(),
        cases::of("apply"),
        vec![raspberry_pi::job()],
        cases::of("embedded"),
        cases::of("module"),
        cases::of("manual"),
        cases::of("pinned"),
        bridge::jobs(),
        linters(),
        vec![unit_tests()],
        cases::of("series"),
        cases::of("sources"),
        boards::jobs(),
        cases::of("packages"),
        demo::jobs(),
        waveform::jobs(),
        boots::jobs(),
    ];
    jobs.into_iter().flatten().collect()
}

/// Returns the jobs that have `word` in their name. They are those of `make test`, and with `all` those
/// of the slow groups too. A word that starts with the name of a slow group chooses from that alone.
pub fn choose(all: bool, word: &str) -> Vec<Job> {
    let mut jobs = match SLOW.iter().find(|(name, _)| word.starts_with(name)) {
        Some((_, jobs)) => jobs(),
        None => SLOW
            .iter()
            .filter(|_| all)
            .flat_map(|(_, jobs)| jobs())
            .chain(quick())
            .collect(),
    };
    jobs.retain(|job| job.name.contains(word));
    jobs
}

/// Lists the jobs of `make test`, and the slow groups.
pub fn list() -> String {
    let names: Vec<String> = quick().into_iter().map(|job| job.name).collect();
    let groups = SLOW.map(|(name, _)| name).join(", ");
    format!("{}\nSlow groups: {groups}", names.join("\n"))
}
