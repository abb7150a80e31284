//! The panels of real TV boxes: each is imported, booted, and checked LED by LED.

use super::{import::import, NEW_NODE};
use guest::{
    panel::Panel,
    wiring::{Digit, Led, Wiring},
};

const STRAIGHT: [u32; 7] = [0, 1, 2, 3, 4, 5, 6];
const T95: [u32; 7] = [3, 4, 5, 0, 1, 2, 6];
const USUAL_DOTS: &str = "0,1,2,3,4,5,6";
const USUAL_ICONS: &str = "alarm usb play pause - lan wlan";

/// A panel with a grid for each digit, and these segments for a to g.
pub fn on_grids(grids: [u32; 4], segments: [u32; 7], colon: &[Led]) -> Wiring {
    let digit = |grid| Digit {
        segments: segments.map(|segment| (grid, segment)).into(),
        ..Digit::default()
    };
    let mut digits = Vec::from(grids.map(digit));
    digits[1].colon = colon.into();
    Wiring {
        digits,
        icons: Vec::new(),
    }
}

/// Adds the icons of one grid, which `names` lists from segment 0. A `-` is none.
fn icons(wiring: Wiring, grid: u32, names: &str) -> Wiring {
    let named = (0..).zip(names.split(' ')).filter(|icon| icon.1 != "-");
    named.fold(wiring, |wiring, (segment, name)| {
        wiring.with_icon((grid, segment), name)
    })
}

/// Swaps grids and segments, for a panel with common anodes.
pub fn anode(mut wiring: Wiring) -> Wiring {
    for led in wiring.leds_mut() {
        *led = (led.1, led.0);
    }
    wiring
}

/// Boots `overlay`, and asserts that it lights each segment, the colon and each icon of `wiring`.
#[track_caller]
pub fn has_wiring(overlay: &str, chip: &str, wiring: Wiring) -> Panel {
    let mut panel = Panel::from_source(overlay, NEW_NODE, chip);
    assert_eq!(panel.wiring.icons.len(), wiring.icons.len(), "{overlay}");
    panel.wiring = wiring;
    assert_eq!(panel.get("message"), "boot");

    // No two segments are lit in the same ones of these five figures.
    for text in ["2473", "4736", "7362", "3624", "6247"] {
        panel.displays(text, text);
    }
    if !panel.wiring.digits[1].colon.is_empty() {
        panel.displays("12:34", "12:34");
    }
    panel.set("message", "");
    for (_, name) in &panel.wiring.icons {
        panel.set(&format!("{name}/brightness"), "1");
        panel.shows(&format!("     +{name}"));
        panel.set(&format!("{name}/brightness"), "0");
    }
    panel
}

#[track_caller]
fn check([chars, dots, display_type]: [&str; 3], chip: &str, wiring: Wiring) {
    let stb = match chip {
        "fd628" | "fd620" | "tm1618" => "2,22,0",
        _ => "0,0,0xFF",
    };
    let overlay = import(format!(
        "vfd_gpio_clk='2,17,0'\nvfd_gpio_dat='2,27,0'\nvfd_gpio_stb='{stb}'\n\
         vfd_chars='{chars}'\nvfd_dot_bits='{dots}'\nvfd_display_type='{display_type}'\n"
    ));
    has_wiring(&overlay.unwrap(), chip, wiring);
}

#[test]
fn common_cathode_on_three_wires() {
    let plain = || on_grids([0, 1, 2, 3], STRAIGHT, &[(4, 4)]);
    // The Tanix TX9 Pro, the A95X F3 Air and the X88 Pro, the T95U, and the T95K.
    check(
        ["4,0,1,2,3", USUAL_DOTS, "0,0,0,0"],
        "fd628",
        icons(plain(), 4, USUAL_ICONS),
    );
    let names = "- - power lan - wlan-high wlan-low";
    check(
        ["4,0,1,2,3", USUAL_DOTS, "3,0,0,0"],
        "fd628",
        icons(plain(), 4, names),
    );
    let names = "lan wlan play pause - alarm usb";
    check(
        ["4,0,1,2,3", "5,6,2,3,4,0,1", "0,0,0,1"],
        "fd620",
        icons(plain(), 4, names),
    );
    let wiring = on_grids([0, 1, 2, 3], STRAIGHT, &[(0, 7), (1, 7), (2, 7), (3, 7)]);
    check(["4,0,1,2,3", USUAL_DOTS, "4,0,0,1"], "fd620", wiring);

    // The T95M, the TX92, and the Mini One.
    let wiring = icons(on_grids([1, 2, 3, 4], T95, &[(0, 4)]), 0, USUAL_ICONS);
    check(["0,1,2,3,4", USUAL_DOTS, "1,0,0,0"], "fd628", wiring);
    let wiring = icons(on_grids([3, 2, 1, 0], T95, &[(4, 4)]), 4, USUAL_ICONS);
    check(["4,3,2,1,0", USUAL_DOTS, "1,0,0,0"], "fd628", wiring);
    let wiring = on_grids([4, 3, 1, 0], [0, 1, 2, 3, 4, 11, 12], &[(2, 2)]);
    let wiring = icons(wiring, 2, "alarm usb - pause play - - - - - - lan wlan");
    check(["2,4,3,1,0", "0,1,4,3,2,5,6", "5,0,0,2"], "tm1618", wiring);
}

#[test]
fn common_anode() {
    // The X96 Max and X4, the X96 X10, and the M82.
    let x96 = |names| anode(icons(on_grids([7, 6, 5, 4], STRAIGHT, &[(3, 4)]), 3, names));
    let wiring = x96("apps setup usb sd - hdmi cvbs");
    check(["4,0,1,2,3", USUAL_DOTS, "2,0,1,0"], "fd628", wiring);
    let wiring = x96("usb sd wlan-high wlan-low - apps lan");
    check(
        ["4,0,1,2,3", "5,6,0,1,4,2,3,0", "10,0,1,0"],
        "fd628",
        wiring,
    );
    let wiring = icons(on_grids([4, 3, 2, 1], STRAIGHT, &[(0, 4)]), 0, USUAL_ICONS);
    check(["0,3,4,5,6", USUAL_DOTS, "0,0,1,0"], "fd628", anode(wiring));
}

#[test]
fn icons_that_repeat_a_bit_are_one_led() {
    let wiring = on_grids([0, 1, 2, 3], STRAIGHT, &[(4, 4)]);
    let expected = icons(wiring.clone(), 4, "wlan - play pause - lan");
    check(["4,0,1,2,3", "0,0,2,3,4,5,0", "0,0,0,0"], "fd628", expected);
    let expected = icons(wiring, 4, "- play");
    check(["4,0,1,2,3", "4,4,1,1,4,4,4", "0,0,0,0"], "fd628", expected);
}

#[test]
fn five_grids_on_two_wires() {
    // The H96 Max X3, and the Magicsee N5, whose common-anode flag would not count.
    let wiring = on_grids([4, 3, 2, 1], STRAIGHT, &[(0, 4)]);
    let wiring = icons(wiring, 0, "alarm usb pause play - lan wlan");
    check(["0,4,3,2,1", "0,1,3,2,4,5,6", "0,0,0,6"], "fd6551", wiring);
    for display_type in ["1,0,0,5", "1,0,1,5"] {
        let wiring = icons(on_grids([1, 2, 3, 4], T95, &[(0, 4)]), 0, USUAL_ICONS);
        check(["0,1,2,3,4", USUAL_DOTS, display_type], "fd655", wiring);
    }
    let wiring = on_grids([1, 2, 3, 4], STRAIGHT, &[(0, 4)]);
    check(["0,1,2,3,4", USUAL_DOTS, "9,0,0,6"], "fd6551", wiring);

    let wiring = on_grids([0, 1, 2, 3], STRAIGHT, &[(4, 4)]);
    let wiring = icons(wiring, 4, "bluetooth lan wlan spdif - hdmi cvbs");
    check(["4,0,1,2,3", USUAL_DOTS, "6,0,0,4"], "hbs658", wiring);
}

#[test]
fn an_fd650_has_its_marks_in_place_of_dots() {
    let wiring = on_grids([3, 2, 1, 0], T95, &[(1, 7), (0, 7)]);
    let wiring = wiring.with_icon((3, 7), "usb").with_icon((2, 7), "play");
    check(
        ["2,4,3,2,1", USUAL_DOTS, "1,0,0,3"],
        "fd650",
        wiring.clone(),
    );
    // An older openvfd counted the grids from 0.
    check(["1,3,2,1,0", USUAL_DOTS, "1,0,0,3"], "fd650", wiring);

    let wiring = on_grids([0, 1, 2, 3], T95, &[(2, 7)]).with_icon((0, 7), "wlan");
    let wiring = wiring.with_icon((1, 7), "lan").with_icon((3, 7), "usb");
    check(["3,1,2,3,4", "1,0,5,0,3,4,1", "1,0,0,3"], "fd650", wiring);

    let wiring = on_grids([3, 2, 1, 0], [0, 6, 4, 2, 1, 7, 5], &[(2, 3), (0, 3)]);
    check(["3,4,3,2,1", USUAL_DOTS, "8,0,0x40,3"], "fd650", wiring);
}
