// SPDX-License-Identifier: GPL-2.0

//! What the commands of `gn16xxctl` cost, as the devicetree grows.

use guest::{overlay::Overlay, panel::Panel, run};
use std::{fs, time::Instant};

/// Returns the median time of a command, in milliseconds.
fn time(runs: usize, arguments: &[&str]) -> f64 {
    let once = |_| {
        let began = Instant::now();
        run("gn16xxctl", arguments);
        began.elapsed()
    };
    let mut times: Vec<_> = (0..runs).map(once).collect();
    times.sort();
    times[runs / 2].as_secs_f64() * 1000.0
}

fn show() {
    // A TV box has about 3,000 properties.
    let nodes = String::from_iter((0..500).map(|n| format!("n{n} {{ a; b; c; d; e; }};")));
    let _rest = Overlay::with(&format!("rest {{ {nodes} }};"));
    let version = time(21, &["--version"]);
    println!("  {:38}{version:8.2} ms", "--version");
    for (name, chip) in [("fd628-tv-box", "fd628"), ("tm1638-led-and-key", "tm1638")] {
        let _panel = Panel::ready_made(name, chip);
        let show = time(21, &["show", "1234"]);
        println!(
            "  show, {name:32}{show:8.2} ms, {:.1} times that",
            show / version
        );
    }
}

/// Returns a tree with so many devices, each with a label, a GPIO and a state of the pin multiplexer.
/// One more device lists all the states, and their parent as often.
fn tree(devices: u32) -> Vec<u8> {
    let each = |part: &dyn Fn(u32) -> String| (10..10 + devices).map(part).collect::<String>();
    let states = each(&|n| format!("s{n} {{ phandle = <{n}>; brcm,pins = <4>; }};"));
    let users = each(&|n| format!("d{n} {{ pinctrl-0 = <{n}>; gpios = <1 5 0>; }};"));
    let labels = each(&|n| format!("s{n} = \"/pins/s{n}\";"));
    let list = each(&|n| format!("{n} 1 "));
    Overlay::compile_source(&format!(
        "/dts-v1/; / {{
            pins {{ compatible = \"brcm,bcm2711-gpio\"; gpio-controller; #gpio-cells = <2>; phandle = <1>; {states} }};
            all {{ pinctrl-0 = <{list}>; }}; {users}
            __symbols__ {{ {labels} gpio = \"/pins\"; }};
        }};"
    ))
}

fn overlay() {
    for devices in [30, 300, 3000] {
        let tree = tree(devices);
        fs::write("/tmp/board.dtb", &tree).unwrap();
        let time = time(
            1,
            &[
                "overlay",
                "gn1637",
                "--clk=GPIO17",
                "--dio=GPIO27",
                "--board=/tmp/board.dtb",
            ],
        );
        println!(
            "  overlay, for a tree of {:4} KiB{time:15.2} ms",
            tree.len() / 1024
        );
    }
}

pub fn all() {
    println!("\ngn16xxctl");
    show();
    overlay();
}
