// SPDX-License-Identifier: GPL-2.0

//! The test runner. `host [--all] WORD` chooses jobs by their names, builds what those need, runs
//! them, and counts the results. It runs in the build root.

mod boards;
mod boot;
mod boots;
mod bridge;
mod cases;
mod cores;
mod debian;
mod demo;
mod groups;
mod job;
mod needs;
mod ports;
mod raspberry_pi;
mod realtime;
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
            println!("{verdict:6} {:66} {count:3} in {seconds:3} s", job.name);
            if !report.passed() {
                println!("{}", report.output);
            }
            results.extend(report.tests);
        }
    };
    thread::scope(|scope| (0..threads).for_each(|_| _ = scope.spawn(work)));
    results.into_inner().unwrap()
}

/// Returns whether each test passed. Having nothing to run counts as one failure.
fn test(all: bool, word: &str) -> Vec<bool> {
    let jobs = groups::choose(all, word);
    if jobs.is_empty() {
        println!("{}", groups::list());
        println!("error: none of these jobs and groups has {word:?} in its name");
    }
    if jobs.is_empty() || !needs::build(&jobs) {
        return vec![false];
    }
    let (racing, others): (Vec<Job>, Vec<Job>) = jobs.into_iter().partition(|job| job.races);
    let cpus = thread::available_parallelism().map_or(1, usize::from);
    [run(others, cpus), run(racing, (cpus / 2).max(1))].concat()
}

fn main() -> ExitCode {
    let (all, words): (Vec<String>, Vec<String>) = env::args().skip(1).partition(|a| a == "--all");
    let results = test(!all.is_empty(), &words.concat());
    let passed = results.iter().filter(|&&passed| passed).count();
    println!("{passed} passed, {} failed", results.len() - passed);
    ExitCode::from(u8::from(passed < results.len()))
}
