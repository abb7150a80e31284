// SPDX-License-Identifier: GPL-2.0

use super::{serve, Modules, CONFIG};
use guest::{
    busybox, chips::GS1629B, eventually, panel::Panel, setup::Setup, sleep_ms, tool::Tool,
    wiring::Wiring, write,
};
use std::{fs, os::unix::process::CommandExt, path::Path, process::Command};

const RULES: &str = include_str!("../../../../../packaging/system/70-gn16xx.rules");

const ETHERNET: [&str; 4] = ["dimlib", "failover", "net_failover", "virtio_net"];
const USB_PORT: [&str; 5] = [
    "usb-common",
    "usbcore",
    "udc-core",
    "dummy_hcd",
    "libcomposite",
];
const USB_DISK: [&str; 2] = ["usb_f_mass_storage", "g_mass_storage removable=1"];

/// A panel that has these icons and no digits.
fn with_icons(names: &[&str]) -> Panel {
    let icons = (0..)
        .zip(names)
        .map(|(n, name)| ((0, n), name.to_string()))
        .collect();
    Setup::bare(GS1629B)
        .wired(Wiring {
            icons,
            ..Wiring::default()
        })
        .bind_quiet()
}

#[track_caller]
fn has_trigger(panel: &Panel, icon: &str, trigger: &str) {
    let current = || {
        panel
            .get(&format!("{icon}/trigger"))
            .split(['[', ']'])
            .nth(1)
            .unwrap()
            .to_owned()
    };
    eventually(trigger, current);
}

#[track_caller]
fn stays(panel: &Panel, text: &str) {
    sleep_ms(2000);
    assert_eq!(panel.text(), text);
}

#[test]
fn lan_follows_the_wired_interface_that_has_a_link() {
    for (triggers, trigger) in [(&["ledtrig-netdev"][..], "netdev"), (&[], "none")] {
        let (panel, _triggers) = (with_icons(&["lan", "wlan"]), Modules::load(triggers));
        let service = serve("");
        let _virtual = Modules::load(&["dummy"]);
        busybox("ip link set dummy0 up");
        busybox("ip link set lo up");
        stays(&panel, "");

        let ethernet = Modules::load(&ETHERNET);
        has_trigger(&panel, "lan", trigger);
        for (command, text) in [
            ("eth1 up", " +lan"),
            ("eth1 down", ""),
            ("eth0 name end0", ""),
            ("end0 up", " +lan"),
        ] {
            busybox(&format!("ip link set {command}"));
            stays(&panel, text);
        }
        has_trigger(&panel, "lan", trigger);
        drop(ethernet);
        stays(&panel, "");
        assert_eq!(service.log(), [""; 0]);
    }
}

#[test]
fn wlan_gets_the_wireless_interface_and_a_trigger_that_is_loaded_later() {
    let panel = with_icons(&["lan", "wlan", "wlan-hi", "wlan-lo"]);
    let _service = serve("");
    let _radio = Modules::load(&["dummy", "firmware_class", "cfg80211", "virt_wifi"]);
    busybox("ip link add link dummy0 name radio0 type virt_wifi");
    let triggers = Modules::load(&["ledtrig-netdev"]);
    for icon in ["wlan", "wlan-hi", "wlan-lo"] {
        has_trigger(&panel, icon, "netdev");
    }
    eventually(["radio0", "1"], || {
        ["wlan/device_name", "wlan/link"].map(|file| panel.get(file))
    });
    has_trigger(&panel, "lan", "none");

    drop(triggers);
    sleep_ms(500);
    let _triggers = Modules::load(&["ledtrig-netdev"]);
    has_trigger(&panel, "wlan", "netdev");
    busybox("ip link delete radio0");
}

#[test]
fn usb_is_lit_by_a_disk_and_by_no_other_device() {
    for (triggers, trigger) in [(&["ledtrig-usbport"][..], "usbport"), (&[], "none")] {
        let (panel, _service) = (with_icons(&["usb"]), serve(""));
        let (_port, _triggers) = (Modules::load(&USB_PORT), Modules::load(triggers));
        let other = Modules::load(&["usb_f_ss_lb", "g_zero"]);
        eventually(true, || fs::exists("/sys/bus/usb/devices/1-1").unwrap());
        stays(&panel, "");
        drop(other);

        for _ in 0..2 {
            let disk = Modules::load(&USB_DISK);
            panel.shows(" +usb");
            has_trigger(&panel, "usb", trigger);
            drop(disk);
            panel.shows("");
        }
    }
}

/// QEMU's board has none of these devices, so files stand in for them. An event makes the service look.
#[test]
fn sd_hdmi_and_bluetooth_follow_sysfs_and_power_is_on() {
    let panel = with_icons(&["sd", "hdmi", "bluetooth", "power", "alarm", "hd"]);
    for directory in ["/tmp/real", "/tmp/class", "/tmp/bus"] {
        fs::create_dir_all(directory).unwrap();
    }
    busybox("mount -t sysfs sys /tmp/real");
    for (directory, kept) in [("bus", "platform"), ("class", "leds")] {
        busybox(&format!(
            "ln -sf /tmp/real/{directory}/{kept} /tmp/{directory}"
        ));
        busybox(&format!("mount --bind /tmp/{directory} /sys/{directory}"));
    }
    let result = std::panic::catch_unwind(|| {
        let _service = serve("");
        panel.shows(" +power");
        has_trigger(&panel, "power", "default-on");
        for (file, value, text) in [
            ("bus/mmc/devices/mmc1:0001/type", "MMC", ""),
            ("bus/mmc/devices/mmc0:aaaa/type", "SD", " +sd"),
            ("class/drm/card0-Composite-1/status", "connected", " +sd"),
            ("class/drm/card0-HDMI-A-1/status", "connected", " +sd +hdmi"),
            (
                "class/bluetooth/hci0/rfkill0/state",
                "1",
                " +sd +hdmi +bluetooth",
            ),
            (
                "class/drm/card0-HDMI-A-1/status",
                "disconnected",
                " +sd +bluetooth",
            ),
            ("class/bluetooth/hci0/rfkill0/state", "0", " +sd"),
        ] {
            let file = Path::new("/sys").join(file);
            fs::create_dir_all(file.parent().unwrap()).unwrap();
            fs::write(file, format!("{value}\n")).unwrap();
            write("/sys/devices/virtual/mem/null/uevent", "change");
            let hd = if text.contains("hdmi") { " +hd" } else { "" };
            stays(&panel, &format!("{text} +power{hd}"));
        }
    });
    busybox("umount /sys/bus /sys/class /tmp/real");
    result.unwrap();
    panel.shows("");
}

#[test]
fn a_trigger_that_somebody_else_has_set_is_left_alone() {
    let (panel, _network) = (
        with_icons(&["lan", "power", "usb"]),
        Modules::load(&["ledtrig-netdev"]),
    );
    panel.set("lan/trigger", "default-on");
    let service = serve("");
    has_trigger(&panel, "power", "default-on");
    stays(&panel, " +lan +power");
    panel.set("power/trigger", "none");
    panel.set("usb/trigger", "default-on");
    let _ethernet = Modules::load(&ETHERNET);
    stays(&panel, " +lan +usb");
    drop(service);
    stays(&panel, " +lan +usb");
}

#[test]
fn after_a_crash_it_knows_its_own_triggers() {
    let panel = with_icons(&["lan", "power", "usb"]);
    let _devices = Modules::load(&[&ETHERNET[..], &["ledtrig-netdev"]].concat());
    panel.set("usb/trigger", "default-on");
    let killed = serve("");
    has_trigger(&panel, "lan", "netdev");
    stays(&panel, " +power +usb");
    killed.kill();

    let service = serve("");
    busybox("ip link set eth1 up");
    stays(&panel, " +lan +power +usb");
    drop(service);
    stays(&panel, " +usb");
}

#[test]
fn the_configuration_overrides_and_what_it_gets_wrong_is_logged_once() {
    let panel = with_icons(&["lan", "power", "alarm", "play"]);
    panel.set("lan/trigger", "timer");
    let service = serve(
        "[icons]
         lan = { trigger = 'netdev', device_name = 'lo', link = true }
         power = { trigger = 'none', brightness = 0 }
         alarm = { trigger = 'timer', delay_on = 9, delay_off = 0 }
         play = { trigger = 'none', brightnes = 1 }
         eject = { trigger = 'none' }",
    );
    sleep_ms(200_000);
    let _triggers = Modules::load(&["ledtrig-netdev"]);
    busybox("ip link set lo up");
    stays(&panel, " +lan +alarm");
    let log = service.log();
    let expected = [
        "has no icon eject",
        "lan waits for the trigger netdev",
        "display::play/brightnes",
    ];
    assert!(
        log.len() == 3
            && log
                .iter()
                .zip(expected)
                .all(|(line, text)| line.contains(text)),
        "{log:#?}"
    );
}

/// Does what udev does for the rule, but only when it is called.
fn grant_access(panel: &Panel) {
    let script = RULES
        .split('\'')
        .nth(1)
        .unwrap()
        .replace("$$", "$")
        .replace("\\\"", "\"");
    fs::create_dir_all("/etc").unwrap();
    fs::write("/etc/group", "gn16xx:x:900:\n").unwrap();
    for led in fs::read_dir(panel.device().join("leds")).unwrap() {
        guest::run(
            "sh",
            &["-c", &script, led.unwrap().path().to_str().unwrap()],
        );
    }
}

#[test]
fn without_root_it_waits_until_udev_has_granted_access() {
    let panel = with_icons(&["lan", "usb"]);
    let triggers = ["ledtrig-netdev", "ledtrig-usbport"];
    let _devices = Modules::load(&[&ETHERNET[..], &USB_PORT, &triggers, &USB_DISK].concat());
    busybox("ip link set eth0 up");
    eventually(true, || fs::exists("/sys/bus/usb/devices/1-1:1.0").unwrap());
    fs::write(CONFIG, "").unwrap();
    busybox("install -d -o 901 /tmp/runtime");
    let service = Tool::spawn(
        Command::new("gn16xxctl")
            .args(["run", CONFIG])
            .env("RUNTIME_DIRECTORY", "/tmp/runtime")
            .uid(901)
            .gid(900),
    );

    // Each event makes it try again, and that does not make it complain any sooner.
    for _ in 0..15 {
        sleep_ms(20);
        write("/sys/devices/virtual/mem/null/uevent", "change");
    }
    grant_access(&panel);
    has_trigger(&panel, "lan", "netdev");
    has_trigger(&panel, "usb", "usbport");
    assert_eq!(panel.text(), "");
    grant_access(&panel);
    panel.shows(" +lan +usb");
    assert_eq!(service.log(), [""; 0]);
}
