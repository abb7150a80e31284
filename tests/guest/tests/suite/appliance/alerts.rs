// SPDX-License-Identifier: GPL-2.0

//! Several commands, scripts and the service that want the panel at once.

use super::{serve, shaped, show, watch};
use guest::{
    eventually,
    panel::Panel,
    sleep_ms, timeline,
    tool::{set_time, Tool},
};
use nix::{
    fcntl::{fcntl, FcntlArg, Flock, FlockArg},
    libc,
};
use std::{fs::File, os::unix::process::CommandExt, process::Command};

fn showing_7() -> Panel {
    let panel = shaped("....");
    panel.displays("7", "7   ");
    panel
}

/// Starts a command, and waits until the panel shows `text`.
#[track_caller]
fn until(panel: &Panel, text: &str, command: &str) -> Tool {
    let tool = Tool::start(&Vec::from_iter(command.split(' ')));
    panel.shows(text);
    tool
}

#[test]
fn a_user_who_may_not_write_is_refused_and_delays_nobody() {
    let panel = showing_7();
    for command in ["show --for 86400 x", "show 7", "level --for 9 50", "map"] {
        let mut tool = Command::new("gn16xxctl");
        let output = tool
            .args(command.split(' '))
            .uid(901)
            .gid(901)
            .output()
            .unwrap();
        assert_eq!(output.status.code(), Some(1), "{command}");
        assert!(String::from_utf8_lossy(&output.stderr).contains("Permission denied"));
    }

    // These are all the locks that the right to read allows.
    let lock = |name| {
        let file = File::open(panel.path(name)).unwrap();
        let whole = libc::flock {
            l_type: libc::F_RDLCK as _,
            l_whence: 0,
            l_start: 0,
            l_len: 0,
            l_pid: 0,
        };
        fcntl(&file, FcntlArg::F_OFD_SETLK(&whole)).unwrap();
        Flock::lock(file, FlockArg::LockExclusive).unwrap()
    };
    let _locks = ["message", "raw", "mode", "brightness", "blink"].map(lock);
    show(&["1"]);
    panel.shows("1   ");
    until(&panel, "2   ", "show --for=1 2").finish();
    set_time("12:34:00");
    let _service = serve("");
    panel.shows("12.34");
}

#[test]
fn a_text_or_a_drawing_that_comes_during_a_bar_stays() {
    let panel = showing_7();
    panel.set("raw", "0 0 0 30");
    let bar = until(&panel, "[36]  [30]", "level --for=1 25");
    panel.set("message", "432");
    panel.set("raw", "0 0 0 1");
    assert_eq!(watch(&panel, 1500), ["[36]  [1]", "432[1]"]);
    bar.finish();
}

#[test]
fn the_newest_bar_shows_at_once() {
    let panel = shaped("........");
    let mut bars = Vec::new();
    for halves in 1..=10 {
        let percent = (f64::from(halves) * 6.25).to_string();
        bars.push(Tool::start(&["level", "--for=1", &percent]));
        sleep_ms(100);
        let text = panel.text();
        assert_eq!(
            2 * text.matches("[36]").count() + text.matches("[30]").count(),
            halves as usize
        );
    }
    assert_eq!(watch(&panel, 1100), ["[36][36][36][36][36]   ", "        "]);
    assert!(bars.iter_mut().all(|bar| !bar.is_running()));

    // The older one must not end the newer, even if both look the same.
    let first = until(&panel, "[36]       ", "level --for=1 12");
    sleep_ms(500);
    let second = Tool::start(&["level", "--for=2", "12"]);
    assert_eq!(watch(&panel, 1800), ["[36]       "]);
    [first, second].into_iter().for_each(Tool::finish);
}

#[test]
fn timed_texts_take_turns_in_their_order_and_a_bar_costs_them_no_time() {
    let panel = showing_7();
    let start = |command: &str| {
        sleep_ms(60);
        Tool::start(&Vec::from_iter(command.split(' ')))
    };
    let commands = [
        "show --for=1 1",
        "show --for=1 2",
        "show --for=1 2",
        "show --for=1 3",
        "level --for=1 25",
    ];
    let tools = commands.map(start);
    panel.shows("[36]   ");
    let seen = timeline(&panel, 5500);
    let (texts, times): (Vec<String>, Vec<u128>) = seen.iter().cloned().unzip();
    assert_eq!(texts, ["[36]   ", "1   ", "2   ", "3   ", "7   "]);
    for (pair, ms) in times.windows(2).zip([1000, 760, 2000, 1000]) {
        assert!((pair[1] - pair[0]).abs_diff(ms) < 200, "{seen:?}");
    }
    tools.into_iter().for_each(Tool::finish);
}

#[test]
fn a_new_blink_replaces_a_running_one_and_gives_way_to_a_timed_text() {
    let panel = showing_7();
    let old = until(&panel, "12  ", "show --blink=2 12");
    panel.shows("1   ");
    let _new = Tool::start(&["show", "--blink=2", "34"]);
    sleep_ms(50);
    assert_eq!(watch(&panel, 1200), ["34  ", "3   ", "34  "]);
    old.finish();

    let timed = Tool::start(&["show", "--for=2", "8"]);
    sleep_ms(50);
    assert_eq!(watch(&panel, 3000)[..3], ["8   ", "34  ", "3   "]);
    timed.finish();
}

#[test]
fn a_command_gives_way_to_a_script() {
    let panel = showing_7();
    let running = until(&panel, "1   ", "show --for=1 1");
    panel.set("alert", "3000 8");
    let later = Tool::start(&["show", "--for=1", "2"]);
    let mut seen = watch(&panel, 5500);
    // A command cannot know when the script's alert will end.
    seen.retain(|text| text != "7   ");
    assert_eq!(seen, ["8   ", "1   ", "2   "]);
    [running, later].into_iter().for_each(Tool::finish);

    let stopped = until(&panel, "3   ", "show --blink 3");
    panel.set("alert", "3000 8");
    drop(stopped);
    assert_eq!(panel.get("alert"), "8");
}

#[test]
fn plain_commands_and_the_service_never_wait() {
    let panel = shaped("-:--");
    let alert = until(&panel, "1111", "show --for=9999 1111");
    show(&["2"]);
    assert_eq!(panel.get("message"), "2");
    set_time("08:59:59");
    let service = serve("shutdown = '0'");
    eventually("09:00", || panel.get("message"));
    drop(service);
    assert_eq!(watch(&panel, 4000), ["1111"]);
    drop(alert);
    panel.shows("0   ");
}

#[test]
fn a_command_that_is_killed_or_stopped_leaves_its_text_for_two_seconds_at_most() {
    let panel = showing_7();
    until(&panel, "1   ", "show --for=9999 1").kill();
    assert_eq!(watch(&panel, 2000), ["1   ", "7   "]);

    let stopped = until(&panel, "2   ", "show --for=9999 2");
    stopped.signal("STOP");
    until(&panel, "3   ", "show --for=1 3").finish();
    let _blink = until(&panel, "4   ", "show --blink 4");
    until(&panel, "5   ", "show --for=1 5").finish();
    stopped.kill();
}

#[test]
fn the_clock_comes_back_after_a_rebind_during_an_alert() {
    let panel = shaped("-:--");
    set_time("12:34:00");
    let _service = serve("");
    let alert = until(&panel, "1111", "show --for=9999 1111");
    panel.unbind();
    panel.rebind();
    panel.shows("12:34");
    assert_eq!(alert.wait().code(), Some(1));
}

#[test]
fn a_blink_that_was_stopped_for_long_does_not_catch_up() {
    let panel = shaped("....");
    let blink = Tool::start(&["show", "--blink", "88"]);
    sleep_ms(1000);
    blink.signal("STOP");
    sleep_ms(100_000);
    let after = panel.record(|| {
        blink.signal("CONT");
        sleep_ms(1000);
    });
    assert!((1..10).contains(&after.number("transfers")), "{after:?}");
}
