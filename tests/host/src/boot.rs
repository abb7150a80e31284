// SPDX-License-Identifier: GPL-2.0

//! A boot of a guest, and the kinds of job that are made of one.

use crate::job::{judge, run, Job, Output, Report, Verdict};

/// The parts of the suite that need a kernel or a boot option of their own. A job runs one only if
/// it names it.
const SPECIAL: [&str; 12] = [
    "appliance::",
    "fat::",
    "faults::",
    "hibernation::",
    "stock::",
    "stress::",
    "timers::",
    "with_a_failing_parent::",
    "with_a_multiplexer::",
    "with_file_locks::",
    "with_python::",
    "without_device_links::",
];

#[derive(Clone)]
pub struct Boot {
    kernel: &'static str,
    modules: &'static str,
    options: Vec<String>,
}

impl Boot {
    /// `kernel` is a flavour of `tests/kernel`.
    pub fn on(kernel: &'static str) -> Self {
        Self {
            kernel,
            modules: "",
            options: Vec::new(),
        }
    }

    /// Adds options for `scripts/boot`.
    pub fn with(&self, options: &[&str]) -> Self {
        let mut this = self.clone();
        this.options.extend(options.iter().map(|&word| word.into()));
        this
    }

    /// Adds to the kernel's command line.
    pub fn append(&self, text: &str) -> Self {
        self.with(&["--append", text])
    }

    /// Loads one of the sets of modules that `scripts/build-image` lists.
    pub fn modules(&self, set: &'static str) -> Self {
        Self {
            modules: set,
            ..self.append(&format!("MODULES={set}"))
        }
    }

    /// Gives the guest two CPUs at the host's pace.
    pub fn racing(&self) -> Self {
        self.with(&["--real-time"])
    }

    /// Has the guest run a command.
    pub fn run(&self, command: &[&str]) -> Output {
        let options: Vec<&str> = self.options.iter().map(String::as_str).collect();
        run(&[
            &["scripts/boot", "--kernel", self.kernel],
            &options[..],
            command,
        ]
        .concat())
    }

    fn prepared(&self, mut job: Job) -> Job {
        job.races = self.options.iter().any(|option| option == "--real-time");
        job.needing(&format!("build-image {} {}", self.kernel, self.modules))
    }

    /// Returns a job that is one test.
    pub fn test(&self, name: &str, test: impl FnOnce(&Self) -> Verdict + Send + 'static) -> Job {
        let this = self.clone();
        self.prepared(Job::single(name, move || test(&this)))
    }

    /// Returns a job whose tests are the lines of a command's output that `judge` knows.
    pub fn counting(&self, name: &str, command: &str, judge: fn(&str) -> Option<bool>) -> Job {
        let (this, command) = (self.clone(), command.to_owned());
        self.prepared(Job::new(name, move || {
            let words: Vec<&str> = command.split_whitespace().collect();
            Report::of_lines(this.run(&words), judge)
        }))
    }

    /// Runs the tests of `tests/guest/tests/suite` that have one of the words of `wanted` in their
    /// name, or all if there is no word. It leaves out those that have one of `skipped`.
    ///
    /// The kernel passes at most 32 words to its first process.
    pub fn suite(&self, name: &str, wanted: &str, skipped: &[&str]) -> Job {
        let special = SPECIAL.iter().filter(|part| !wanted.contains(*part));
        let skip = |part: &&str| format!("--skip={part}");
        let skipped: Vec<String> = special.chain(skipped).map(skip).collect();
        let command = format!("suite --color=never {wanted} {}", skipped.join(" "));
        self.counting(name, &command, judge)
    }

    /// Runs the suite without the parts that take longest and depend least on the kernel.
    pub fn most_of_the_suite(&self, name: &str, skipped: &[&str]) -> Job {
        let long = [
            "chips::",
            "healing::",
            "slow_bus::",
            "load::",
            "ctl::",
            "eight_scrolling",
        ];
        self.suite(name, "", &[&long, skipped].concat())
    }

    pub fn kunit(&self, name: &str) -> Job {
        // The cases are the indented lines of the log. Their suites' totals are not.
        let judge = |line: &str| {
            let case = line.split_once("]     ")?.1;
            case.starts_with("ok ")
                .then_some(true)
                .or(case.starts_with("not ok ").then_some(false))
        };
        self.append("kunit.enable=1 kunit.autorun=1")
            .counting(name, "dmesg", judge)
    }
}
