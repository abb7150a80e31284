// SPDX-License-Identifier: GPL-2.0

use super::{ctl, fails};
use guest::{
    chips::{GN1628, GN1637},
    eventually, load_driver, log,
    overlay::Overlay,
    read, run,
    setup::Setup,
    shared_bus::{child, pins, with_a_child_on_another_controller, SharedBus},
    socket::Socket,
};
use std::{fs, path::Path, process::Command};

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
    let _overlay = Overlay::with("clone { compatible = \"fdhisi,fd650\"; };");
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
    eventually(true, || {
        Path::new("/sys/class/leds/display1/message").exists()
    });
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
fn a_child_whose_controller_fails_is_blamed_and_no_chip_is() {
    let bus = with_a_child_on_another_controller();
    Socket(1).tell("fail 0 1000000");
    bus.panels[1].set("message", "1");
    guest::sleep_ms(100);
    let said = ctl(&["doctor"]).unwrap_err();
    Socket(1).tell("clear");
    for text in [
        "panel@0: The bus is held up, because a GPIO fails for /led-bus/panel@1.",
        "echo led-bus:panel@1 > /sys/bus/platform/drivers/gn16xx/unbind",
        "panel@1: A GPIO controller or the supply",
    ] {
        assert!(said.contains(text), "{said}");
    }
    assert!(!said.contains("does not answer"), "{said}");
    log::expect_some("a GPIO fails");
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

#[test]
fn misspelt_properties_and_nodes_get_a_suggestion() {
    let digit = "reg = <0>; segments = <0 0>, <0 1>, <0 2>, <0 3>, <0 4>, <0 5>, <0 6>;";
    let _panel = Setup::bare(GN1628)
        .with("boot-message = \"hi\"; default_brightness = <1>; frobnicate;")
        .children(&format!(
            "digits {{ digit@0 {{ {digit} dot-segment = <0 7>; }}; }};
             leds {{ led@1,0 {{ reg = <1 0>; colour = <1>; }}; }}; led {{}};"
        ))
        .bind();
    diagnoses(&[
        "/display/digits/digit@0: The driver ignores the property `dot-segment`; did you mean `dot-segments`?",
        "`boot-message`; did you mean `gn,boot-message`?",
        "`default_brightness`; did you mean `default-brightness`?",
        "`colour`; did you mean `color`?",
        "the node `led`; did you mean `leds`?",
        "`frobnicate`.\n  To do: Remove it. This node can have: autorepeat",
    ]);
}

#[test]
fn a_misspelt_pin_and_a_misspelt_property_of_a_bus() {
    let mut setup = Setup::new(GN1628).with("stb-gpio = <&gpio0 22 1>;");
    setup.flags[2] = None;
    let panel = setup.apply();
    diagnoses(&["did you mean `stb-gpios`?", "stb-gpios: is missing"]);
    log::expect(&["is missing", "error -22"]);
    drop(panel);

    let properties = pins(false) + "clock-frequncy = <1000>;";
    let _bus = SharedBus::apply(&properties, &[child(0, GN1628)]);
    diagnoses(&["/led-bus: The driver ignores", "`clock-frequency`?"]);
}

/// Files that are removed again when this is dropped.
struct Files(&'static str);

impl Files {
    fn put(&self, name: &str, contents: impl AsRef<[u8]>) {
        let path = Path::new(self.0).join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }
}

impl Drop for Files {
    fn drop(&mut self) {
        fs::remove_dir_all(self.0).unwrap();
    }
}

#[test]
fn the_module_is_not_built_for_the_running_kernel() {
    let (modules, running) = (Files("/lib/modules"), read("/proc/sys/kernel/osrelease"));
    let index = format!("{running}/modules.dep");
    modules.put(&index, "kernel/drivers/input/evdev.ko:\n");
    modules.put("6.18.1-v8/modules.dep", "updates/dkms/gn16xx.ko.xz:\n");

    run("rmmod", &["gn16xx"]);
    let without_a_panel = ctl(&["doctor"]);
    let _panel = Setup::new(GN1628).apply();
    let with_a_panel = ctl(&["doctor"]);
    modules.put(&index, "updates/gn16xx.ko:\n");
    let built = ctl(&["doctor"]);

    let mut module = fs::read("/modules/gn16xx.ko").unwrap();
    let magic = module.windows(9).position(|text| text == b"vermagic=");
    let flags = module[magic.unwrap()..].iter().position(|&c| c == b' ');
    module[magic.unwrap() + flags.unwrap() + 1] = b'?';
    modules.put("other.ko", module);
    let mut insmod = Command::new("insmod");
    let _ = insmod.arg("/lib/modules/other.ko").output();
    let refused = ctl(&["doctor"]);
    load_driver();
    log::expect_some("version magic");

    let expected = format!("not built for the running kernel, {running}, only for 6.18.1-v8.");
    assert!(without_a_panel.unwrap_err().contains(&expected));
    assert!(with_a_panel.unwrap_err().contains(&expected));
    assert!(built.unwrap_err().contains("The module is not loaded"));
    assert!(refused.unwrap_err().contains("refused it: version magic"));
}

#[test]
fn an_overlay_was_not_applied() {
    let boot = Files("/boot");
    let config = |text| boot.put("firmware/config.txt", text);
    config(
        "\u{feff}dtoverlay=gn16xx-tm1637-clock,clk=17\r\n#dtoverlay=gn16xx-no\r\ndtoverlay=vc4\r\n",
    );
    diagnoses(&[
        "/boot/firmware/overlays/gn16xx-tm1637-clock.dtbo, which /boot/firmware/config.txt names, was not applied",
        "Correct the name",
    ]);
    let dtbo = fs::read("/overlays/tm1637-clock.dtbo").unwrap();
    boot.put("firmware/overlays/gn16xx-tm1637-clock.dtbo", dtbo);
    diagnoses(&["was not applied.\n  To do: Reboot"]);
    config("[all]\n[cm5]\ndtoverlay=gn16xx-tm1637-clock\n");
    diagnoses(&["Its line is under [cm5]"]);

    let panel = guest::panel::Panel::ready_made("tm1637-clock", "tm1637");
    config("dtoverlay=gn16xx-tm1637-clock\n");
    assert!(ctl(&["doctor"]).unwrap().contains("Nothing is wrong"));
    // Ubuntu keeps its overlays under a prefix.
    fs::create_dir("/boot/firmware/current").unwrap();
    fs::rename("/boot/firmware/overlays", "/boot/firmware/current/overlays").unwrap();
    boot.put("firmware/current/overlays/README", "");
    config("[all]\nos_prefix=current/\n[tryboot]\nos_prefix=new/\n[all]\ndtoverlay=gn16xx-tm1637-clock\n");
    assert!(ctl(&["doctor"]).unwrap().contains("Nothing is wrong"));
    fs::rename("/boot/firmware/current/overlays", "/boot/firmware/overlays").unwrap();
    config("dtoverlay=gn16xx-tm1637-clock\ndtoverlay=gn16xx-tm1637-clock,clk=5,dio=6\n");
    diagnoses(&["was not applied", "Nothing is wrong"]);
    drop(panel);
    config("");

    let dtbo = Overlay::compile("p { compatible = \"gn,gn1637\"; clk-gpios = <&pio 7 6 0>; };");
    boot.put("overlay-user/mine.dtbo", &dtbo);
    boot.put("armbianEnv.txt", "user_overlays=sound mine\n");
    boot.put("mine.dtbo", &dtbo);
    boot.put(
        "extlinux/extlinux.conf",
        "LABEL a\n  FDTOVERLAYS /mine.dtbo\n",
    );
    diagnoses(&[
        "/boot/overlay-user/mine.dtbo, which /boot/armbianEnv.txt names",
        "/boot/mine.dtbo, which /boot/extlinux/extlinux.conf names",
        "It refers to &pio",
    ]);
}

#[test]
fn what_apply_has_added_is_followed_up() {
    let boot = Files("/boot");
    let tree = fs::read("/sys/firmware/fdt").unwrap();
    boot.put("dtb/box.dtb", &tree);
    boot.put("uEnv.txt", "FDT=/dtb/box.dtb\n");
    ctl(&["apply", "/overlays/tm1637-clock.dtbo"]).unwrap();
    diagnoses(&["gn16xx-applied-display.dtbo", "To do: Reboot"]);
    let panel = guest::panel::Panel::ready_made("tm1637-clock", "tm1637");
    assert!(ctl(&["doctor"]).unwrap().contains("Nothing is wrong"));
    drop(panel);

    let without_pins = "/dts-v1/; / { compatible = \"linux,dummy-virt\"; };";
    boot.put("dtb/box.dtb", Overlay::compile_source(without_pins));
    fails(&["apply", "--refresh"], &["boots with its own devicetree"]);
    diagnoses(&[
        "boots without the panels in /boot/gn16xx",
        "refers to &gpio",
    ]);
    boot.put("dtb/box.dtb", &tree);
    ctl(&["apply", "--refresh"]).unwrap();
    boot.put("uEnv.txt", "FDT=/dtb/box.dtb\n");
    diagnoses(&["have been taken out of /boot/uEnv.txt"]);
}

mod with_a_multiplexer {
    use super::*;

    /// The multiplexer is the kernel's pinctrl-single, on the registers of a device that has no driver.
    #[test]
    fn the_multiplexer_has_given_a_pin_away() {
        let _multiplexer = Overlay::with(
        "mux: mux@9030400 {
             compatible = \"pinctrl-single\"; reg = <0 0x9030400 0 0x10>; #pinctrl-cells = <1>;
             pinctrl-single,register-width = <32>; pinctrl-single,function-mask = <1>;
             uart: uart-pins { pinctrl-single,pins = <4 0>; };
         };
         modem { compatible = \"regulator-fixed\"; regulator-name = \"modem\";
                 pinctrl-names = \"default\"; pinctrl-0 = <&uart>; };
         gpio: socket99 { compatible = \"test,led-chip\"; gpio-controller; #gpio-cells = <2>;
                          gpio-ranges = <&mux 26 0 4>; };
         taken { compatible = \"titanmec,tm1640\"; clk-gpios = <&gpio 26 0>; dio-gpios = <&gpio 27 0>; };
         free { compatible = \"titanmec,tm1640\"; clk-gpios = <&gpio 28 0>; dio-gpios = <&gpio 29 0>; };",
    );
        for name in ["taken", "free"] {
            eventually(true, || Path::new("/sys/class/leds").join(name).exists());
        }
        diagnoses(&[
        "/taken: The pin multiplexer has given the pin of dio-gpios to modem, for its function uart-pins",
        "/free: Nothing is wrong",
    ]);
        for name in ["taken", "free"] {
            guest::write(format!("{}/unbind", guest::panel::DRIVER), name);
        }
        // The emulator calls a pin without a chip an input, so reading debugfs makes writes fail.
        log::allow(&["a GPIO fails"]);
    }
}
