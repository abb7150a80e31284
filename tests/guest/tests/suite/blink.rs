// SPDX-License-Identifier: GPL-2.0

//! The file `blink`.

use guest::{chips::GS1629B, panel::Panel, setup::Setup, timeline, watch, wiring::Wiring};

fn shaped(shape: &str) -> Panel {
    let setup = Setup::new(GS1629B).wired(Wiring::shaped(shape));
    setup.bind_quiet()
}

#[test]
fn digits_blink_once_a_second_and_their_marks_stay_lit() {
    for (shape, list, message, lit, dark) in [
        ("-:--", "1-2", "12:34", "12:34", "  :34"),
        ("....", "4,1", "1.234.", "1.234.", " .23 ."),
        ("----", "1-4", "1.5", "1[.]5 ", " [.]  "),
    ] {
        let panel = shaped(shape);
        panel.set("message", message);
        panel.set("blink", list);
        let seen = timeline(&panel, 5300);
        assert_eq!(seen.len(), 11, "{seen:?}");
        for (n, (text, time)) in (0..).zip(&seen) {
            assert_eq!(text, if n % 2 == 0 { lit } else { dark });
            assert!(time.abs_diff(n * 500 + 20) < 50, "{seen:?}");
        }
    }
}

#[test]
fn a_new_message_keeps_the_list_and_is_lit_at_once() {
    let panel = shaped("....");
    panel.set("blink", "2, 1");
    panel.displays("123", "  3 ");
    panel.set("message", "456");
    assert_eq!(watch(&panel, 400), ["456 "]);
    assert_eq!(watch(&panel, 300), ["456 ", "  6 "]);
    assert_eq!(panel.get("blink"), "1-2");

    panel.set("blink", "");
    assert_eq!(watch(&panel, 1200), ["456 "]);
}

#[test]
fn an_alert_does_not_blink() {
    let panel = shaped("....");
    panel.set("blink", "1-4");
    panel.displays("12", "12  ");
    panel.shows("    ");
    panel.set("alert", "1200 8");
    assert_eq!(watch(&panel, 2000), ["8   ", "12  ", "    "]);
}
