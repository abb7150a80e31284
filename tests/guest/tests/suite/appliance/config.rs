// SPDX-License-Identifier: GPL-2.0

use super::{fails, shaped, CONFIG};
use guest::{
    sleep_ms,
    tool::{set_time, Tool},
};
use std::fs;

const EXAMPLE: &str = include_str!("../../../../../packaging/system/gn16xx.toml");

#[test]
fn a_wrong_file_is_refused_with_the_line_and_the_cause_before_the_panel_is_touched() {
    let panel = shaped("....");
    panel.displays("7", "7   ");
    let untouched = panel.record(|| {
        fs::write(CONFIG, "shutdown = 'off'\n[[page]]\nclock = '%H:%'").unwrap();
        fails(&["run", CONFIG], &[CONFIG, "line 3: expected a format"]);
    });
    assert_eq!(untouched.number("clocks"), 0);
}

#[test]
fn the_example_works_as_any_editor_saves_it() {
    let panel = shaped("-:--");
    let whole = EXAMPLE
        .replace("\n#panel", "\npanel")
        .replace("\n#[", "\n[");
    let whole = ["file", "text", "lan", "alarm", "play", "power"]
        .iter()
        .fold(whole, |text, key| {
            text.replace(&format!("\n#{key} "), &format!("\n{key} "))
        });
    let windows = format!("\u{feff}{}", EXAMPLE.replace('\n', "\r\n"));
    let utf16 = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin1 = [b"# 23 \xb0C\n", EXAMPLE.as_bytes()].concat();

    fs::create_dir_all("/etc").unwrap();
    for bytes in [EXAMPLE.into(), whole.into(), windows.into(), utf16, latin1] {
        fs::write::<_, Vec<u8>>("/etc/gn16xx.toml", bytes).unwrap();
        set_time("23:45:00");
        let service = Tool::start(&["run"]);
        sleep_ms(500);
        fs::remove_file("/etc/gn16xx.toml").unwrap();
        ["23:45", "2345"].iter().for_each(|text| panel.shows(text));
        panel.has_duty(1);
        drop(service);
        panel.shows("[5c][71][71] ");
    }
}
