// SPDX-License-Identifier: GPL-2.0

use super::{fails, shaped, show, watch};
use guest::{
    chips::{GN1628, GS1629B},
    eventually,
    setup::Setup,
    sleep_ms,
    tool::Tool,
    wiring::Wiring,
    write,
};
use std::{fs, os::unix::process::ExitStatusExt};

/// The segments of a 7.
const SEVEN: u16 = 0x07;

#[test]
fn letters_become_ascii() {
    let panel = shaped("....");
    for (text, message) in [
        ("Café\r\n", "Cafe"),
        ("-5.0", "-5.0"),
        ("--5-", "--5-"),
        ("", ""),
    ] {
        show(&[text]);
        assert_eq!(panel.get("message"), message);
    }
    fails(
        &["show", &"é".repeat(1025)],
        &["1025 bytes", "at most 1024"],
    );
    show(&["--for", "0.1", &"8".repeat(1024)]);
}

#[test]
fn alignment_follows_the_marks() {
    for (shape, text, center, right) in [
        ("....", "1", " 1  ", "   1"),
        ("....", "1.5", " 1.5 ", "  1.5"),
        ("....", ".5", "  .5 ", "   .5"),
        ("----", "1.5", "1[.]5 ", " 1[.]5"),
        ("-:--", "9:05", " 9:05", " 9:05"),
        ("........", "-5℃", "  -5°[39]  ", "    -5°[39]"),
    ] {
        let panel = shaped(shape);
        for (align, shown) in [("center", center), ("right", right)] {
            show(&["--align", align, text]);
            panel.shows(shown);
        }
    }
}

/// The driver is the judge of how many digits a text takes, and of where each character is.
#[test]
fn random_texts_are_placed_as_the_driver_places_them() {
    for seed in 0..12 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut pick = |from: &str, len| -> String {
            (0..rng.usize(len))
                .map(|_| rng.choice(from.chars().collect::<Vec<_>>()).unwrap())
                .collect()
        };
        let panel = shaped(&pick("-.:", 1..9));
        let (digits, lit) = (&panel.wiring.digits, || panel.socket.settle().lit());
        let last = digits.last().unwrap();
        panel.set("scroll_step_ms", "0");
        // A text that does not fit never has its end on the last digit, unless it scrolls.
        let ends_on_the_right = |text: &str| {
            panel.set("message", text);
            last.pattern(&lit()) == SEVEN
        };

        for _ in 0..5 {
            let text = pick("88.:", 0..digits.len() + 1) + "7";
            show(&["--align=right", &text]);
            let aligned = panel.get("message");
            assert_eq!(aligned.replace(' ', ""), text, "seed {seed}");
            let is_possible =
                (0..digits.len()).any(|n| ends_on_the_right(&(" ".repeat(n) + &text)));
            assert_eq!(
                ends_on_the_right(&aligned),
                is_possible,
                "seed {seed}: {aligned:?}"
            );
            if !is_possible {
                continue;
            }

            let mut dark = lit();
            dark.retain(|led| !last.segments.contains(led));
            let _blinking = Tool::start(&["show", &format!("--blink={}", digits.len()), &aligned]);
            eventually(dark, lit);
        }
    }
}

#[test]
fn a_colon_that_is_an_icon_counts_as_the_driver_counts_it() {
    let wiring = Wiring::shaped("------").with_icon((0, 8), "colon");
    let panel = Setup::new(GS1629B).wired(wiring).bind();
    show(&["--align=right", "1:234"]);
    panel.shows("  1234 +colon");
}

#[test]
fn a_turned_panel_counts_as_the_driver_counts_it() {
    let setup = Setup::new(GS1629B).wired(Wiring::shaped(".;..."));
    let mut panel = setup.with("rotation = <180>;").bind();
    panel.wiring = panel.wiring.upside_down();
    for (text, shown) in [("1:23", "  1:23"), ("7.", "   7[.]")] {
        show(&["--align=right", text]);
        panel.shows(shown);
    }
}

#[test]
fn the_same_long_text_goes_on_scrolling() {
    let panel = shaped("....");
    let seen: Vec<String> = (0..8)
        .map(|_| {
            show(&["0123456789"]);
            sleep_ms(480);
            panel.text()
        })
        .collect();
    assert!(seen.contains(&"6789".into()), "{seen:?}");
    panel.displays("0123456789", "0123");
}

#[test]
fn once_goes_from_blank_to_blank() {
    for (shape, text, steps) in [
        (
            "....",
            "1.2345",
            "    |   1.|  1.2| 1.23|1.234|2345|345 |45  |5   |    ",
        ),
        (
            "....",
            "2111111111",
            "    |   2|  21| 211|2111|1111|111 |11  |1   |    ",
        ),
        (
            "-:--",
            "12:3",
            "    |   1|  12| 12[:]|12[:]3|2[:]3 |[:]3  |3   |    ",
        ),
    ] {
        let panel = shaped(shape);
        panel.displays("8888", "8888");
        let tool = Tool::start(&["show", "--once", text]);
        panel.shows("    ");
        assert_eq!(watch(&panel, 9000).join("|"), format!("{steps}|8888"));
        tool.finish();
        assert_eq!(panel.get("scroll_step_ms"), "500");
    }
}

#[test]
fn the_text_or_some_digits_blink() {
    let panel = shaped("-:--");
    panel.displays("7", "7   ");
    for (option, text, lit, dark) in [
        ("--blink", "12:34", "12:34", "    "),
        ("--blink=3-4", "12:34", "12:34", "12:  "),
        ("--blink=2,4", "9:05", " 9:05", "  :0 "),
    ] {
        let tool = Tool::start(&["show", option, "--for=2", text]);
        panel.shows(lit);
        assert_eq!(watch(&panel, 2500), [lit, dark, lit, dark, "7   "]);
        tool.finish();
    }

    let _long = Tool::start(&["show", "--blink", "0123456789"]);
    panel.shows("0123");
    assert_eq!(
        watch(&panel, 2200),
        ["0123", "    ", "2345", "    ", "4567"]
    );
}

#[test]
fn what_cannot_be_shown_is_refused() {
    let panel = shaped("....");
    panel.displays("7", "7   ");
    fails(&["show", "--blnk"], &["no option --blnk"]);
    fails(&["show", "--blink=5", "1"], &["digit 5", "only 4"]);
    fails(&["show", "--blink=1", "12345"], &["a text that scrolls"]);
    assert_eq!(panel.text(), "7   ");

    let wiring = Wiring::default().with_icon((0, 0), "lan");
    let _icons = Setup::bare(GN1628).wired(wiring).at(1).bind();
    fails(
        &["show", "--panel=display1", "1"],
        &["display1 has no digits"],
    );
    show(&["--panel=display", "1"]);
    panel.shows("1   ");
}

#[test]
fn a_signal_ends_the_alert_and_the_message_is_as_it_was() {
    let panel = shaped("....");
    let original = b"1\xff2\r";
    write(panel.path("message"), original);
    // The texts differ, because the last one can still be lit before the next command is ready.
    for (signal, option, text) in [
        ("INT", "--blink", "4444"),
        ("TERM", "--for=99", "5555"),
        ("HUP", "--once", "8888"),
    ] {
        let tool = Tool::start(&["show", option, text]);
        panel.shows(text);
        tool.signal(signal);
        match signal {
            "INT" => assert_eq!(tool.wait().signal(), Some(2)),
            _ => tool.finish(),
        }
        assert_eq!(panel.get("alert"), "");
        assert_eq!(fs::read(panel.path("message")).unwrap(), b"1\xff2\r\n");
    }
}
