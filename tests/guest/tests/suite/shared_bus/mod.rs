// SPDX-License-Identifier: GPL-2.0

//! Chips that share lines. Each STB sinks when it is not driven, and so selects its chip.

mod failing_gpios;

use guest::{
    chips::{FD6551, FW1628A, GN1620, GN1628, GN1637, TM1638, TM1640, TM1650},
    eventually, load_driver, log,
    panel::{assert_nothing_is_claimed, Panel, DRIVER},
    run,
    setup::Setup,
    shared_bus::{child, clk, pins, with_own_dio, SharedBus, NAME},
    sleep_ms,
    slow_bus::{overload, presses_seen_by_all},
    suspend,
};

const REFUSED: &str = "failed with error -22";
const SILENT: &str = "the chip does not answer";

fn scroll(panel: &Panel, step_ms: &str) {
    panel.set("scroll_step_ms", step_ms);
    panel.set("message", "0123456789");
}

/// A busy bus can skip steps, so any three positions of the text will do.
#[track_caller]
fn assert_scrolls(panel: &Panel) {
    let mut seen = std::collections::BTreeSet::new();
    guest::eventually(3, || {
        seen.extend("0123456789012".find(&panel.text()));
        seen.len()
    });
}

#[track_caller]
fn assert_heard_nothing(panel: &Panel) {
    assert_eq!(panel.socket.state().number("clocks"), 0);
}

/// Four panels that work, of which the second is slow, and then an absent and a refused one.
fn mixed(properties: &str) -> SharedBus {
    let children = [
        child(0, TM1638).all_keys(),
        child(1, GN1637).all_keys().told("rise 30000"),
        child(2, FW1628A).all_keys(),
        child(3, TM1650).all_keys(),
        child(4, GN1637).all_keys().told("unplug"),
        child(5, GN1628).with("max-brightness = <9>;"),
    ];
    let bus = SharedBus::apply(properties, &children);
    assert_eq!(bus.panels[4].get("status"), "no-answer");
    let mut said = log::take();
    said.retain(|line| !line.contains(SILENT));
    assert!(
        said.len() == 2 && said[0].contains("panel@5: max-brightness"),
        "{said:#?}"
    );
    bus
}

/// These also run on the checked kernel.
mod upheavals {
    use super::*;

    #[test]
    fn mixed_chips_scroll_and_report_keys_through_suspend_and_unbind() {
        let bus = mixed(&pins(false));
        let working = &bus.panels[..4];
        let busy = || bus.panels[..5].iter().for_each(|p| scroll(p, "150"));
        let press_keys = || {
            for panel in working {
                panel.reports(&mut panel.open_keys(), (0, 0));
            }
        };
        busy();
        let keys: Vec<_> = bus.panels[..5].iter().map(Panel::open_keys).collect();
        press_keys();

        suspend();
        for panel in working {
            assert_eq!(panel.socket.state().number("duty-asleep"), 0);
            assert_scrolls(panel);
        }
        press_keys();

        working[0].unbind();
        working[1].unbind();
        let dark = working[0].socket.state().number("clocks");
        bus.check(2..4);
        assert_eq!(working[0].socket.state().number("clocks"), dark);
        working[0].rebind();
        working[1].rebind();
        busy();
        press_keys();

        bus.set_bound(false);
        drop(keys);
        assert_nothing_is_claimed();
        working.iter().for_each(|panel| panel.has_duty(0));
        bus.set_bound(true);
        bus.check(0..4);

        assert_heard_nothing(&bus.panels[5]);
        log::allow(&[SILENT, "max-brightness", REFUSED]);
    }

    #[test]
    fn the_module_unloads_and_loads() {
        let bus = SharedBus::apply(&pins(false), &[child(0, GN1628), child(1, GN1637)]);
        bus.panels.iter().for_each(|panel| scroll(panel, "20"));
        run("rmmod", &["gn16xx"]);
        let unloaded = std::panic::catch_unwind(assert_nothing_is_claimed);
        load_driver();
        unloaded.unwrap();
        bus.check(0..2);
    }

    #[test]
    fn the_supply_goes_off_after_the_last_panel_and_all_the_pins() {
        let vdd = "vdd: vdd { compatible = \"regulator-fixed\"; regulator-name = \"panel\";
                              gpio = <&gpio18 5 0>; enable-active-high; };";
        let children = [child(0, GN1628).told("supply 5"), child(1, TM1650)];
        let bus = SharedBus::beside(vdd, &(pins(false) + "vdd-supply = <&vdd>;"), &children);
        bus.check(0..2);
        suspend();
        for (panel, text) in bus.panels.iter().zip(["0-70", "1-71"]) {
            assert_eq!(panel.socket.state().number("driven-asleep"), 0);
            assert_eq!(panel.text(), text);
        }

        bus.panels[0].unbind();
        bus.check([1]);
        bus.set_bound(false);
        for state in bus.panels.iter().map(|panel| panel.socket.state()) {
            assert_eq!((state.text("lit"), state.number("driven")), ("", 0));
        }
    }
}

#[test]
fn an_open_drain_clock_waits_for_the_slowest_module() {
    let bus = mixed(&pins(true));
    bus.check(0..4);
    assert!(bus.panels[0].socket.state().number("shortest-half") >= 5000);
    assert_heard_nothing(&bus.panels[5]);
}

/// Each attempt to reach the absent chip has CLK measured again.
#[test]
fn an_interrupt_does_not_make_an_open_drain_clock_seem_faster() {
    let bus = mixed(&pins(true));
    for delay in 1..12 {
        bus.panels[0].socket.tell(&format!("late-releases {delay}"));
        sleep_ms(3000);
        bus.check(0..4);
    }
}

#[test]
fn an_absent_chip_is_picked_up_later() {
    let bus = mixed(&pins(false));
    bus.panels[4].socket.tell("power-on");
    bus.check([4]);
    bus.panels[4].socket.tell("clear");
}

#[test]
fn chips_can_share_only_the_clock() {
    let children = [
        child(0, GN1637).all_keys(),
        child(1, TM1640),
        child(2, FD6551),
        with_own_dio(child(3, GN1628), 3).all_keys(),
    ];
    SharedBus::apply(&clk(0), &children).check(0..4);
}

#[test]
fn every_chip_gets_the_timing_of_the_slowest() {
    let slow_clock = "clock-frequency = <20000>;";
    for (on_bus, other, half_ns) in [
        ("", child(1, TM1650), 5000),
        ("", child(1, GN1620).with(slow_clock), 25_000),
        (slow_clock, child(1, GN1620), 25_000),
    ] {
        // The children are probed in either order.
        for fast in [0, 2] {
            let mut children = vec![child(0, GN1628), other.clone(), child(2, GN1628)];
            children[2 - fast] = children[2 - fast].clone().with("status = \"disabled\";");
            children[2 - fast].forget_commands();
            let bus = SharedBus::apply(&(pins(false) + on_bus), &children);
            bus.check([fast, 1]);
            assert!(bus.panels[fast].socket.state().number("shortest-half") >= half_ns);
            assert!(!bus.panels[2 - fast].device().exists());
        }
    }
}

#[test]
fn a_wrong_child_is_refused_and_kept_from_listening() {
    let without = |mut setup: Setup, pin: usize| {
        setup.flags[pin] = None;
        setup
    };
    let wrong = || child(1, GN1628);
    for (setup, reason) in [
        (wrong().with(&clk(0)), "clk-gpios: belongs on the bus node"),
        (wrong().with("vdd-supply = <1>;"), "vdd-supply: belongs on"),
        (with_own_dio(wrong(), 1), "dio-gpios: the bus node has one"),
        (without(child(1, GN1637), 1), "it cannot share its DIO"),
        (
            without(child(1, GN1637).with("stb-gpios = <&gpio18 17 1>;"), 2),
            "has no STB pin",
        ),
        (wrong().with("clock-frequency = <1>;"), "clock-frequency: 1"),
        (
            without(wrong().with("stb-gpios = <&gpio18 17 1 0>;"), 2),
            "stb-gpios: must name one pin",
        ),
    ] {
        let bus = SharedBus::apply(&pins(false), &[child(0, TM1638), setup, child(2, TM1638)]);
        log::expect(&[reason, REFUSED]);
        bus.check([0, 2]);
        assert_heard_nothing(&bus.panels[1]);
    }

    let bus = SharedBus::apply(&clk(0), &[child(0, GN1637), wrong()]);
    log::expect(&["panel@1: dio-gpios: is missing", REFUSED]);
    bus.check([0]);
    assert_heard_nothing(&bus.panels[1]);
}

#[test]
fn a_pin_cannot_be_named_twice() {
    let twice = "panel@1 { compatible = \"gn,gn1637\"; dio-gpios = <&gpio18 1 0>; };";
    let bus = SharedBus::apply(&(pins(false) + twice), &[child(0, GN1628)]);
    log::expect(&["panel@1: dio-gpios: pin 1 is busy", "error -16"]);
    bus.check([0]);
}

#[test]
fn a_wrong_bus_is_refused() {
    let stb = "stb-gpios = <&gpio18 2 1>;";
    for (properties, reason) in [
        (String::new(), "/led-bus: clk-gpios: is missing"),
        (pins(false) + stb, "/led-bus: stb-gpios: belongs on a child"),
    ] {
        let bus = SharedBus::apply(&properties, &[child(0, GN1628)]);
        log::expect(&[reason, REFUSED]);
        assert_eq!(bus.panels[0].socket.state().number("calls"), 0);
        assert_nothing_is_claimed();
    }

    for (cells, reason) in [("#size-cells = <1>;", "1 is not"), ("", "is missing")] {
        let _bus = guest::overlay::Overlay::with(&format!(
            "bus {{ compatible = \"gn,led-bus\"; {cells} {}
                    panel {{ compatible = \"gn,gn1628\"; reg; }}; }};",
            pins(false)
        ));
        log::expect(&[&format!("/bus: #size-cells: {reason}"), REFUSED]);
    }

    let inner = "inner { compatible = \"gn,led-bus\"; clk-gpios = <&gpio18 2 0>; };";
    let bus = SharedBus::apply(&(pins(false) + inner), &[child(0, GN1628)]);
    log::expect(&["a bus cannot be on another bus", REFUSED]);
    bus.check([0]);
}

#[test]
fn panels_without_labels_get_names_of_their_own_in_any_order() {
    for order in [[0, 1, 0x10], [0x10, 1, 0]] {
        let node = |n: u32| {
            format!(
                "panel@{n:x} {{ compatible = \"gn,gn1620\"; reg = <{n}>; stb-gpios = <&gpio18 {} 1>; }};",
                n + 8
            )
        };
        let _bus = SharedBus::apply(&(pins(false) + &order.map(node).concat()), &[]);
        let check = || {
            for (name, address) in [("panel", "0"), ("panel-1", "1"), ("panel-10", "10")] {
                let device = std::fs::read_link(format!("/sys/class/leds/{name}/device")).unwrap();
                assert!(
                    device.ends_with(format!("{NAME}:panel@{address}")),
                    "{device:?}"
                );
            }
        };
        check();
        for (file, address) in [("unbind", 0), ("unbind", 1), ("bind", 1), ("bind", 0)] {
            guest::write(
                format!("{DRIVER}/{file}"),
                format!("{NAME}:panel@{address}"),
            );
        }
        check();
    }
}

#[test]
fn eight_tm1638s_at_100_hz_suspend() {
    let children: Vec<Setup> = (0..8).map(|n| child(n, TM1638).all_keys()).collect();
    let bus = SharedBus::apply(&(pins(false) + "clock-frequency = <100>;"), &children);
    bus.panels.iter().for_each(overload);
    for has_keys in [false, true] {
        let open = bus.panels.iter().filter(|_| has_keys);
        let _keys: Vec<_> = open.map(Panel::open_keys).collect();
        sleep_ms(3000);
        suspend();
    }
    bus.panels
        .iter()
        .for_each(|panel| panel.set("message", "1"));
    sleep_ms(120_000);
    bus.panels.iter().for_each(|panel| panel.shows("1   "));
}

#[test]
fn eight_scrolling_tm1638s_lose_no_press() {
    let children: Vec<Setup> = (0..8).map(|n| child(n, TM1638).all_keys()).collect();
    let bus = SharedBus::apply(&pins(false), &children);
    bus.panels.iter().for_each(|panel| scroll(panel, "1"));
    assert_eq!(presses_seen_by_all(&bus.panels, 10, 100), [10; 8]);
}

#[test]
fn a_long_frame_does_not_starve_the_keys_of_another_panel() {
    let children = [
        child(0, TM1638).all_keys(),
        child(1, TM1640).told("rise 330000"),
    ];
    let bus = SharedBus::apply(&pins(false), &children);
    overload(&bus.panels[1]);
    // On a line this slow, even a chip that is alone needs presses of 120 ms.
    assert_eq!(presses_seen_by_all(&bus.panels[..1], 20, 160), [20]);
    eventually(true, || bus.panels[1].text().trim().len() == 4);
}
