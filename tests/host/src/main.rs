// SPDX-License-Identifier: GPL-2.0

//! The test runner. `host [--all] WORD` builds the images that the chosen groups need, runs their
//! jobs that have `WORD` in their name, and counts the results. It runs in the build root.

mod boards;
mod boots;
mod bridge;
mod cores;
mod debian;
mod demo;
mod groups;
mod job;
mod layers;
mod manual;
mod module;
mod pinned;
mod ports;
mod realtime;
mod series;
mod sources;
mod suites;
mod waveform;

use job::Job;
use std::{env, process::ExitCode, sync::Mutex, thread, time::Instant};

/// Runs `jobs` on so many threads, and returns whether each of their tests passed.
fn run(jobs: Vec<Job>, threads: usize) -> Vec<bool> {
    let (queue, results) = (Mutex::new(jobs.into_iter()), Mutex::new(Vec::new()));
    let next = || queue.lock().unwrap().next();
    let work = || {
        while let Some(job) = next() {
            let began = Instant::now();
            let report = (job.run)();
            let verdict = if report.passed() { "ok" } else { "FAILED" };
            let (count, seconds) = (report.tests.len(), began.elapsed().as_secs());

            let mut results = results.lock().unwrap();
            println!("{verdict:6} {:58} {count:3} in {seconds:3} s", job.name);
            if !report.passed() {
                println!("{}", report.output);
            }
            results.extend(report.tests);
        }
    };
    thread::scope(|scope| (0..threads).for_each(|_| _ = scope.spawn(work)));
    results.into_inner().unwrap()
}

fn main() -> ExitCode {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let word = arguments.iter().find(|&argument| argument != "--all");
    let word = word.cloned().unwrap_or_default();
    let groups = groups::choose(arguments.contains(&"--all".into()), &word);
    if !groups::prepare(&groups) {
        println!("0 passed, 1 failed");
        return ExitCode::FAILURE;
    }

    let all = groups.iter().flat_map(|group| (group.jobs)());
    let chosen = all.filter(|job| job.name.contains(&word));
    let (racing, others): (Vec<Job>, Vec<Job>) = chosen.partition(|job| job.races);

    let cpus = thread::available_parallelism().map_or(1, usize::from);
    let results = [run(others, cpus), run(racing, (cpus / 2).max(1))].concat();

    let passed = results.iter().filter(|&&passed| passed).count();
    println!("{passed} passed, {} failed", results.len() - passed);
    ExitCode::from(u8::from(results.is_empty() || passed < results.len()))
}
