// SPDX-License-Identifier: GPL-2.0

//! The demo on a terminal of 80 by 24. That is a tmux of its own, in which the demo starts another.

use super::own;
use crate::job::{expect, sh, Output, Verdict};
use std::{
    thread,
    time::{Duration, Instant},
};

pub struct Terminal(&'static str);

impl Terminal {
    pub fn open(name: &'static str, demo: &str) -> Result<Self, String> {
        let this = Self(name);
        let command = format!("env -u TMUX {demo}; echo demo ended with $?; sleep 600");
        this.tmux(&format!(
            "new-session -d -x 80 -y 24 '{command}' >/dev/null 2>&1"
        ))?;
        Ok(this)
    }

    pub fn tmux(&self, command: &str) -> Output {
        sh(&format!("tmux -u -f /dev/null -L {} {command}", self.0))
    }

    /// Types `keys`, and waits until the screen has `texts`. Colors are there only if one has an Esc.
    pub fn after(&self, keys: &str, texts: &[&str]) -> Verdict {
        self.tmux(&format!("send-keys {keys}"))?;
        let colors = if texts.concat().contains('\x1b') {
            "-e"
        } else {
            ""
        };
        let began = Instant::now();
        loop {
            let screen = self.tmux(&format!("capture-pane -p {colors}"))?;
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
        let _ = self.tmux("send-keys C-x; sleep 1");
        let _ = self.tmux("kill-server");
    }
}

pub fn keys_and_shell() -> Verdict {
    let screen = Terminal::open("keys", "scripts/demo chip gn1628")?;
    let first = [
        "GN1628",
        "[4] KEY_BACK",
        "Space",
        "Try:",
        "\n#",
        "Ctrl-O: go to the keys",
        "Ctrl-X: quit",
    ];
    screen.after("''", &first)?;
    screen.after(
        "'gn16xxctl show 1:11; echo 2 > brightness; gn16xxctl doctor' Enter",
        &[
            "duty 2/16",
            "│            ┃•     ┃      ┃  │",
            "Nothing is wrong",
        ],
    )?;
    screen.after("'demo press 3' Enter", &["KEY_OK is released"])?;
    screen.after("C-o 1", &["KEY_UP is released", "Ctrl-O: go to the shell"])?;

    screen.after("Space 2", &["[2]*KEY_DOWN", "KEY_DOWN is pressed"])?;
    let query = "'sleep 1; evtest --query /dev/input/event0 EV_KEY KEY_DOWN; echo down $?' Enter";
    screen.after(&format!("C-o {query}"), &["down 10"])?;
    screen.after("C-o Space 2", &["[2] KEY_DOWN", "KEY_DOWN is released"])?;

    let question = ["━━━    ━━━    ━━━    ━━━", "Type an 8", "What is lit?"];
    screen.after("C-o 'gn16xxctl map' Enter", &question)?;
    screen.after("C-c", &["│            ┃•     ┃      ┃  │"])?;
    screen.after(
        "'date -s 11:41; gn16xxctl run' Enter",
        &["│     ┃      ┃• ┃   ┃      ┃  │"],
    )?;
    screen.after("C-c", &["duty 2/16"])?;
    screen.after("C-x", &["demo ended with 0"])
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
    let screen = Terminal::open("bus", &own::command("bus", source))?;
    screen.after(
        "''",
        &["left: TM1638", "1 of 2 (Tab)", "38;5;46m●\x1b", "Try:"],
    )?;
    screen.after(
        "C-o Tab",
        &["right: TM1637", "│     ┃      ┃      ┃      ┃  │"],
    )?;
    screen.after("1", &["KEY_POWER is released"])?;
    screen.after("C-o exit Enter", &["demo ended with 0"])
}
