//! Importing the nodes of other drivers, and booting the result.

use super::{
    boxes::{anode, has_wiring, on_grids},
    ctl, NEW_NODE,
};
use guest::{
    overlay::Overlay,
    panel::Panel,
    wiring::{cells, Wiring},
};
use std::{fs, path::Path};

const FILE: &str = "/tmp/box.dtb";
const STRAIGHT: [u32; 7] = [0, 1, 2, 3, 4, 5, 6];

const SPI: &str =
    "compatible = \"spi-gpio\"; sck-gpios = <&gpio0 17 0>; mosi-gpios = <&gpio0 27 0>;
                   cs-gpios = <0>, <&gpio0 22 0>;";
const I2C: &str = "compatible = \"i2c-gpio\"; scl-gpios = <&gpio0 17 0>; sda-gpios = <&gpio0 27 0>;
                   i2c-gpio,delay-us = <10>;";
const OPENVFD: &str = "compatible = \"open,vfd\"; openvfd_gpio_clk = <&gpio0 17 0>;
                       openvfd_gpio_dat = <&gpio0 27 0>;";

/// Writes a tree that has a GPIO controller and the node `/old`.
fn save(old: &str) {
    let source = format!(
        "/dts-v1/; / {{ __symbols__ {{ gpio0 = \"/pins\"; }};
                        gpio0: pins {{ gpio-controller; #gpio-cells = <2>; }}; old {{ {old} }}; }};"
    );
    fs::write(FILE, Overlay::compile_source(&source)).unwrap();
}

/// Imports `/old`, and checks the panel. The overlay must disable that node.
#[track_caller]
fn check(old: &str, chip: &str, wiring: Wiring, more: impl FnOnce(&Panel)) {
    save(old);
    let _old = Overlay::with("old { };");
    let panel = has_wiring(&ctl(&["import", FILE]).unwrap(), chip, wiring);
    assert_eq!(
        fs::read("/proc/device-tree/old/status").unwrap(),
        b"disabled\0"
    );
    more(&panel);
}

fn on(bus: &str, compatible: &str, rest: &str) -> String {
    format!("{bus} display@1 {{ compatible = {compatible}; reg = <1>; {rest} }};")
}

fn number(name: &str) -> Vec<u32> {
    cells(&Path::new("/proc/device-tree").join(NEW_NODE), name)
}

/// The nodes for `wiring` as tm16xx has them now, where the colon is an icon.
fn current(mut wiring: Wiring) -> String {
    let colon = std::mem::take(&mut wiring.digits[1].colon);
    colon
        .into_iter()
        .fold(wiring, |wiring, led| wiring.with_icon(led, "colon"))
        .nodes()
}

#[test]
fn tm16xx_as_it_is_now() {
    let wiring = on_grids([3, 2, 1, 0], STRAIGHT, &[]).with_icon((4, 5), "lan");
    let settings = "spi-max-frequency = <200000>; max-brightness = <5>; default-brightness = <9>;
                    linux,keymap = <0x01020074 0x05000001>; poll-interval = <30>; autorepeat;";
    let node = on(
        SPI,
        "\"icore,aip1628\", \"titanmec,tm1650\"",
        &(settings.to_owned() + &wiring.nodes()),
    );
    check(&node, "aip1628", wiring, |panel| {
        let numbers = ["clock-frequency", "poll-interval", "default-brightness"].map(number);
        assert_eq!(numbers, [[100_000], [30], [5]]);
        let mut keys = panel.open_keys();
        panel.press((1, 2));
        keys.expect(&["scan 18", "down 116"]);
    });

    // That driver numbers a TM1618's last three segments as 5 to 7.
    let node = on(
        SPI,
        "\"titanmec,tm1618\"",
        &on_grids([0, 1, 2, 3], STRAIGHT, &[]).nodes(),
    );
    check(
        &node,
        "tm1618",
        on_grids([0, 1, 2, 3], [0, 1, 2, 3, 4, 11, 12], &[]),
        |_| (),
    );
}

#[test]
fn a_colon_that_is_an_icon_stays_one_and_serves_the_text() {
    save(&on(
        I2C,
        "\"fdhisi,fd6551\"",
        &current(on_grids([1, 2, 3, 4], STRAIGHT, &[(0, 4)])),
    ));
    let _old = Overlay::with("old { };");
    let panel = Panel::from_source(&ctl(&["import", FILE]).unwrap(), NEW_NODE, "fd6551");
    panel.displays("12:34", "1234 +colon");
    assert_eq!(number("clock-frequency"), [50_000]);
    assert_eq!(number("dio-gpios")[1..], [27, 6]);
}

#[test]
fn an_fd650_on_grids_1_to_4_is_moved_down() {
    let wrong = on_grids([1, 2, 3, 4], STRAIGHT, &[]).with_icon((0, 1), "usb");
    let node = on(
        I2C,
        "\"fdhisi,fd650\"",
        &wrong.with_icon((0, 7), "lan").nodes(),
    );
    let right = on_grids([0, 1, 2, 3], STRAIGHT, &[]).with_icon((0, 7), "lan");
    check(&node, "fd650", right, |_| ());
}

#[test]
fn tm16xx_as_it_was() {
    let icon = "led@4,2 { reg = <4 2>; function = \"usb\"; };";
    let bits = [3, 4, 5, 0, 1, 2, 6];
    for prefix in ["titanmec", "tm16xx", "titan"] {
        let lists = format!(
            "{prefix},digits = [03 02 01 00]; {prefix},segment-mapping = [03 04 05 00 01 02 06];"
        );
        let node = on(SPI, "\"fdhisi,fd628\"", &format!("{lists} {icon}"));
        let wiring = on_grids([3, 2, 1, 0], bits, &[]).with_icon((4, 2), "usb");
        check(&node, "fd628", wiring, |_| ());

        let node = on(
            SPI,
            "\"fdhisi,fd628\"",
            &format!("{lists} {prefix},transposed; {icon}"),
        );
        let wiring = on_grids([4, 5, 6, 7], bits, &[]).with_icon((3, 2), "usb");
        check(&node, "fd628", anode(wiring), |_| ());
    }

    let lists = "titanmec,grid = [04 03 02 01]; titanmec,segment-mapping = [04 05 06 01 02 03 07];";
    let icon = "led@5,2 { reg = <5 2>; function = \"usb\"; };";
    let node = on(SPI, "\"titanmec,tm1628\"", &format!("{lists} {icon}"));
    let wiring = on_grids([3, 2, 1, 0], bits, &[]).with_icon((4, 1), "usb");
    check(&node, "tm1628", wiring, |_| ());
}

#[test]
fn openvfd() {
    // Read from a node, an FD650 has only the colon.
    let node = format!(
        "{OPENVFD} openvfd_chars = [02 04 03 02 01]; openvfd_display_type = <0x03000001 9>;"
    );
    let wiring = on_grids([3, 2, 1, 0], [3, 4, 5, 0, 1, 2, 6], &[(1, 7)]);
    check(&node, "fd650", wiring, |_| ());

    let node =
        format!("{OPENVFD} openvfd_gpio_stb = <&gpio0 22 0>; openvfd_display_type = <0x01400004>;");
    let node = node
        .replace("open,vfd", "le,vfd")
        .replace("openvfd_", "fd628_")
        + "fd628_chars = [04 00 01 02 03];";
    let wiring = on_grids([0, 1, 2, 3], STRAIGHT, &[(0, 7), (1, 7), (2, 7), (3, 7)]);
    check(&node, "fd620", wiring, |_| {
        assert_eq!(number("clock-frequency"), [20_000])
    });
}

#[test]
fn devmfc() {
    let digit = |grid| format!("{grid}0 {grid}1 {grid}2 {grid}3 {grid}4 {grid}5 {grid}6 ff ");
    let node = format!(
        "compatible = \"devmfc,fd6551\"; clk-gpios = <&gpio0 17 6>; dat-gpios = <&gpio0 27 6>;
         segment-mapping = [{} ff 04];",
        [4, 3, 2, 1].map(digit).concat()
    );
    let wiring = on_grids([4, 3, 2, 1], STRAIGHT, &[]).with_icon((0, 4), "");
    save(&node);
    let _old = Overlay::with("old { };");
    let panel = Panel::from_source(&ctl(&["import", FILE]).unwrap(), NEW_NODE, "fd6551");
    assert_eq!(panel.wiring, wiring);
    panel.set("led-0-4/brightness", "1");
    panel.displays("1234", "1234 +");
}

#[test]
fn a_node_that_has_only_pins_gives_a_panel_for_map() {
    save(
        &OPENVFD
            .replace("open,vfd", "allwinner,fd628_dev")
            .replace("openvfd", "fd628"),
    );
    let _old = Overlay::with("old { };");
    let overlay = ctl(&["import", FILE, "--chip=fd650"]).unwrap();
    let panel = Panel::from_source(&overlay, NEW_NODE, "fd650");
    panel.set("raw", "0 1");
    panel.shows(" +1,0");
}

#[test]
fn module_options_override_the_node_of_the_running_tree() {
    let _old = Overlay::with(&format!(
        "old {{ {OPENVFD} openvfd_chars = [00 04 03 02 01]; openvfd_display_type = <0x06000009>; }};"
    ));
    let wiring = |grids| on_grids(grids, STRAIGHT, &[(0, 4)]);
    let overlay = ctl(&["import", "/proc/device-tree"]).unwrap();
    has_wiring(&overlay, "fd6551", wiring([4, 3, 2, 1]));

    for command in ["options", "ExecStartPre=/sbin/modprobe"] {
        fs::write(
            "/tmp/openvfd.conf",
            format!("{command} openvfd vfd_chars=0,1,2,3,4"),
        )
        .unwrap();
        let overlay = ctl(&["import", "/tmp/openvfd.conf"]).unwrap();
        assert!(overlay.contains("&{/old}"), "{overlay}");
        has_wiring(&overlay, "fd6551", wiring([1, 2, 3, 4]));
    }
}
