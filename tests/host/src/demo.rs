// SPDX-License-Identifier: GPL-2.0

//! The demo: a tour of every ready overlay, and one run on a terminal.

use crate::job::{expect, sh, Job, Output, Verdict};
use std::{
    fs, thread,
    time::{Duration, Instant},
};

fn tour(overlay: &str) -> Verdict {
    let output = sh(&format!("scripts/demo {overlay}"))?;
    let [brightest, second] = match overlay {
        "tm1650" => ["duty 16/16", "duty 4/16"],
        _ => ["duty 14/16", "duty 2/16"],
    };
    expect(
        &output,
        &["echo 12:34", "━━━", brightest, second, "no breach"],
    )?;

    let source =
        fs::read_to_string(format!("dt-bindings/overlays/{overlay}.dtso")).unwrap_or_default();
    if source.contains("linux,keymap") {
        expect(
            &output,
            &["[1] KEY_", "(EV_KEY)", "value 1", "(EV_KEY)", "value 0"],
        )?;
    }
    if source.contains("led@") {
        expect(&output, &["○", "●"])?;
    }
    Ok(())
}

/// The terminal is a tmux of its own, in which the demo starts another.
fn terminal(command: &str) -> Output {
    sh(&format!("tmux -u -f /dev/null -L terminal {command}"))
}

fn wait_for(texts: &[&str]) -> Verdict {
    let began = Instant::now();
    loop {
        let verdict = expect(&terminal("capture-pane -p")?, texts);
        if verdict.is_ok() || began.elapsed() > Duration::from_secs(120) {
            return verdict;
        }
        thread::sleep(Duration::from_millis(200));
    }
}

fn use_the_demo() -> Verdict {
    wait_for(&["Leave with"])?;
    terminal("send-keys 'echo 1:11 > message; echo 2 > brightness' Enter")?;
    wait_for(&["│            ┃•     ┃      ┃  │", "duty 2/16"])?;
    terminal("send-keys 'demo press 3' Enter")?;
    wait_for(&["(KEY_OK)"])?;
    terminal("send-keys C-b o 2")?;
    wait_for(&["(KEY_DOWN)"])?;
    terminal("send-keys C-b '\\;' exit Enter")?;
    wait_for(&["demo ended with 0"])
}

fn interactive() -> Verdict {
    let demo = "env -u TMUX scripts/demo gn1628; echo demo ended with $?; sleep 600";
    terminal(&format!(
        "new-session -d -x 200 -y 50 '{demo}' >/dev/null 2>&1"
    ))?;
    let verdict = use_the_demo();
    terminal("kill-server; tmux -L demo kill-server || true")?;
    verdict
}

pub fn jobs() -> Vec<Job> {
    let files = fs::read_dir("dt-bindings/overlays")
        .into_iter()
        .flatten()
        .flatten();
    let mut names: Vec<String> = files
        .filter_map(|file| Some(file.path().file_stem()?.to_str()?.into()))
        .collect();
    names.sort();

    let tours = names
        .into_iter()
        .map(|name| Job::single(format!("demo {name}"), move || tour(&name)));
    tours
        .chain([Job::single("demo on a terminal", interactive)])
        .collect()
}
