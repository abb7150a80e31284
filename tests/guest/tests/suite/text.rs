// SPDX-License-Identifier: GPL-2.0

//! The rules for text. [`Wiring::shaped`] explains the shapes, and [`Wiring::read`] the brackets.

use guest::{
    chips::{GN1628, GS1629B},
    eventually,
    panel::Panel,
    setup::Setup,
    sleep_ms,
    wiring::Wiring,
    write,
};
use nix::errno::Errno::EINVAL;
use std::fs;

fn shaped(shape: &str) -> Panel {
    Setup::new(GS1629B)
        .wired(Wiring::shaped(shape))
        .bind_quiet()
}

/// Asserts that each message shows as its text, and stands still.
#[track_caller]
fn still(shape: &str, cases: &[(&[u8], &str)]) {
    let panel = shaped(shape);
    for (message, text) in cases {
        write(panel.path("message"), message);
        panel.shows(text);
        assert_eq!(
            panel.record(|| sleep_ms(1100)).number("calls"),
            0,
            "{text} moves"
        );
    }
}

/// Asserts that `message` goes through these steps.
#[track_caller]
fn scrolls(shape: &str, message: &str, steps: &[&str]) {
    let panel = shaped(shape);
    panel.displays(message, steps[0]);
    for pair in steps.windows(2) {
        eventually(true, || {
            panel.socket.settle().number("calls") > 0 && panel.text() != pair[0]
        });
        panel.socket.settle();
        assert_eq!(panel.text(), pair[1]);
    }
}

#[test]
fn one_line_ending_is_dropped_and_spaces_stay() {
    still(
        "....",
        &[
            (b"1234\n", "1234"),
            (b"5678\r\n", "5678"),
            (b"9", "9   "),
            (b" 1 2\n", " 1 2"),
            (b"3\n4\n", "3 4 "),
        ],
    );
}

#[test]
fn any_shape_is_a_character() {
    still(
        "....",
        &[
            ("\u{f0049}.1\u{f002e}\u{f003a}".as_bytes(), "[49].1[2e][3a]"),
            ("\u{f3f81}\u{f4001}\u{f0000}8".as_bytes(), "[1]  8"),
        ],
    );
    scrolls(
        "--",
        "1\u{f0001}\u{f0008}",
        &["1[1]", "[1][8]", "[8]1", "1[1]"],
    );
}

#[test]
fn odd_characters_take_one_blank_each() {
    still(
        "....",
        &[
            ("-5°E".as_bytes(), "-5°E"),
            ("1é€2".as_bytes(), "1  2"),
            ("3😀45".as_bytes(), "3 45"),
            (b"6\t\x007", "6  7"),
            (b"8\xff\xb09", "8  9"),
            (b"1\xe2\x822", "1  2"),
            (b"\x7f123", " 123"),
        ],
    );
}

#[test]
fn look_alikes_are_drawn_as_what_they_stand_for() {
    let panel = shaped("....");
    for dash in ('\u{2010}'..='\u{2015}').chain(['\u{2212}']) {
        panel.displays("", "    ");
        panel.displays(&format!("{dash}5.0"), "-5.0 ");
    }
    for (text, shown) in [
        ("23ºC", "23°[39]"),
        ("24˚C", "24°[39]"),
        ("2.5℃", "2.5°[39]"),
        ("7℉.", "7°[71]. "),
        ("100℃", "00°[39]"),
    ] {
        panel.displays(text, shown);
        assert_eq!(panel.get("message"), text);
    }
}

#[test]
fn marks_join_the_character_before() {
    still(
        "....",
        &[
            (b"1.2,3.4.", "1.2.3.4."),
            (b".5", " .5  "),
            (b"1..2", "1. .2 "),
            (b"....", " . . . ."),
        ],
    );
}

#[test]
fn a_mark_prefers_an_led_of_its_own_kind() {
    still(".;..", &[(b"12:34", "12:34"), (b"12.34", "12.34")]);
}

#[test]
fn a_colon_moves_the_text_if_it_still_fits() {
    still(
        ".;..",
        &[
            (b"9:05", " 9:05"),
            (b":5", "  :5 "),
            (b"1:234", "1.234"),
            (b"123:4", "123.4"),
        ],
    );
    still("-:-:--", &[(b"1:02:03", " 1:02:03")]);
}

#[test]
fn a_mark_falls_back_on_the_other_kind() {
    still("....", &[(b"12:34", "12.34")]);
    still("-:--", &[(b"12.34", "12:34")]);
}

#[test]
fn a_mark_without_an_led_takes_a_digit() {
    still("----", &[(b"1.5", "1[.]5 "), (b"1:5", "1[:]5 ")]);
    still("-:--", &[(b"1.5", "1[.]5 "), (b"123.", "123[.]")]);
}

#[test]
fn long_text_scrolls_a_digit_a_step_and_wraps() {
    scrolls(
        "....",
        "12345",
        &["1234", "2345", "3451", "4512", "5123", "1234"],
    );
}

#[test]
fn marks_travel_if_every_digit_has_a_dot() {
    scrolls("....", "1.234.5", &["1.234.", "234.5", "34.51.", "4.51.2"]);
    scrolls(
        ".;..",
        "12:345",
        &["12:34", "2.345", "3451", "4512.", "512.3"],
    );
}

#[test]
fn otherwise_scrolling_marks_take_a_digit() {
    scrolls("-:--", "12:345", &["12[:]3", "2[:]34", "[:]345", "3451"]);
}

#[test]
fn scroll_step_ms_stops_and_restarts_the_text() {
    let panel = shaped("....");
    assert_eq!(panel.get("scroll_step_ms"), "500");
    panel.set("scroll_step_ms", "0");
    panel.displays("12345678", "1234");
    assert_eq!(panel.record(|| sleep_ms(2000)).number("calls"), 0);
    panel.set("scroll_step_ms", "40");
    panel.shows("3456");
}

#[test]
fn message_reads_back_as_written() {
    let panel = shaped("-:--");
    for message in ["9:05", " 23.5°C ", "a much longer text, which scrolls", ""] {
        panel.set("message", message);
        assert_eq!(panel.get("message"), message);
    }
    panel.shows("    ");
    assert_eq!(panel.get("num_chars"), "4");
}

#[test]
fn the_longest_text_is_1024_bytes() {
    let panel = shaped("....");
    panel.set("scroll_step_ms", "0");
    let longest = "7".repeat(1024);
    write(panel.path("message"), format!("{longest}\r\n"));
    for len in [1025, 4096, 10_000] {
        assert_eq!(panel.try_set("message", "1".repeat(len)), Err(EINVAL));
    }
    assert_eq!(panel.get("message"), longest);
    panel.shows("7777");
}

#[test]
fn a_new_map_redraws_at_once() {
    let panel = shaped("....");
    panel.displays("12.12", "12.12");
    let mut map = fs::read(panel.path("map_seg7")).unwrap();
    map[usize::from(b'1')] = map[usize::from(b'8')];
    write(panel.path("map_seg7"), &map);
    panel.shows("82.82");
    assert_eq!(fs::read(panel.path("map_seg7")).unwrap(), map);
}

#[test]
fn the_boot_message_is_the_cores_or_the_nodes() {
    let panel = Setup::bare(GN1628).bind();
    let linux = format!("Linux {}", guest::read("/proc/sys/kernel/osrelease"));
    assert_eq!(panel.get("message").trim_end(), linux.trim_end());
    assert!(!panel.socket.state().lit().is_empty());
    drop(panel);

    let panel = Setup::bare(GN1628)
        .with("gn,boot-message = \"--.--\";")
        .bind();
    panel.shows("--.--");
    assert_eq!(panel.get("message"), "--.--");
}
