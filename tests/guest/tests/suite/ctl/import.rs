// SPDX-License-Identifier: GPL-2.0

use super::{ctl, NEW_NODE};
use guest::{
    eventually,
    panel::Panel,
    wiring::{cells, Led, Leds},
};
use std::{fs, path::Path};

const FILE: &str = "/tmp/vfd.conf";

const CONF: &str = "# A made-up box
vfd_gpio_clk='2,17,0'
vfd_gpio_dat='2,27,0'
vfd_gpio_stb='2,22,0'

vfd_chars='4,0,1,2,3'
vfd_dot_bits='0,1,2,3,4,5,6'
vfd_display_type='0x0A,0x00,0x00,0x00'
";

pub fn import(text: impl AsRef<[u8]>) -> Result<String, String> {
    fs::write(FILE, text).unwrap();
    ctl(&["import", FILE])
}

fn typed(display_type: &str) -> String {
    CONF.replace("0x0A,0x00,0x00,0x00", display_type)
}

#[track_caller]
fn lights(panel: &Panel, message: &str, leds: &[Led]) {
    panel.set("message", message);
    eventually(Leds::from_iter(leds.iter().copied()), || {
        panel.socket.state().lit()
    });
}

#[test]
fn each_kind_of_panel_boots_and_lights_the_right_leds() {
    // A 7 is a, b and c. The colon is bit 4 of grid 4, unless the type has no icons.
    let cases: [(&str, &str, &[Led]); 8] = [
        ("0,0,0,0", "fd628", &[(1, 0), (1, 1), (1, 2), (4, 4)]),
        ("1,0,0,0", "fd628", &[(1, 3), (1, 4), (1, 5), (4, 4)]),
        ("7,0,0,0", "fd628", &[(1, 1), (1, 4), (1, 2), (4, 4)]),
        ("2,0,1,0", "fd628", &[(0, 6), (1, 6), (2, 6), (4, 3)]),
        ("0,0,0,1", "fd620", &[(1, 0), (1, 1), (1, 2), (4, 4)]),
        (
            "4,0,0,1",
            "fd620",
            &[(1, 0), (1, 1), (1, 2), (0, 7), (1, 7), (2, 7), (3, 7)],
        ),
        ("1,0,0,2", "tm1618", &[(1, 3), (1, 4), (1, 11), (4, 4)]),
        ("9,0,0,2", "tm1618", &[(1, 0), (1, 1), (1, 2), (4, 4)]),
    ];
    for (display_type, chip, leds) in cases {
        lights(
            &Panel::from_source(&import(typed(display_type)).unwrap(), NEW_NODE, chip),
            " 7:",
            leds,
        );
    }
    // Type 9 differs from the usual order only after c: a 4 is b, c, f and g.
    let panel = Panel::from_source(&import(typed("9,0,0,0")).unwrap(), NEW_NODE, "fd628");
    lights(&panel, "4", &[(0, 1), (0, 2), (0, 4), (0, 3)]);
}

#[test]
fn icons_follow_the_type_and_the_dot_bits() {
    let conf = CONF
        .replace("0,1,2,3,4,5,6", "5,6,0,1,4,2,3,0")
        .replace("0x00,0x00,0x00", "0,0x40,0");
    let panel = Panel::from_source(&import(conf).unwrap(), NEW_NODE, "fd628");
    let icons: Vec<(Led, &str)> = panel
        .wiring
        .icons
        .iter()
        .map(|(led, name)| (*led, &**name))
        .collect();
    let expected = [
        (0, "usb"),
        (1, "sd"),
        (2, "wlan-high"),
        (3, "wlan-low"),
        (5, "apps"),
        (6, "lan"),
    ];
    assert_eq!(icons, expected.map(|(bit, name)| ((4, bit), name)));
    let node = Path::new("/proc/device-tree").join(NEW_NODE);
    assert_eq!(cells(&node, "clock-frequency"), [20_000]);
}
