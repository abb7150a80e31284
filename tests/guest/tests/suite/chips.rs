// SPDX-License-Identifier: GPL-2.0

//! Every compatible from end to end: sysfs in and LEDs out, a key in and evtest out.

use guest::{
    chips::Chip,
    eventually,
    keys::Evtest,
    setup::{Setup, FIRST_CODE},
    socket::SLEEPING,
    wiring::{raw_words, Leds},
};

fn text_and_brightness(chip: Chip) {
    let panel = Setup::new(chip).bind();
    let text = chip.dotted("12.34");
    panel.displays(&text, &text);
    assert_eq!(
        panel.get("max_brightness"),
        (chip.duties.len() - 1).to_string()
    );
    for (level, &duty) in chip.duties.iter().enumerate() {
        panel.set("brightness", &level.to_string());
        panel.has_duty(duty);
    }
    panel.shows(&text);
    let status = if chip.k_pins.is_empty() && !chip.has_ack {
        "unknown"
    } else {
        "ok"
    };
    assert_eq!(panel.get("status"), status);
}

fn every_led_in_every_mode(chip: Chip) {
    let panel = Setup::bare(chip).children("digits {};").bind();
    for mode in 0..chip.modes.len() {
        panel.set("mode", &chip.mode_name(mode));
        for led in chip.leds(mode) {
            let only = Leds::from([led]);
            panel.set("raw", &raw_words(&only));
            eventually(only, || panel.socket.state().lit());
        }
        assert_eq!(panel.socket.state().text("mode"), chip.mode_name(mode));
    }
}

fn every_key_in_evtest(chip: Chip) {
    let panel = Setup::new(chip).all_keys().bind();
    if chip.k_pins.is_empty() {
        return assert!(!panel.device().join("input").exists());
    }
    let mut evtest = Evtest::start(&panel.event_device());
    for key in chip.keys() {
        let scan = chip.scan_code(key);
        for down in [true, false] {
            panel.socket.set_key(&chip, key, down);
            let [misc, event] = evtest.next_key();
            assert_eq!(
                misc,
                format!("type 4 (EV_MSC), code 4 (MSC_SCAN), value {scan:02x}")
            );
            assert!(
                event.contains(&format!("(EV_KEY), code {} (", FIRST_CODE + scan)),
                "{event}"
            );
            assert!(
                event.ends_with(&format!("value {}", u8::from(down))),
                "{event}"
            );
        }
    }
}

fn every_kind_of_pin(chip: Chip) {
    for socket in [0, SLEEPING] {
        let setup = Setup::new(chip).at(socket).all_keys();
        for setup in [setup.clone(), setup.open_drain()] {
            let panel = setup.bind();
            let text = chip.dotted("8.8.8.8.");
            panel.displays(&text, &text);
            panel.displays("1-70", "1-70");
            if let Some(&key) = chip.keys().last() {
                panel.reports(&mut panel.open_keys(), key);
            }
        }
    }
}

macro_rules! chips {
    ($($name:ident)*) => {$(
        mod $name {
            chips!(@tests $name: text_and_brightness every_led_in_every_mode every_key_in_evtest every_kind_of_pin);
        }
    )*};
    (@tests $name:ident: $($test:ident)*) => {$(
        #[test]
        fn $test() {
            super::$test(super::Chip::named(stringify!($name)));
        }
    )*};
}

chips!(gn1628 fw1628a gn1620 gn1637 gs1629b);
chips!(tm1618 tm1620 tm1628 tm1629b tm1637 tm1638 tm1640 fd620);
chips!(tm1650 fd655 fd6551 hbs658 tm1651 tm1616 tm1630 tm1639 pt6961 cs1694);
chips!(tm1623 tm1624 tm1629 tm1629a tm1629c tm1629d ta6932);
chips!(fd628 pt6964 aip1628 tm1668 aip1618);

#[test]
fn the_other_clones_work_through_their_second_compatible() {
    for name in ["aip1640", "gn1640", "fd650", "aip650", "ch455", "et6226"] {
        text_and_brightness(Chip::named(name));
    }
}

/// Released devicetrees name the ET6226's maker `etek`, and the binding names it `etekmicro`.
#[test]
fn an_et6226_works_with_either_prefix() {
    for compatible in ["etek,et6226", "etekmicro,et6226"] {
        text_and_brightness(Chip {
            compatible,
            fallback: Some("titanmec,tm1650"),
            ..Chip::named("et6226")
        });
    }
}
