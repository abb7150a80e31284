// SPDX-License-Identifier: GPL-2.0

//! A job: one guest or one program, and the tests that it stands for.

use std::{
    fs,
    process::{Command, Stdio},
};

/// What something printed, as an error if it failed.
pub type Output = Result<String, String>;

/// `Err` has what a person needs in order to see what went wrong.
pub type Verdict = Result<(), String>;

pub struct Report {
    /// Whether each test passed.
    pub tests: Vec<bool>,
    pub output: String,
}

impl Report {
    /// Makes a test of each line that `judge` knows. A run that failed all the same, or that had no
    /// such line, counts as one more failure.
    pub fn of_lines(output: Output, judge: impl Fn(&str) -> Option<bool>) -> Self {
        let succeeded = output.is_ok();
        let output = output.unwrap_or_else(|output| output);
        let tests = output.lines().filter_map(judge).collect();
        let mut this = Self { tests, output };
        if this.passed() && (!succeeded || this.tests.is_empty()) {
            this.tests.push(false);
        }
        this
    }

    pub fn passed(&self) -> bool {
        !self.tests.contains(&false)
    }
}

pub struct Job {
    pub name: String,
    /// Whether it needs two of the host's CPUs to itself.
    pub races: bool,
    /// What has to be built first. See [`crate::needs`].
    pub needs: Vec<String>,
    pub run: Box<dyn FnOnce() -> Report + Send>,
}

impl Job {
    pub fn new(name: impl Into<String>, run: impl FnOnce() -> Report + Send + 'static) -> Self {
        Self {
            name: name.into(),
            races: false,
            needs: Vec::new(),
            run: Box::new(run),
        }
    }

    /// A job that is one test.
    pub fn single(
        name: impl Into<String>,
        test: impl FnOnce() -> Verdict + Send + 'static,
    ) -> Self {
        Self::new(name, || {
            let verdict = test();
            Report {
                tests: vec![verdict.is_ok()],
                output: verdict.err().unwrap_or_default(),
            }
        })
    }

    pub fn needing(mut self, need: &str) -> Self {
        self.needs.push(need.into());
        self
    }
}

/// Returns whether a test passed, from its line in the output of Rust's test harness.
pub fn judge(line: &str) -> Option<bool> {
    Some(line.strip_prefix("test ")?.rsplit_once(" ... ")?.1 == "ok")
}

/// Runs a program, whose name is the first word. Its output and its errors come back as one text.
pub fn run(words: &[&str]) -> Output {
    run_within(1800, words)
}

/// The same with another time limit, which is only there to end a program that hangs.
pub fn run_within(seconds: u32, words: &[&str]) -> Output {
    let log = tempfile::NamedTempFile::new().unwrap();
    let [output, errors] = [(); 2].map(|()| log.as_file().try_clone().unwrap());
    let mut program = Command::new("timeout");
    program.arg(seconds.to_string()).args(words);
    program.stdin(Stdio::null()).stdout(output).stderr(errors);
    let status = program.status().unwrap();

    let text = String::from_utf8_lossy(&fs::read(log).unwrap()).replace('\r', "");
    match status.success() {
        true => Ok(text),
        false => Err(format!("$ {}\n{text}{status}", words.join(" "))),
    }
}

/// Runs a program that has to fail, and returns what it said.
pub fn refusal(words: &[&str]) -> Output {
    match run(words) {
        Ok(said) => Err(format!("{said}\nexpected {words:?} to fail")),
        Err(report) => Ok(report.split_once('\n').unwrap().1.into()),
    }
}

/// Insists that `output` has each of `texts`, in this order.
pub fn expect(output: &str, texts: &[&str]) -> Verdict {
    let after = |rest: &'_ str, text: &str| rest.find(text).map(|at| at + text.len());
    let mut at = 0;
    for text in texts {
        at += after(&output[at..], text).ok_or_else(|| format!("{output}\nexpected: {text}"))?;
    }
    Ok(())
}
