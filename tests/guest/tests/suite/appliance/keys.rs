// SPDX-License-Identifier: GPL-2.0

//! `gn16xxctl keys`.

use super::{fails, start};
use guest::{chips::GN1628, eventually, panel::Panel, read, setup::Setup, sleep_ms, tool::Tool};

const UP: (u32, u32) = (0, 0);
const NAMELESS: (u32, u32) = (0, 1);

fn panel(properties: &str) -> Panel {
    let setup = Setup::new(GN1628).keymap(&[(UP, 103), (NAMELESS, 84)]);
    setup.with(properties).bind()
}

fn listen(options: &str) -> Tool {
    let tool = start(&format!("exec gn16xxctl keys {options} > /tmp/keys"));
    sleep_ms(500);
    tool
}

fn hold(panel: &Panel, key: (u32, u32), ms: u64) {
    panel.press(key);
    sleep_ms(ms);
    panel.release(key);
    sleep_ms(100);
}

#[test]
fn each_event_is_a_line_at_once() {
    let panel = panel("");
    let keys = listen("");
    hold(&panel, UP, 900);
    panel.press(NAMELESS);
    sleep_ms(1100);
    assert_eq!(
        read("/tmp/keys"),
        "KEY_UP press\nKEY_UP release\n84 press\n84 long"
    );

    panel.unbind();
    assert_eq!(keys.wait().code(), Some(1));
}

#[test]
fn a_key_repeats_and_is_long_once() {
    let panel = panel("autorepeat;");
    let keys = listen("--long 0.5");
    hold(&panel, UP, 1300);
    let mut lines = Vec::from_iter(read("/tmp/keys").lines().map(|line| line[7..].to_owned()));
    lines.dedup();
    assert_eq!(lines, ["press", "repeat", "long", "repeat", "release"]);
    keys.kill();
}

#[test]
fn it_ends_as_soon_as_nobody_reads() {
    let panel = panel("");
    let mut first = start("gn16xxctl keys --long 99 | head -n 1 > /tmp/keys");
    sleep_ms(500);
    panel.press(UP);
    eventually(false, || first.is_running());
    assert_eq!(
        (read("/tmp/keys"), first.log()),
        ("KEY_UP press".into(), vec![])
    );
}

#[test]
fn a_panel_without_keys_is_refused() {
    let _panel = Setup::new(GN1628).bind();
    fails(&["keys"], &["display has no keys", "linux,keymap"]);
}
