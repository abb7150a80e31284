// SPDX-License-Identifier: GPL-2.0

//! What the program does before it looks for a panel. `tests/guest` has the rest.

use std::{
    fs::{self, File},
    process::{Command, Output},
};

fn tool(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_gn16xxctl"));
    command.args(arguments);
    command
}

fn printed(arguments: &[&str]) -> String {
    let Output { status, stdout, .. } = tool(arguments).output().unwrap();
    assert!(status.success(), "{arguments:?}");
    String::from_utf8(stdout).unwrap()
}

#[track_caller]
fn is_refused(arguments: &[&str], code: i32, text: &str) {
    let output = tool(arguments).output().unwrap();
    assert!(
        String::from_utf8_lossy(&output.stderr).contains(text),
        "{output:?}"
    );
    assert_eq!(
        (output.status.code(), &output.stdout[..]),
        (Some(code), &[][..])
    );
}

/// Returns the commands that the help lists.
fn commands() -> Vec<String> {
    let help = printed(&["--help"]);
    let lines = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let names = lines.map_while(|line| line.split_whitespace().next());
    names
        .filter(|name| *name != "help")
        .map(String::from)
        .collect()
}

#[test]
fn help_man_page_and_completions_cover_every_command() {
    let commands = commands();
    for released in [
        "doctor", "overlay", "map", "import", "show", "level", "font", "run", "clock",
    ] {
        assert!(commands.contains(&released.into()), "{commands:?}");
    }
    for arguments in [
        &["man"][..],
        &["completions", "bash"],
        &["completions", "zsh"],
    ] {
        let text = printed(arguments);
        assert!(commands.iter().all(|name| text.contains(name)), "{text}");
    }
    assert!(printed(&["man"]).contains("Blink the colon"));
}

#[test]
fn the_manual_names_every_command() {
    let page = include_str!("../../../Documentation/gn16xxctl.md");
    for name in commands() {
        let forms = [
            format!("\n## {name}\n"),
            format!("gn16xxctl {name}"),
            format!("`{name}`"),
        ];
        assert!(
            forms.iter().any(|form| page.contains(form)),
            "Documentation/gn16xxctl.md lacks {name}"
        );
    }
}

#[test]
fn wrong_values_are_refused() {
    for percent in ["101", "-1", "nan", "loud", ""] {
        is_refused(&["level", percent], 2, "from 0 to 100");
    }
    for option in [
        "--blink=0",
        "--blink=3-2",
        "--for=0",
        "--for=nan",
        "--for=1e99",
    ] {
        is_refused(&["show", "1", option], 2, "expected");
    }
    for name in ["tm1637-clock", "tm1638-qyf"] {
        is_refused(&["overlay", "tm1637", "--clk=a:0", "--dio=a:1"], 2, name);
    }
    is_refused(
        &["overlay", "gn1637", "--clk=a:0", "--dio=a:1", "--label=a/b"],
        2,
        "up to 24",
    );
}

#[test]
fn a_wrong_configuration_stops_the_service() {
    is_refused(&["run", "/dev/zero"], 1, "over 64 KiB");
    is_refused(&["run", "/missing.toml"], 1, "/missing.toml: No such file");
}

#[test]
fn a_closed_pipe_ends_a_command_quietly() {
    for arguments in [
        &["man"][..],
        &["--help"],
        &["doctor"],
        &["completions", "bash"],
        &["overlay", "tm1650", "--clk=17", "--dio=3"],
    ] {
        let (reader, closed) = nix::unistd::pipe().unwrap();
        drop(reader);
        let output = tool(arguments).stdout(closed).output().unwrap();
        assert_eq!(String::from_utf8_lossy(&output.stderr), "");
        // This machine has no panel.
        assert_eq!(output.status.success(), arguments != ["doctor"]);
    }
}

#[test]
fn overlay_takes_what_a_line_of_config_txt_does() {
    let start = ["overlay", "gn1637", "--clk=17", "--dio=27"];
    for (option, property) in [
        ("--rotation=180", "rotation = <180>;"),
        ("--autorepeat", "autorepeat;"),
        ("--brightness=3", "default-brightness = <3>;"),
        ("--clock-frequency=20000", "clock-frequency = <20000>;"),
    ] {
        assert!(printed(&[&start[..], &[option]].concat()).contains(property));
        assert!(!printed(&start).contains(property));
    }
    for option in ["--brightness=9", "--clock-frequency=99", "--rotation=90"] {
        is_refused(&[&start[..], &[option]].concat(), 2, "invalid value");
    }
}

#[test]
fn a_panel_without_keys_cannot_repeat_them() {
    let arguments = [
        "overlay",
        "tm1637-clock",
        "--clk=17",
        "--dio=27",
        "--autorepeat",
    ];
    is_refused(&arguments, 1, "has no keys");
}

#[test]
fn glyph_prints_a_character_for_each_word() {
    assert_eq!(printed(&["glyph", "adg"]), "\u{f0049}\n");
    assert_eq!(printed(&["glyph", "NAa", ""]), "\u{f2001}\u{f0000}\n");
    is_refused(&["glyph", "ao"], 2, "a to g");
}

#[test]
fn no_command_panics_on_a_full_or_closed_output() {
    let conf = tempfile::NamedTempFile::new().unwrap();
    let text = "options openvfd vfd_gpio_clk=0,1,0 vfd_gpio_dat=0,2,0 vfd_gpio_stb=0,3,0 vfd_dot_bits=0,0,2,3,4,5,0";
    fs::write(&conf, text).unwrap();
    for arguments in [
        &["--help"][..],
        &["nonsense"],
        &["man"],
        &["completions", "bash"],
        &["import", conf.path().to_str().unwrap()],
        &["overlay", "tm1650", "--clk=gpio0:17", "--dio=gpio0:3"],
        &["run", "/nowhere"],
    ] {
        let (reader, closed) = nix::unistd::pipe().unwrap();
        drop(reader);
        for output in [closed, File::create("/dev/full").unwrap().into()] {
            let status = tool(arguments)
                .stdout(output.try_clone().unwrap())
                .stderr(output)
                .status()
                .unwrap();
            assert!(
                matches!(status.code(), Some(0..=2)),
                "{arguments:?}: {status}"
            );
        }
    }
}
