// SPDX-License-Identifier: GPL-2.0

//! Binding, unbinding and unloading, alone and in company.

use guest::{
    chips::{ALL, GN1628, GN1637, MAIN},
    eventually, load_driver, log,
    overlay::Overlay,
    panel::Panel,
    run,
    setup::Setup,
    sleep_ms,
};
use std::{fs::File, io::Write};

fn assert_dark_and_still(panel: &Panel) {
    let state = panel.record(|| sleep_ms(2000));
    assert_eq!(
        [
            state.number("duty"),
            state.number("calls"),
            state.number("idle")
        ],
        [0, 0, 1]
    );
    assert!(!panel.path("message").exists());
}

#[test]
fn the_first_frame_is_mode_ram_and_display_on() {
    let panel = Setup::bare(GN1628).with("gn,boot-message = \"1\";").bind();
    let ram = "c0 06 00 00 00 00 00 00 00 00 00 00 00 00 00";
    assert_eq!(panel.socket.state().transfers(), ["00", "40", ram, "8f"]);
}

#[test]
fn unbind_leaves_the_panel_dark_and_still() {
    for chip in MAIN {
        let (panel, _keys) = Setup::new(chip).bind_busy();
        panel.unbind();
        assert_dark_and_still(&panel);
        panel.rebind();
        panel.displays("1234", "1234");
    }
}

#[test]
fn unload_leaves_the_panel_dark_and_still() {
    let (panel, _keys) = Setup::new(GN1628).bind_busy();
    run("rmmod", &["gn16xx"]);
    let unloaded = std::panic::catch_unwind(|| assert_dark_and_still(&panel));
    load_driver();
    unloaded.unwrap();
    panel.displays("1234", "1234");
}

#[test]
fn removing_the_overlay_unbinds() {
    let (mut panel, _keys) = Setup::new(GN1637).bind_busy();
    panel.overlay = None;
    assert!(!panel.is_bound());
    assert_dark_and_still(&panel);
    log::expect(&[]);
}

#[test]
fn retain_state_shutdown_outlasts_unbind() {
    let panel = Setup::new(GN1628)
        .with("retain-state-shutdown;")
        .with_lan_icon()
        .bind();
    panel.set("brightness", "2");
    panel.set("lan/brightness", "1");
    panel.set("message", "12.34");
    panel.unbind();
    assert_eq!(panel.record(|| sleep_ms(2000)).number("calls"), 0);
    assert_eq!(panel.text(), "12.34 +lan");
    panel.has_duty(2);
}

#[test]
fn what_outlasts_it_is_the_message_with_every_digit_lit() {
    for (file, value, shown) in [("alert", "60000 8", "8   "), ("blink", "1-3", "   4")] {
        let panel = Setup::new(GN1628).with("retain-state-shutdown;").bind();
        panel.set("message", "1234");
        panel.set(file, value);
        panel.shows(shown);
        panel.unbind();
        assert_eq!(panel.text(), "1234");
    }
}

#[test]
fn an_alert_that_is_renewed_during_the_unbind_does_not_outlast_it() {
    let setup = Setup::new(GN1628).with("retain-state-shutdown; clock-frequency = <1000>;");
    let panel = setup.bind_quiet();
    panel.displays("1234", "1234");
    let alert = panel.path("alert");
    std::thread::scope(|scope| {
        scope.spawn(|| {
            while guest::try_write(&alert, "1500 8").is_ok() {
                sleep_ms(5);
            }
        });
        sleep_ms(20);
        panel.unbind();
    });
    assert_eq!(panel.text(), "1234");
}

#[test]
fn files_held_open_fail_after_unbind() {
    let panel = Setup::new(GN1628).all_keys().bind();
    let mut message = File::create(panel.path("message")).unwrap();
    let mut keys = panel.open_keys();
    panel.unbind();
    panel.rebind();
    assert_eq!(
        message.write(b"1").unwrap_err().raw_os_error(),
        Some(nix::libc::ENODEV)
    );
    assert!(keys.0.fetch_events().is_err());
}

#[test]
fn sixteen_panels_work_side_by_side() {
    let bind = |n: usize| Setup::new(ALL[n]).at(n as u32).all_keys().bind();
    let mut panels: Vec<Panel> = (0..16).map(bind).collect();
    for (n, panel) in panels.iter().enumerate() {
        panel.set("message", &format!("{}", 1000 + n));
    }
    for (n, panel) in panels.iter().enumerate() {
        panel.shows(&format!("{}", 1000 + n));
    }

    let mut keys = [panels[0].open_keys(), panels[1].open_keys()];
    panels[1].reports(&mut keys[1], (0, 0));
    keys[0].expect_nothing();

    // Overlays come off in the reverse of the order that they went on in.
    while panels.pop().is_some() {}
}

#[test]
fn a_name_in_use_asks_for_a_label() {
    let first = Setup::new(GN1628).bind();
    let second = Setup::new(GN1628)
        .at(1)
        .with("label = \"display\";")
        .apply();
    assert!(!second.is_bound());
    log::expect(&[
        "/display1: label: the name \"display\" is in use; give this panel a label",
        "error -17",
    ]);
    first.displays("1234", "1234");
}

#[test]
fn a_busy_pin_is_named() {
    let first = Setup::new(GN1628).bind();
    let second = Overlay::with(&Setup::new(GN1637).node().replacen("display", "other", 1));
    log::expect(&["/other: clk-gpios: pin 17 is busy", "error -16"]);
    drop(second);
    first.displays("1234", "1234");
}

#[test]
fn a_pin_that_spi_gpio_holds_is_named() {
    let _spi = Overlay::with(
        "spi { compatible = \"spi-gpio\"; #address-cells = <1>; #size-cells = <0>;
               sck-gpios = <&gpio0 3 0>; mosi-gpios = <&gpio0 27 0>; num-chipselects = <0>; };",
    );
    assert!(!Setup::new(GN1628)
        .apply()
        .is_bound_after(&["dio-gpios: pin 27 is busy", "error -16"]));
}

#[test]
fn stb_without_active_low_gets_a_warning() {
    let mut setup = Setup::new(GN1628);
    setup.flags[2] = Some(0);
    // With no chip, since one would be selected at all the wrong times.
    let panel = setup.told("unplug").apply();
    assert!(panel.is_bound_after(&["stb-gpios lacks GPIO_ACTIVE_LOW"]));
}

#[test]
fn the_probe_waits_for_its_gpio_controller() {
    let setup = Setup::new(GN1628).at(1);
    setup.socket.set_bound(false);
    let _overlay = Overlay::with(&setup.node());
    let deferred = guest::read("/sys/kernel/debug/devices_deferred");
    setup.socket.set_bound(true);

    assert!(deferred.contains("display1"), "{deferred}");
    eventually(true, || {
        std::path::Path::new("/sys/class/leds/display1").exists()
    });
    log::expect(&[]);
}
