// SPDX-License-Identifier: GPL-2.0

//! The demo on a terminal of 80 by 24. That is a tmux of its own, in which the demo starts another.

use super::own;
use crate::job::{expect, run, Output, Verdict};
use std::{
    fs,
    os::unix::fs::PermissionsExt,
    thread,
    time::{Duration, Instant},
};

pub struct Terminal(&'static str);

impl Terminal {
    /// `arguments` are those of `scripts/demo`.
    pub fn open(name: &'static str, arguments: [&str; 2]) -> Result<Self, String> {
        Self::with_files(name, arguments, "")
    }

    fn with_files(name: &'static str, arguments: [&str; 2], files: &str) -> Result<Self, String> {
        let (this, files) = (Self(name), format!("GN16XX_FILES={files}"));
        let session = [
            "new-session",
            "-d",
            "-x",
            "80",
            "-y",
            "24",
            "-e",
            &files,
            "tests/host/cases/demo-in-tmux",
        ];
        this.tmux(&[&session[..], &arguments].concat())?;
        Ok(this)
    }

    pub fn tmux(&self, command: &[&str]) -> Output {
        run(&[&["tmux", "-u", "-f", "/dev/null", "-L", self.0], command].concat())
    }

    /// Types a line into the guest's shell, and waits as [`Self::after`] does.
    pub fn after_command(&self, line: &str, texts: &[&str]) -> Verdict {
        self.tmux(&["send-keys", "-l", line])?;
        self.after("Enter", texts)
    }

    /// Types `keys`, and waits until the screen has `texts`. Colors are there only if one has an Esc.
    pub fn after(&self, keys: &str, texts: &[&str]) -> Verdict {
        for key in keys.split_whitespace() {
            self.tmux(&["send-keys", key])?;
        }
        let options = if texts.concat().contains('\x1b') {
            "-pe"
        } else {
            "-p"
        };
        let began = Instant::now();
        loop {
            let screen = self.tmux(&["capture-pane", options])?;
            let (verdict, has_ended) = (expect(&screen, texts), screen.contains("demo ended"));
            if verdict.is_ok() || has_ended || began.elapsed() > Duration::from_secs(60) {
                return verdict;
            }
            thread::sleep(Duration::from_millis(200));
        }
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.after("C-x", &["demo ended"]);
        let _ = self.tmux(&["kill-server"]);
    }
}

pub fn keys_and_shell() -> Verdict {
    let screen = Terminal::open("keys", ["chip", "gn1628"])?;
    let first = [
        "GN1628",
        "[4] KEY_BACK",
        "Space",
        "Try:",
        "\n#",
        "Ctrl-O: go to the keys",
        "Ctrl-X: quit",
    ];
    screen.after("", &first)?;
    screen.after_command("gn16xxctl show 1:11", &[])?;
    screen.after_command("echo 2 > brightness", &[])?;
    screen.after_command(
        "gn16xxctl doctor",
        &[
            "duty 2/16",
            "│            ┃•     ┃      ┃  │",
            "Nothing is wrong",
        ],
    )?;
    screen.after_command("demo press 3", &["KEY_OK is released"])?;
    screen.after("C-o 1", &["KEY_UP is released", "Ctrl-O: go to the shell"])?;

    screen.after("Space 2", &["[2]*KEY_DOWN", "KEY_DOWN is pressed"])?;
    thread::sleep(Duration::from_secs(1));
    screen.after("C-o", &[])?;
    screen.after_command("evtest --query /dev/input/event0 EV_KEY KEY_DOWN", &[])?;
    screen.after_command("echo down $?", &["down 10"])?;
    screen.after("C-o Space 2", &["[2] KEY_DOWN", "KEY_DOWN is released"])?;

    let question = ["━━━    ━━━    ━━━    ━━━", "Type an 8", "What is lit?"];
    screen.after("C-o", &[])?;
    screen.after_command("gn16xxctl map", &question)?;
    screen.after("C-c", &["│            ┃•     ┃      ┃  │"])?;
    screen.after_command("date -s 11:41", &[])?;
    screen.after_command("gn16xxctl run", &["│     ┃      ┃• ┃   ┃      ┃  │"])?;
    screen.after("C-c", &["duty 2/16"])?;
    screen.after("C-x", &["demo ended with 0"])
}

/// The panel is mounted upside down, and the picture shows it as its user sees it.
pub fn own_files() -> Verdict {
    let source = manual::block("demo-with-autorepeat")
        .replace("autorepeat;", "autorepeat; rotation = <180>;");
    fs::create_dir_all("/tmp/my files").unwrap();
    for (name, text) in [
        (
            "a",
            "#!/usr/bin/env python3\nimport os\nos.system('b ' + str(6 * 7))",
        ),
        (
            "b",
            "#!/bin/bash\ngn16xxctl show 1:11; echo \"got ${1/4/four}\"",
        ),
    ] {
        let path = format!("/tmp/my files/{name}");
        fs::write(&path, text).unwrap();
        fs::set_permissions(path, fs::Permissions::from_mode(0o755)).unwrap();
    }
    let overlay = own::save("turned", source);
    let screen = Terminal::with_files("files", ["overlay", &overlay], "/tmp/my files")?;
    screen.after("", &["Your own files are in /files", "\n#"])?;
    screen.after_command("a", &["│            ┃•     ┃      ┃  │", "got four2"])?;

    // Quick taps of one key all arrive, and so does a long press.
    screen.after_command(
        "clear; gn16xxctl keys >/tmp/keys & sleep 3; echo $((1 + 1))nd",
        &["2nd"],
    )?;
    screen.after("C-o 1 1 1 1 2", &["KEY_DOWN is released"])?;
    screen.after("C-o", &[])?;
    screen.after_command("demo press KEY_OK 2; echo $(grep -c 'UP press' /tmp/keys) $(grep -m1 'OK rep' /tmp/keys) $(grep 'OK long' /tmp/keys)", &["4 KEY_OK repeat KEY_OK long"])
}

pub fn bus() -> Verdict {
    let source = r#"/dts-v1/; /plugin/;
        &{/} { bus { compatible = "gn,led-bus"; #address-cells = <1>; #size-cells = <0>;
            clk-gpios = <&gpio_ao 100 0>; dio-gpios = <&gpio3 100 0>;
            panel@0 { compatible = "titanmec,tm1638"; reg = <0>; label = "left"; stb-gpios = <&gpio3 7 1>;
                leds { #address-cells = <2>; #size-cells = <0>;
                    led@0,8 { reg = <0 8>; color = <2>; function = "power"; default-state = "on"; };
                };
            };
            panel@1 { compatible = "titanmec,tm1637"; reg = <1>; label = "right"; dio-gpios = <&gpio3 8 6>;
                gn,boot-message = "1111"; linux,keymap = <0x01020074>;
            };
        }; };"#;
    let screen = Terminal::open("bus", ["overlay", &own::save("bus", source)])?;
    screen.after(
        "",
        &["left: TM1638", "1 of 2 (Tab)", "38;5;46m●\x1b", "Try:"],
    )?;
    screen.after(
        "C-o Tab",
        &["right: TM1637", "│     ┃      ┃      ┃      ┃  │"],
    )?;
    screen.after("1", &["KEY_POWER is released"])?;
    screen.after("C-o exit Enter", &["demo ended with 0"])
}
