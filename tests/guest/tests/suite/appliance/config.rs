// SPDX-License-Identifier: GPL-2.0

use super::{fails, sh, shaped, CONFIG};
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
    let night = "[night]\nfrom = '22:00'\nto = '07:00'\nbrightness = 1";
    let long = format!("shutdown = '{}'", "8".repeat(1025));
    let cases: &[(&str, &str)] = &[
        ("\nfnot = 1", "line 3: unknown field `fnot`"),
        ("font = 1", "line 2: invalid type: integer `1`"),
        (
            "font = 'redable'",
            "line 2: a font is `kernel`, `readable` or a file",
        ),
        ("shutdown = off", "line 2: "),
        (&long, "line 2: the text has 1025 bytes"),
        ("[page]\nclock = '%H'", "line 2: invalid type: map"),
        (
            "[[page]]\nclock = '%H'\nsecond = 3",
            "line 4: unknown field `second`",
        ),
        (
            "[[page]]\nclock = '%H'\nseconds = '3'",
            "line 4: invalid type: string",
        ),
        (
            "[[page]]\nclock = '%H'\nseconds = 0",
            "line 4: expected a number of seconds",
        ),
        (
            "[[page]]\nclock = '%H:%'",
            "line 3: expected a format for strftime",
        ),
        (
            "[[page]]\nclock = '%H'\n[[page]]\nseconds = 1",
            "line 4: a page needs exactly one",
        ),
        (
            "[[page]]\nclock = '%H'\nfile = 'x'",
            "line 2: a page needs exactly one",
        ),
        (
            "[[page]]\nfile = 'x'\nblink = true",
            "line 2: only a page with `clock`",
        ),
        (
            &night.replace("22:00", "25:00"),
            "line 3: expected a time of day",
        ),
        (
            &night.replace("22:00", "07:00"),
            "line 2: the night's `from` and `to` are the same",
        ),
        (&night.replace("= 1", "= 9"), "from 0 to 8"),
        ("[night]\nfrom = '22:00'", "missing field `to`"),
        (
            "[icons]\nlan = { link = 1 }",
            "line 3: an icon needs a `trigger`",
        ),
        (
            "[icons]\nlan = { trigger = 'none', link = [1] }",
            "line 3: `link` must be",
        ),
        (
            "[icons]\nlan = { trigger = 'none', 'device/driver_override' = 1 }",
            "not the name of an icon's file",
        ),
        (&"#".repeat(65536), "over 64 KiB"),
        (&format!("font = {}", "[".repeat(9999)), "line 2: "),
    ];
    let untouched = panel.record(|| {
        for (text, cause) in cases {
            fs::write(CONFIG, format!("# The first line\n{text}")).unwrap();
            fails(&["run", CONFIG], &[CONFIG, cause]);
        }
        fails(&["run", "/dev/zero"], &["over 64 KiB"]);
        fails(&["run", "/missing.toml"], &["/missing.toml: No such file"]);
    });
    assert_eq!(untouched.number("clocks"), 0);
}

#[test]
fn the_example_works_as_any_editor_saves_it() {
    let panel = shaped("-:--");
    let whole = EXAMPLE
        .replace("\n#panel", "\npanel")
        .replace("\n#[", "\n[");
    let whole = ["file", "lan", "alarm", "power"]
        .iter()
        .fold(whole, |text, key| {
            text.replace(&format!("\n#{key} "), &format!("\n{key} "))
        });
    let windows = format!("\u{feff}{}", EXAMPLE.replace('\n', "\r\n"));
    let utf16 = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin1 = [b"# 23 \xb0C\n", EXAMPLE.as_bytes()].concat();

    sh("mkdir -p /etc");
    for bytes in [EXAMPLE.into(), whole.into(), windows.into(), utf16, latin1] {
        fs::write::<_, Vec<u8>>("/etc/gn16xx.toml", bytes).unwrap();
        set_time("23:45:00");
        let service = Tool::start(&["run"]);
        sleep_ms(500);
        sh("rm /etc/gn16xx.toml");
        ["23:45", "2345"].iter().for_each(|text| panel.shows(text));
        panel.has_duty(1);
        drop(service);
        panel.shows("[5c][71][71] ");
    }
}
