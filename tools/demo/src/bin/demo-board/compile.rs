// SPDX-License-Identifier: GPL-2.0

//! From the source of an overlay to its compiled form, with the compiler's errors in plain words.

use anyhow::{anyhow, bail, ensure, Context, Result};
use panel_dt::{files::read_up_to, tree};
use regex_lite::Regex;
use std::{
    fs,
    io::Write,
    path::{Path, PathBuf},
    process::{Command, Stdio},
    thread,
};

const LARGEST: usize = 1 << 20;

/// Runs a program on `input`. Returns its output, or its complaints as the error.
pub fn filter(command: &mut Command, input: &[u8]) -> Result<Vec<u8>> {
    command.stdin(Stdio::piped());
    command.stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn()?;
    let mut pipe = child.stdin.take().context("the program has no input")?;
    let output = thread::scope(|scope| {
        // A program that stops reading says why by itself.
        scope.spawn(move || pipe.write_all(input));
        child.wait_with_output()
    })?;
    let complaints = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "{}", complaints.trim_end());
    Ok(output.stdout)
}

pub fn dtc(source: &[u8]) -> Result<Vec<u8>> {
    filter(Command::new("dtc").args(["-q", "-@", "-I", "dts"]), source)
}

pub struct Source {
    pub path: PathBuf,
    pub text: String,
}

impl Source {
    pub fn read(path: &Path) -> Result<Self> {
        let name = path.display();
        let bytes = read_up_to(path, LARGEST).with_context(|| format!("reading {name}"))?;
        ensure!(
            !bytes.starts_with(&tree::MAGIC),
            "{name} is a compiled devicetree. Give the overlay's source."
        );
        ensure!(
            bytes.len() <= LARGEST,
            "{name} is over 1 MiB, which is too large for an overlay."
        );
        Ok(Self {
            path: path.into(),
            text: encoding_rs::UTF_8.decode(&bytes).0.into(),
        })
    }

    /// Where its `#include` lines are looked up.
    fn directories(&self) -> [&Path; 4] {
        let own = self
            .path
            .parent()
            .filter(|own| own.is_dir())
            .unwrap_or(Path::new("."));
        let [project, ready, kernel] =
            ["/src", "/src/dt-bindings/overlays", "/cache/linux/include"].map(Path::new);
        [own, project, ready, kernel]
    }

    pub fn compile(&self) -> Result<Vec<u8>> {
        let (mut cpp, mut dtc) = (Command::new("cpp"), Command::new("dtc"));
        cpp.args(["-nostdinc", "-undef", "-D__DTS__", "-w"]);
        cpp.args(["-x", "assembler-with-cpp", "-fno-diagnostics-show-caret"]);
        dtc.args(["-q", "-I", "dts"]);
        for directory in self.directories() {
            cpp.arg("-I").arg(directory);
            dtc.arg("-i").arg(directory);
        }
        let explain = |error: anyhow::Error| anyhow!(self.explain(&error.to_string()));
        let expanded = filter(&mut cpp, self.text.as_bytes()).map_err(explain)?;

        for line in ["/dts-v1/", "/plugin/"] {
            if !String::from_utf8_lossy(&expanded).contains(line) {
                let name = self.path.display();
                bail!("{name} is not an overlay. One starts with the lines `/dts-v1/;` and `/plugin/;`.");
            }
        }
        filter(&mut dtc, &expanded).map_err(explain)
    }

    /// Rewrites the first complaint of the preprocessor or the compiler. The rest follow from it.
    fn explain(&self, complaints: &str) -> String {
        let pattern = r"(?m)^(?:[A-Za-z ]*[Ee]rror: )?(.+?):(\d+)[-.:\d]* (?:(?:fatal )?error: |ERROR \(\w+\): )?(.*)$";
        let Some(found) = Regex::new(pattern).unwrap().captures(complaints) else {
            return format!("{}: {complaints}", self.path.display());
        };
        let (file, text) = match &found[1] {
            "<stdin>" => (self.path.display().to_string(), self.text.clone()),
            other => (other.into(), fs::read_to_string(other).unwrap_or_default()),
        };
        let number: usize = found[2].parse().unwrap_or(1);
        let line = text.lines().nth(number.saturating_sub(1));
        let reason = match &found[3] {
            "syntax error" => {
                "this is a syntax error. A `;`, `>` or `}` may be missing here or just before, \
                 or the #include of a macro on this line. Documentation/panels.md lists the headers."
            }
            reason if reason.ends_with("No such file or directory") => {
                "this file is not beside the overlay, or among this project's or the kernel's headers."
            }
            reason => reason,
        };
        let line = line.unwrap_or("(the end of the file)").trim();
        format!("{file}, line {number}: {reason}\n    {line:.200}")
    }
}
