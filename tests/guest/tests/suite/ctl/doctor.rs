// SPDX-License-Identifier: GPL-2.0

use super::{ctl, fails};
use guest::{
    chips::{GN1628, GN1637},
    eventually, load_driver, log,
    overlay::Overlay,
    run,
    setup::Setup,
    shared_bus::{child, pins, SharedBus},
    socket::Socket,
};

#[track_caller]
fn diagnoses(texts: &[&str]) {
    fails(&["doctor"], texts);
}

#[test]
fn no_node_a_disabled_node_and_no_module() {
    diagnoses(&["no node for a panel", "overlay"]);
    let disabled = Setup::new(GN1628).with("status = \"disabled\";").apply();
    diagnoses(&["/display: The node is disabled"]);
    drop(disabled);

    let _panel = Setup::new(GN1628).bind();
    run("rmmod", &["gn16xx"]);
    let said = ctl(&["doctor"]);
    load_driver();
    assert!(said.unwrap_err().contains("modprobe gn16xx"));
}

#[test]
fn a_failed_probe() {
    let _panel = Setup::new(GN1628).with("max-brightness = <9>;").apply();
    diagnoses(&["The probe failed: /display: max-brightness: 9 is not between 1 and 8"]);
    log::expect(&["max-brightness", "error -22"]);
}

#[test]
fn a_clone_without_its_fallback() {
    let _overlay = Overlay::with("clone { compatible = \"fdhisi,fd628\"; };");
    diagnoses(&["/clone: The driver is not bound", "fallback"]);
}

#[test]
fn a_chip_with_another_protocol() {
    let _overlay = Overlay::with("other { compatible = \"titanmec,tm1652\"; };");
    diagnoses(&["does not drive this chip"]);
}

#[test]
fn a_deferred_probe() {
    Socket(1).set_bound(false);
    let _overlay = Overlay::with(&Setup::new(GN1628).at(1).node());
    let said = ctl(&["doctor"]);
    Socket(1).set_bound(true);
    assert!(said.unwrap_err().contains("The probe is waiting"));
    eventually(true, || Socket(1).state().number("calls") > 0);
}

#[test]
fn a_pin_that_another_node_holds() {
    let _spi = Overlay::with(
        "spi { compatible = \"spi-gpio\"; #address-cells = <1>; #size-cells = <0>;
               sck-gpios = <&gpio0 3 0>; mosi-gpios = <&gpio0 27 0>; num-chipselects = <0>; };",
    );
    let _panel = Setup::new(GN1628).apply();
    diagnoses(&["pin 27 is busy", "also named by /spi (mosi-gpios)"]);
    log::expect(&["is busy", "error -16"]);
}

#[test]
fn two_panels_on_one_clock_get_the_bus_suggested() {
    let _first = Setup::new(GN1637).bind();
    let _second = Overlay::with(
        "other { compatible = \"gn,gn1637\"; clk-gpios = <&gpio0 17 0>; dio-gpios = <&gpio0 3 0>; };",
    );
    diagnoses(&["also named by /display (clk-gpios)", "one gn,led-bus node"]);
    log::expect(&["is busy", "error -16"]);
}

#[test]
fn the_panels_of_a_bus() {
    let children = [
        child(0, GN1628),
        child(1, GN1628).with("max-brightness = <9>;"),
    ];
    let bus = SharedBus::apply(&pins(false), &children);
    bus.check([0]);
    diagnoses(&[
        "panel@0: Nothing is wrong",
        "panel@1: The probe failed: /led-bus/panel@1: max-",
    ]);
    log::expect(&["max-brightness", "error -22"]);
    drop(bus);

    let _bus = SharedBus::apply("", &children[..1]);
    diagnoses(&["panel@0: The probe failed: /led-bus: clk-gpios: is missing"]);
    log::expect(&["clk-gpios", "error -22"]);
}

#[test]
fn a_pin_that_something_else_holds() {
    // A hog outlasts its overlay. Then nothing in the tree leads to its pin, as nothing does to one
    // that a program has requested.
    drop(Overlay::apply(&Overlay::compile_source(
        "/dts-v1/; /plugin/;
         &gpio5 { hog { gpio-hog; gpios = <27 0>; input; line-name = \"door\"; }; };",
    )));
    let panel = Setup::new(GN1628).at(5).apply();
    diagnoses(&["pin 27 is busy", "held by \"door\""]);
    log::expect(&["is busy", "error -16"]);

    // The hog does not outlast its controller.
    drop(panel);
    Socket(5).set_bound(false);
    Socket(5).set_bound(true);
}

#[test]
fn a_bound_panel_that_is_dark() {
    let panel = Setup::new(GN1637).told("unplug").bind();
    diagnoses(&["does not answer", "pull-up"]);
    log::expect(&["does not answer"]);
    panel.socket.settle();
    panel.socket.tell("power-on");

    panel.set("brightness", "0");
    diagnoses(&[
        "The brightness is 0",
        "echo 8 > /sys/class/leds/display/brightness",
    ]);
    panel.set("brightness", "1");
    diagnoses(&["no text"]);
    panel.set("message", "1");
    assert!(ctl(&["doctor"]).unwrap().contains("Nothing is wrong"));
}

#[test]
fn stb_without_active_low() {
    let mut setup = Setup::new(GN1628);
    setup.flags[2] = Some(0);
    let _panel = setup.told("unplug").bind();
    diagnoses(&["lacks GPIO_ACTIVE_LOW"]);
    log::allow(&["GPIO_ACTIVE_LOW", "does not answer"]);
}
