// SPDX-License-Identifier: GPL-2.0

//! `gn16xxctl overlay`, on the tree of the running system.

use super::{ctl, fails, NEW_NODE};
use guest::{overlay::Overlay, panel::Panel};
use std::path::Path;

const CLOCK: [&str; 4] = [
    "overlay",
    "tm1637-clock",
    "--clk=gpio0:17",
    "--dio=gpio0:27",
];

#[test]
fn the_panel_works_beside_a_node_called_display() {
    let _screen = Overlay::with("display { compatible = \"simple-panel\"; };");
    Panel::from_source(&ctl(&CLOCK).unwrap(), NEW_NODE, "tm1637").displays("12:34", "12:34");
}

#[test]
fn a_spare_bus_gives_up_the_pins() {
    let _bus = Overlay::with(
        "spi { compatible = \"spi-gpio\"; #address-cells = <1>; #size-cells = <0>;
               sck-gpios = <&gpio0 3 0>; mosi-gpios = <&gpio0 27 0>; num-chipselects = <0>; };",
    );
    let bus = Path::new("/sys/bus/platform/devices/spi/driver");
    assert!(bus.exists());

    // A bootloader would disable the bus before the panel is probed. This does it in that order.
    let source = ctl(&CLOCK).unwrap();
    let (panel, rest) = source.split_at(source.find("&{/spi}").unwrap());
    let _disabled = Overlay::apply(&Overlay::compile_source(&format!(
        "/dts-v1/; /plugin/; {rest}"
    )));
    assert!(!bus.exists());
    Panel::from_source(panel, NEW_NODE, "tm1637").displays("12:34", "12:34");
}

#[test]
fn a_pin_of_another_board_is_refused() {
    fails(
        &["overlay", "tm1637-clock", "--clk=PH6", "--dio=PH7"],
        &["PH6", "no such pin", "gpio1:NUMBER", "--board"],
    );
}
