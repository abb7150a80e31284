// SPDX-License-Identifier: GPL-2.0

//! A shared bus on which GPIO calls fail, or from which a GPIO controller goes away.

use super::*;
use guest::{shared_bus::with_a_child_on_another_controller, socket::Socket};

#[test]
fn a_gpio_that_fails_never_lets_a_chip_hear_its_neighbour() {
    let children = [child(0, GN1628), child(1, GN1637), child(2, GN1628)];
    let bus = SharedBus::apply(&pins(false), &children);
    bus.check(0..3);
    bus.panels.iter().for_each(|p| p.set("refresh_ms", "0"));
    let [first, second, idle] = &bus.panels[..] else {
        unreachable!()
    };
    idle.socket.tell("clear");

    for call in (0..240).step_by(2) {
        let text = (1111 * (call % 7 + 1)).to_string();
        first.socket.tell(&format!("fail {call} 2"));
        first.set("message", &text);
        second.set("message", &text);
        sleep_ms(300);
        assert_eq!([first.text(), second.text()], [text.as_str(); 2], "{call}");
    }
    assert_heard_nothing(idle);
    for panel in [first, second] {
        let state = panel.socket.state();
        assert!(
            state
                .violations()
                .iter()
                .all(|&kind| kind == "partial-byte"),
            "{:?}",
            state.violations()
        );
        panel.socket.tell("clear");
    }
    log::expect_some("a GPIO fails");
}

#[test]
fn the_others_wait_while_a_refused_chip_cannot_be_deselected() {
    let children = [
        child(0, GN1628),
        child(1, GN1628).with("max-brightness = <9>;"),
    ];
    let bus = SharedBus::apply(&pins(false), &children);
    log::expect(&["max-brightness", REFUSED]);
    for call in 0..8 {
        bus.set_bound(false);
        bus.panels[0].socket.tell(&format!("fail {call} 3"));
        let _ = guest::try_write(format!("{DRIVER}/bind"), NAME);
        sleep_ms(300);
        bus.panels[0].socket.tell("fail 0 0");
        let _ = guest::try_write(format!("{DRIVER}/bind"), NAME);
        let _ = guest::try_write(format!("{DRIVER}/bind"), &bus.panels[0].name);
        bus.check([0]);
        assert_heard_nothing(&bus.panels[1]);
        bus.panels[0].socket.tell("clear");
        log::allow(&[
            "cannot drive vdd or the pins",
            "error -5",
            "a GPIO fails",
            "max-brightness",
            REFUSED,
        ]);
    }
}

/// A resume powers the unplugged chip again. Its STB leads nowhere, so it hears the other's commands.
fn unplug_again(panel: &Panel) {
    panel.socket.tell("unplug");
    panel.forgive(&["bad-command", "extra-data"]);
}

#[test]
fn a_child_whose_controller_fails_is_named_and_unbinding_it_frees_the_others() {
    let bus = with_a_child_on_another_controller();
    Socket(1).tell("fail 0 1000000");
    bus.panels[1].set("message", "1");
    sleep_ms(100);
    bus.panels[0].set("message", "1234");
    assert_eq!(bus.panels[0].get("status"), "no-answer");
    log::expect(&[
        "panel@1: vdd or a GPIO fails",
        "panel@0: the bus is held up, because a GPIO fails for panel@1",
    ]);

    bus.panels[1].unbind();
    bus.panels[0].shows("1234");
    suspend();
    bus.check([0]);

    Socket(1).tell("clear");
    bus.panels[1].rebind();
    bus.check([0]);
    log::allow(&["held up"]);
    unplug_again(&bus.panels[1]);
}

#[test]
fn a_child_is_named_even_if_only_its_reads_fail() {
    let mut other = child(1, GN1637).with("dio-gpios = <&gpio1 5 0>;");
    other.flags[1] = None;
    let bus = SharedBus::apply(&pins(false), &[child(0, GN1628), other.told("unplug")]);
    bus.check([0]);
    log::expect(&[SILENT]);

    Socket(1).tell("fail-reads 1");
    sleep_ms(5000);
    bus.panels[0].set("message", "1234");
    assert_eq!(bus.panels[0].get("status"), "no-answer");
    let mut said = log::take();
    said.retain(|line| line.contains("panel@0"));
    assert!(
        matches!(&said[..], [line] if line.contains("a GPIO fails for panel@1")),
        "{said:?}"
    );

    bus.panels[1].unbind();
    bus.panels[0].shows("1234");
    Socket(1).tell("fail-reads 0");
}

#[test]
fn a_child_whose_controller_goes_away_frees_the_others() {
    let bus = with_a_child_on_another_controller();
    Socket(1).set_bound(false);
    let result = std::panic::catch_unwind(|| {
        assert!(!bus.panels[1].is_bound());
        bus.check([0]);
        suspend();
        bus.check([0]);
    });
    Socket(1).set_bound(true);
    result.unwrap();
    eventually(true, || bus.panels[1].path("message").exists());
    bus.check([0]);
    log::allow(&["a GPIO fails for panel@1"]);
    unplug_again(&bus.panels[1]);
}
