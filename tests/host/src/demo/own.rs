// SPDX-License-Identifier: GPL-2.0

//! `make demo OVERLAY=`, with overlays as people write them for real boards.

use super::NO_VIOLATION;
use crate::job::{expect, refusal, run, Output, Verdict};
use std::fs;

const HEADER: &str = "/dts-v1/;\n/plugin/;\n#include <dt-bindings/gpio/gpio.h>
#include <dt-bindings/auxdisplay/gn16xx.h>\n#include <dt-bindings/leds/common.h>\n";

/// Saves an overlay, and returns its path.
pub fn save(name: &str, source: impl AsRef<[u8]>) -> String {
    let path = format!("/tmp/my overlays/{name}.dts");
    fs::create_dir_all("/tmp/my overlays").unwrap();
    fs::write(&path, source).unwrap();
    path
}

pub fn demo(name: &str, source: impl AsRef<[u8]>) -> Output {
    run(&["scripts/demo", "overlay", &save(name, source)])
}

/// Insists that the demo fails, says each of `texts`, and draws nothing.
fn is_refused(name: &str, source: impl AsRef<[u8]>, texts: &[&str]) -> Verdict {
    let said = refusal(&["scripts/demo", "overlay", &save(name, source)])?;
    match said.contains('┌') || said.contains("panicked") {
        true => Err(format!("{said}\nexpected a refusal: {texts:?}")),
        false => expect(&said, texts),
    }
}

/// Returns an overlay for a TM1637, with `inside` in its node on line 8.
fn clock(inside: &str) -> String {
    format!(
        "{HEADER}&{{/}} {{ clock {{ compatible = \"titanmec,tm1637\";
         clk-gpios = <&gpio 17 0>; dio-gpios = <&gpio 27 0>;\n{inside}\n}}; }};\n"
    )
}

fn digit(inside: &str) -> String {
    clock(&format!(
        "digits {{ #address-cells = <1>; #size-cells = <0>; digit@0 {{ {inside} }}; }};"
    ))
}

/// It has three cells and high pins on two controllers, and was saved on Windows.
pub fn allwinner_box() -> Verdict {
    let source = format!(
        "\u{feff}{HEADER}#include \"icons.dtsi\"
        &{{/i2c-gpio}} {{ status = \"disabled\"; }};
        &pio {{ front_pins: front-pins {{ pins = \"PH6\", \"PH7\"; function = \"gpio_out\"; }}; }};
        &{{/soc}} {{ front {{
            compatible = \"fdhisi,fd628\", \"titanmec,tm1628\";
            label = \"my box\";
            clk-gpios = <&pio 7 6 GPIO_ACTIVE_HIGH>;
            dio-gpios = <&pio 7 7 (GPIO_OPEN_DRAIN | GPIO_PULL_UP)>;
            stb-gpios = <&r_pio 0 206 GPIO_ACTIVE_LOW>;
            vdd-supply = <&reg_vcc5v>;
            pinctrl-names = \"default\"; pinctrl-0 = <&front_pins>;
            max-brightness = <1>; default-brightness = <0>;
            linux,keymap = <0x01090074>;
            digits {{ #address-cells = <1>; #size-cells = <0>;
                digit@0 {{ reg = <0>; segments = GN16XX_ON_SEG(3); }};
                digit@1 {{ reg = <1>; segments = GN16XX_ON_SEG(2); }};
            }};
            ICONS
        }}; }};"
    );
    let icons = "#define ICONS leds { #address-cells = <2>; #size-cells = <0>; \
        led@0,7 { reg = <0 7>; color = <LED_COLOR_ID_GREEN>; function = LED_FUNCTION_LAN; }; \
        led@1,7 { reg = <1 7>; }; };";
    fs::rename(save("icons", icons), "/tmp/my overlays/icons.dtsi").unwrap();
    expect(
        &demo("box", source.replace('\n', "\r\n"))?,
        &[
            "echo 12:34 > /sys/class/leds/my box/message",
            "my box: FD628, mode 7x10, duty 1/16",
            "│     ┃      ┃  │\n  │         ━━━   │\n  │     ┃  ┃      │",
            "○ green:lan  ○ led-1-7\n  [1] KEY_POWER",
            "● green:lan",
            "(KEY_POWER), value 1",
            NO_VIOLATION,
        ],
    )
}

/// It is in the Raspberry Pi's style, brings its own controller and regulator, and has only icons.
pub fn expander() -> Verdict {
    let source = r#"/dts-v1/; /plugin/;
        / { compatible = "brcm,bcm2835";
            fragment@0 { target = <&i2c1>; __overlay__ {
                status = "okay";
                pcf: pcf@20 { compatible = "nxp,pcf8574"; reg = <0x20>; gpio-controller; #gpio-cells = <2>; };
            }; };
            fragment@1 { target-path = "/"; __overlay__ {
                #address-cells = <1>;
                power: supply { compatible = "regulator-fixed"; regulator-name = "5v"; gpio = <&gpio 4 0>; };
                panel: lamps { compatible = "titanmec,tm1650"; vdd-supply = <&power>;
                    clk-gpios = <&pcf 0 6>; dio-gpios = <&pcf 1 6>;
                    leds { #address-cells = <2>; #size-cells = <0>; led@3,7 { reg = <3 7>; label = "red:door"; }; };
                };
            }; };
            __overrides__ { clk = <&panel>, "clk-gpios:4"; };
        };"#;
    let texts = ["lamps: TM1650", "● red:door", NO_VIOLATION];
    expect(&demo("expander", source)?, &texts)
}

/// Released devicetrees have this chip under another prefix than the binding has now.
pub fn released_compatible() -> Verdict {
    let source = clock("").replace(
        "\"titanmec,tm1637\"",
        "\"etek,et6226\", \"titanmec,tm1650\"",
    );
    expect(&demo("etek", source)?, &["clock: ET6226", NO_VIOLATION])
}

/// A block of the manual is a whole overlay, a node for the root, or the inside of a panel's node.
pub fn in_the_manual() -> Verdict {
    let header = format!("{HEADER}#include <dt-bindings/input/input.h>\n");
    let panel = "panel { compatible = \"titanmec,tm1628\"; clk-gpios = <&gpio 1 0>;
        dio-gpios = <&gpio 2 0>; stb-gpios = <&gpio 3 1>;";
    for block in manual::blocks("dts") {
        let source = match () {
            () if block.starts_with("/dts-v1/") => block.into(),
            () if block.contains("compatible") => format!("{header}&{{/}} {{ {block} }};"),
            () if block.starts_with('&') => format!("{header}{block}&{{/}} {{ {panel} }}; }};"),
            () => format!("{header}&{{/}} {{ {panel} {block} }}; }};"),
        };
        expect(&demo("manual", source)?, &[NO_VIOLATION])?;
    }
    Ok(())
}

pub fn without_labels() -> Verdict {
    let source = clock("digits { };").replace("&gpio", "2");
    expect(&demo("numbers", source)?, &["clock/raw", "┃", NO_VIOLATION])
}

pub fn syntax_errors() -> Verdict {
    let refused = |source: &str, texts: &[&str]| is_refused("typo", source, texts);
    let texts = ["typo.dts, line 8: this is a syntax error", "label = clock;"];
    refused(&clock("label = clock;"), &texts)?;
    let texts = ["line 8: this file is not beside the overlay", "nothing.h"];
    refused(&clock("#include <nothing.h>"), &texts)?;
    let twice = clock("label = \"a\"; label = \"b\";");
    refused(&twice, &["line 8", "Duplicate property"])?;
    refused(&clock("").replace("/plugin/;", ""), &["is not an overlay"])?;
    refused("", &["is not an overlay"])?;
    refused(&" ".repeat(2 << 20), &["over 1 MiB"])?;
    refused(&clock("status = \"disabled\";"), &["adds no enabled panel"])?;
    is_refused("typo", b"\xd0\x0d\xfe\xed", &["Give the overlay's source"])
}

pub fn schema_errors() -> Verdict {
    let refused = |source: &str, texts: &[&str]| is_refused("schema", source, texts);
    let faults = digit("reg = <17>; segments = <0 0>, <0 1>; dot-segment = <0 7>;");
    refused(
        &faults.replace(
            "clk-gpios",
            "max-brightness = <9>; autorepeat = <1>; clk-gpio",
        ),
        &[
            "clock/autorepeat: it takes no value",
            "clock/digits/digit@0/reg: 17 is too high; the most is 15.",
            "clock/digits/digit@0/segments: it has too few numbers.",
            "clock/digits/digit@0: `dot-segment` is unknown; did you mean `dot-segments`?",
            "clock/max-brightness: 9 is too high",
            "clock: `clk-gpio` is unknown; did you mean `clk-gpios`?",
            "clock: `clk-gpios` is missing.",
        ],
    )?;
    refused(
        &clock("stb-gpios = <&gpio 22 1>;"),
        &["this chip has no STB pin"],
    )?;
    refused(
        &clock("").replace("<&gpio 27 0>", "<&gpio 27>"),
        &["dio-gpios"],
    )?;
    let chip = |name| clock("").replace("titanmec,tm1637", name);
    refused(&chip("tm1637"), &["did you mean \"titanmec,tm1637\"?"])?;
    refused(&chip("wch,ch455"), &["\"wch,ch455\", \"titanmec,tm1650\";"])
}

pub fn refusals() -> Verdict {
    let refused = |source: &str, texts: &[&str]| is_refused("refused", source, texts);
    let texts = ["does not work", "/clock/digits/digit@0: segments:", "GRID7"];
    refused(&digit("reg = <0>; segments = GN16XX_ON_GRID(6);"), &texts)?;
    let same_pin = clock("").replace("<&gpio 27 0>", "<&gpio 17 0>");
    refused(&same_pin, &["pin 17 is busy"])?;
    refused(
        &clock("").replace("&{/}", "&i2c1"),
        &["not under an SPI or I2C bus"],
    )?;
    let stb = clock("stb-gpios = <&gpio 22 GPIO_ACTIVE_HIGH>;").replace("tm1637", "tm1638");
    refused(&stb, &["lacks GPIO_ACTIVE_LOW"])
}
