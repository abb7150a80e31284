// SPDX-License-Identifier: GPL-2.0

//! The judge on trial: each of the emulator's checks fires on a waveform that is made to break it.

use guest::socket::{Socket, State};

/// The bits of `bytes`, with CLK low and high for so many nanoseconds.
fn clocked(bytes: &[u8], low: u32, high: u32) -> String {
    let bits = bytes
        .iter()
        .flat_map(|byte| (0..8).map(move |n| byte >> n & 1));
    bits.map(|bit| format!("c0 d{bit} {low} c1 {high} "))
        .collect::<Vec<_>>()
        .concat()
}

fn bits(bytes: &[u8]) -> String {
    clocked(bytes, 1000, 1000)
}

fn frames(frames: &[&[u8]]) -> String {
    frames
        .iter()
        .map(|bytes| format!("s0 {} s1 1000 ", bits(bytes)))
        .collect::<Vec<_>>()
        .concat()
}

fn reads(bytes: usize) -> String {
    "c0 1000 c1 1000 ? ".repeat(bytes * 8)
}

/// A whole picture for a GN1628, in its mode at power-on.
fn picture() -> String {
    frames(&[
        &[0x40],
        &[0xc0, 0x06, 0, 0x5b, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 2],
        &[0x8b],
    ])
}

fn play(chip: &str, rise: u32, steps: &str) -> State {
    let socket = Socket(0);
    socket.wire(chip);
    socket.tell(&format!("rise {rise}"));
    socket.tell(&format!("play 10000 {steps}"));
    let state = socket.state();
    socket.wire("none");
    state
}

#[test]
fn a_right_waveform_lights_leds_and_violates_nothing() {
    let key_read = format!("s0 {} dz {} s1", bits(&[0x42]), reads(5));
    let state = play("gn1628", 0, &(picture() + &key_read));
    assert_eq!(state.violations(), [""; 0]);
    assert_eq!(state.text("lit"), "6 5b 0 0 0 0 200");
    assert_eq!(state.number("duty"), 10);
    assert_eq!(state.transfers()[3], "42 rd rd rd rd rd");
}

#[test]
fn ram_starts_random() {
    let lit = || play("gn1628", 0, &frames(&[&[0x8f]])).lit();
    let (first, second) = (lit(), lit());
    assert!(!first.is_empty() && first != second);
}

#[test]
fn each_check_fires_alone() {
    let read = bits(&[0x42]);
    let framed = |steps: String| format!("s0 {steps} 2000 s1");
    let seven_bits = "c0 1000 c1 1000 ".repeat(7);
    let two_wire_read = format!(
        "d0 1000 {} c0 dz 1500 c1 1500 {} c0 d0 1500 c1 1500 d1",
        clocked(&[0x42], 1500, 1500),
        "c0 1500 c1 1500 ".repeat(9)
    );
    let on = "d0 c0 1000 c1 1000 ".repeat(6);

    let cases = [
        ("clk-low", "gn1628", framed(clocked(&[0x40], 399, 1000))),
        ("clk-high", "gn1628", framed(clocked(&[0x40], 1000, 399))),
        ("clk-rate", "gn1628", framed(clocked(&[0x40], 499, 500))),
        ("read-rate", "gn1637", two_wire_read),
        (
            "setup",
            "gn1628",
            framed(format!("{on} c0 1000 d1 99 c1 1000 c0 d0 1000 c1")),
        ),
        (
            "hold",
            "gn1628",
            framed(format!("{on} c0 d1 1000 c1 99 d0 1000 c0 1000 c1")),
        ),
        ("unpowered", "gn1628", "c1 v0".into()),
        ("early-data", "gn1637", "c0 9 d0".into()),
        ("stb-high", "gn1628", "s0 1000 s1 999 s0 1000 s1".into()),
        (
            "clk-stb",
            "gn1628",
            format!("s0 {} s1", clocked(&[0x40], 1000, 999)),
        ),
        (
            "wait",
            "fw1628a",
            framed(format!("{read} dz 999 {}", reads(1))),
        ),
        ("runt", "gn1628", "c0 1000 cz 499 c0".into()),
        (
            "early-read",
            "gn1628",
            framed(format!("{read} dz c0 299 ? 1000 c1 1000 {seven_bits}")),
        ),
        (
            "contention",
            "gn1628",
            framed(format!("{read} d1 {}", reads(1))),
        ),
        ("partial-byte", "gn1628", framed(seven_bits.clone())),
        (
            "over-read",
            "gn1628",
            framed(format!("{read} dz {}", reads(6))),
        ),
        ("bad-command", "gn1628", frames(&[&[0x48]])),
        ("extra-data", "gn1628", frames(&[&[0x40, 0]])),
        ("bad-address", "gn1628", frames(&[&[0x40], &[0xcd, 0, 0]])),
        ("not-writing", "gn1628", frames(&[&[0xc0, 0]])),
        ("unused-bit", "gn1628", frames(&[&[0x40], &[0xc1, 4]])),
        ("power-on-ram", "gn1628", frames(&[&[0x88]])),
        (
            "lost-ram",
            "gn1628",
            picture() + &frames(&[&[0x00], &[0x88]]),
        ),
    ];
    for (violation, chip, steps) in &cases {
        let rise = if ["runt", "early-data"].contains(violation) {
            500
        } else {
            0
        };
        assert_eq!(play(chip, rise, steps).violations(), [*violation]);
    }

    // The one that is left has the next test.
    assert_eq!(play("gn1628", 0, "").counters().len(), cases.len() + 1);
}

#[test]
fn the_tm1650_family_takes_only_its_own_frames() {
    let frame = |bytes: &[u8]| {
        let byte = |byte: &u8| {
            let release = if byte & 1 != 0 { "dz c0" } else { "c0 dz" };
            bits(&[byte.reverse_bits()]) + release + " 1000 c1 1000 c0 500 "
        };
        let bytes: String = bytes.iter().map(byte).collect();
        format!("d0 1000 {bytes} c0 d0 1000 c1 1000 d1 1000 ")
    };
    let violations = |chip, frames: &[&[u8]]| {
        let steps: String = frames.iter().map(|bytes| frame(bytes)).collect();
        play(chip, 0, &format!("60000000 {steps}"))
            .violations()
            .join(" ")
    };
    assert_eq!(violations("tm1650", &[&[0x68, 1], &[0x48, 0]]), "");
    assert_eq!(violations("tm1650", &[&[0x66]]), "bad-command");
    assert_eq!(violations("tm1650", &[&[0x48, 0x08]]), "bad-command");
    assert_eq!(violations("fd655", &[&[0x48, 0x60]]), "bad-command");
    assert_eq!(violations("fd655", &[&[0x66, 0x80]]), "unused-bit");
    assert_eq!(violations("tm1650", &[&[0x68]]), "partial-byte");
    assert_eq!(violations("tm1650", &[&[0x68, 1, 2]]), "extra-data");
    assert_eq!(violations("tm1650", &[&[0x48, 1]]), "power-on-ram");
    assert_eq!(play("tm1650", 0, &frame(&[0x68, 1])).number("clocks"), 0);
}

#[test]
fn a_call_during_sleep_is_a_violation() {
    let socket = Socket(0);
    socket.wire("gn1620");
    socket.tell("sleep");
    socket.tell("blast 1");
    let state = socket.state();
    socket.wire("none");
    assert!(state.violations().contains(&"asleep"));
}

#[test]
fn a_mode_command_without_display_on_is_a_flicker() {
    let steps = picture() + &frames(&[&[0x03], &[0x40], &[0x8b]]);
    assert_eq!(play("fw1628a", 0, &steps).number("flickers"), 1);
    assert_eq!(play("gn1628", 0, &steps).number("flickers"), 0);
}
