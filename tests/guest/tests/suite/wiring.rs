// SPDX-License-Identifier: GPL-2.0

//! The less usual panels, and trees that were written for the tm16xx driver.

use guest::{
    chips::{GN1628, GS1629B, TM1628, TM1640},
    eventually,
    panel::Panel,
    setup::Setup,
    wiring::{Digit, Leds, Wiring},
    write,
};
use std::fs;

#[test]
fn a_panel_has_1_to_16_digits() {
    for text in ["7", "0123456789012345"] {
        let panel = Setup::new(TM1640)
            .wired(Wiring::shaped(&"-".repeat(text.len())))
            .bind();
        panel.displays(text, text);
        assert_eq!(panel.get("num_chars"), text.len().to_string());
    }
}

#[test]
fn the_upside_down_macros_turn_a_digit_over() {
    let panel = Panel::ready_made("upside-down", "gn1628");
    panel.set("message", "77");
    // a, b and c of a digit that stands on its head are the d, e and f of the glass.
    let lit = Leds::from([(6, 3), (6, 4), (6, 5), (3, 9), (4, 9), (5, 9)]);
    eventually(lit, || panel.socket.state().lit());
}

#[test]
fn fourteen_segments_follow_map_seg14() {
    let panel = Panel::ready_made("gn1628", "gn1628");
    assert!(!panel.path("map_seg14").exists());
    drop(panel);

    let panel = Panel::ready_made("gs1629b", "gs1629b");
    assert!(!panel.path("map_seg7").exists());
    let words = || panel.socket.state().text("lit").to_owned();
    panel.set("message", "X-1°");
    // X is the four diagonals, - is g1 and g2, and the map's 1 has a serif.
    eventually("2d00 c0 406 e3 0 0 0 0", words);

    let mut map = fs::read(panel.path("map_seg14")).unwrap();
    map[usize::from(b'X') * 2..][..2].copy_from_slice(&[0x12, 0x34]);
    write(panel.path("map_seg14"), &map);
    eventually("1234 c0 406 e3 0 0 0 0", words);
}

#[test]
fn a_colon_may_be_several_leds() {
    let mut wiring = Wiring::standard();
    wiring.digits[1].colon = vec![(4, 0), (4, 1), (1, 7)];
    let panel = Setup::new(GS1629B).wired(wiring).bind();
    panel.displays("12:34", "12.:34");
    panel.displays("12.34", "12.34");
}

#[test]
fn a_panel_without_digits_has_no_text_files() {
    let icon = "leds { lan { reg = <6 0>; function = \"lan\"; default-state = \"on\"; }; };";
    for children in [icon.into(), format!("digits {{}}; {icon}")] {
        let panel = Setup::bare(GN1628).children(&children).bind();
        for file in [
            "message",
            "alert",
            "blink",
            "num_chars",
            "scroll_step_ms",
            "map_seg7",
        ] {
            assert!(!panel.path(file).exists(), "{file}");
        }
        assert_eq!(panel.socket.state().lit(), Leds::from([(6, 0)]));
        assert_eq!(panel.get("mode"), "[7x10]");
    }
}

#[test]
fn a_disabled_child_is_left_out() {
    let leds = "leds { a { reg = <0 0>; function = \"lan\"; }; b { reg = <99 99>; status = \"disabled\"; }; };";
    let panel = Setup::bare(GN1628).children(leds).bind();
    assert!(panel.path("lan/brightness").exists());
}

#[test]
fn a_tree_for_tm16xx_gets_its_colon_from_the_icon() {
    for (count, text) in [(4_u32, "12:34"), (5, "123:45"), (6, "123:456")] {
        let digit = |n| Digit {
            segments: [3, 4, 5, 0, 1, 2, 6].map(|seg| (count - n, seg)).into(),
            ..Digit::default()
        };
        let wiring = Wiring {
            digits: (0..count).map(digit).collect(),
            icons: vec![],
        };
        let panel = Setup::new(TM1628)
            .wired(wiring.with_icon((0, 4), "colon"))
            .bind();
        let digits = text.replace(':', "");
        panel.displays(text, &format!("{digits} +colon"));
        panel.displays(&digits, &digits);
        panel.set("colon/brightness", "1");
        panel.shows(&format!("{digits} +colon"));
    }
}

#[test]
fn colon_segments_leave_a_colon_icon_alone() {
    let wiring = Wiring::shaped(":---").with_icon((0, 8), "colon");
    Setup::new(GN1628)
        .wired(wiring)
        .bind()
        .displays("1:234", "1:234");
}
