// SPDX-License-Identifier: GPL-2.0

//! Importing a `vfd.conf`, or the options of openvfd's module.

use super::{import, import_file, import_with, Options, FILE};
use crate::testing::fails;

const CONF: &str = "# A made-up box
vfd_gpio_clk='2,17,0'
vfd_gpio_dat='2,27,0'
vfd_gpio_stb='2,22,0'

vfd_chars='4,0,1,2,3'
vfd_dot_bits='0,1,2,3,4,5,6'
vfd_display_type='0x0A,0x00,0x00,0x00'
";

fn typed(display_type: &str) -> String {
    CONF.replace("0x0A,0x00,0x00,0x00", display_type)
}

#[test]
fn files_as_people_save_them_give_the_same_overlay() {
    let utf16: Vec<u8> = format!("\u{feff}{CONF}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let from_first_variable = &CONF[CONF.find("vfd_").unwrap()..];
    let variants = [
        CONF.replace('\n', "\r\n"),
        CONF.replace('\n', "\r"),
        format!("\u{feff}{from_first_variable}"),
        CONF.replace('\'', "\""),
        CONF.replace('\'', ""),
        CONF.replace("='", "=“").replace('\'', "”"),
        CONF.replace("'\n", "'\t# it's so\n\n"),
        CONF.replace("vfd_", "  export vfd_")
            .replace(',', ", ")
            .replace('=', " = "),
        CONF.replace("0x0A", "0Xa"),
        CONF.replace("0x0A", "10"),
        CONF.trim_end().into(),
        format!("#vfd_chars='0,1,2,3,4'\n{CONF}{CONF}functions='usb'\n"),
    ];
    let expected = import(CONF).unwrap();
    for variant in variants.map(String::into_bytes).into_iter().chain([utf16]) {
        assert_eq!(
            import(&variant).unwrap(),
            expected,
            "{}",
            variant.escape_ascii()
        );
    }
}

#[test]
fn the_modules_options_give_the_same_overlay() {
    let options: Vec<&str> = CONF.lines().filter(|line| line.contains('=')).collect();
    let (line, expected) = (options.join(" "), import(CONF).unwrap());
    for variant in [
        format!("options openvfd {}\n", line.replace('\'', "\"")),
        format!("#options openvfd vfd_chars=0\r\noptions\topenvfd {line} # vfd_chars=1\r\n"),
        format!(
            "options other vfd_chars=0\noptions openvfd {}",
            options.join("\noptions openvfd ")
        ),
        format!("options openvfd \\\n\t{}", options.join(" \\\n\t")),
        format!(
            "sudo modprobe -v openvfd {}",
            line.replace('\'', "").replace(',', ", ")
        ),
        format!("/sbin/insmod /lib/modules/openvfd.ko {line} vfd_gpio_protocol=1,0;"),
        // What is left out has openvfd's default.
        format!("options openvfd {}", line.replace("vfd_dot_bits", "other")),
    ] {
        assert_eq!(import(&variant).unwrap(), expected, "{variant}");
    }
}

#[test]
fn a_pin_keeps_its_pull_up() {
    let overlay = import(
        CONF.replace("2,17,0", "2,17,0x10")
            .replace("2,27,0", "2,27,0x40"),
    )
    .unwrap();
    assert!(
        overlay.contains(" 17 16>") && overlay.contains(" 27 0>"),
        "{overlay}"
    );
}

#[test]
fn what_cannot_be_imported_is_named() {
    let with = |old, new| CONF.replace(old, new);
    for (text, reason) in [
        (typed("8,0,0,6"), "the FD6551 has no SEG8"),
        (
            typed("0,0,0,3").replace("2,17,0", "0,0,0xFF"),
            "vfd_gpio_clk says that there is no such pin",
        ),
        (typed("0x28,0x27,0,0xFE"), "an LCD or an OLED (HD44780)"),
        (
            typed("0,0,0"),
            "line 8: vfd_display_type: has 3 numbers, not 4",
        ),
        (typed("010,0,0,0"), "010 could be octal or decimal"),
        (typed("$(reboot),0,0,0"), "is not a number"),
        (String::new(), "vfd_display_type is missing"),
        (with("vfd_chars", "chars"), "vfd_chars is missing"),
        (
            format!("{CONF}vfd_chars='0,1,2,3,4'"),
            "lines 6 and 9 give vfd_chars different values",
        ),
        (
            with("2,22,0'", "2,22,0"),
            "line 4: vfd_gpio_stb: a quote is not closed",
        ),
        (with("2,22,0'", "2,22,0'; reboot"), "follows the value"),
        (
            with("2,22,0", "0,0,0xFF"),
            "vfd_gpio_stb says that there is no such pin",
        ),
        (with("2,22,0", "2,17,0"), "vfd_gpio_stb repeats another pin"),
        (with("2,22,0", "2,22,1"), "flags 0x1"),
        (with("2,22,0", "6,22,0"), "there is no bank 6"),
        (
            with("4,0,1,2,3", "4,0,1,1,3"),
            "vfd_chars: grid 1, bit 0 is used twice",
        ),
        (with("4,0,1,2,3", "7,0,1,2,3"), "the FD628 has no GRID8"),
        (
            with("4,0,1,2,3", "4,0,1,2,4294967295"),
            "both must be below 8",
        ),
        (
            typed("0,0,0,2").replace("4,0,1,2,3", "5,0,1,2,3"),
            "no mode with both GRID6 and SEG13",
        ),
        (
            format!("{CONF}vfd_gpio_chip_name='a>; /include/ <b'"),
            "is not a devicetree label",
        ),
        (format!("{CONF}{}", "#\n".repeat(32_768)), "over 64 KiB"),
    ] {
        fails(import(text), &[FILE, reason]);
    }
    fails(import_file("/dev/zero"), &["over 64 KiB"]);
    fails(import_file("/none"), &["/none: No such file"]);
}

#[test]
fn the_controller_comes_from_the_option_the_name_or_the_bank() {
    let on_pio = Options {
        gpio: Some("pio".into()),
        ..Options::default()
    };
    fails(
        import_with(CONF.replace("2,17", "1,17"), &on_pio),
        &["different banks"],
    );
    assert!(import(CONF.replace("2,17", "1,17"))
        .unwrap()
        .contains("clk-gpios = <&gpio_ao 17 0>;"));
    let named = format!("{CONF}vfd_gpio_chip_name='gpio3'");
    assert!(import(&named)
        .unwrap()
        .contains("stb-gpios = <&gpio3 22 1>;"));
    assert!(import_with(named, &on_pio)
        .unwrap()
        .contains("dio-gpios = <&pio 27 0>;"));
}
