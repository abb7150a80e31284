// SPDX-License-Identifier: GPL-2.0

//! The packages on Debian, with its own kernel, systemd and udev.
//!
//! `install::` runs in one boot and `rebooted::` in the next. Each test builds on those before it,
//! so their names are in that order.

use guest::run;
use std::path::Path;

/// Runs a shell command, and returns all that it printed.
#[track_caller]
fn sh(command: &str) -> String {
    run("sh", &["-c", &format!("{{ {command}; }} >/tmp/said 2>&1 || {{ cat /tmp/said >&2; exit 1; }}; cat /tmp/said")])
}

fn module_is_installed() -> bool {
    !sh("modinfo -n gn16xx 2>/dev/null || true").is_empty()
}

mod install {
    use super::*;

    #[test]
    fn a_missing_headers_get_the_command_that_installs_them() {
        sh("mkdir -p /boot/firmware/overlays");
        let said = sh("apt install /opt/test/gn16xx-dkms_*.deb");
        assert!(said.contains("its headers are not installed"), "{said}");

        // A kernel that is installed later is skipped too, and its package does not suffer.
        sh("rm /boot/firmware/overlays/gn16xx-tm1637-clock.dtbo");
        let later = sh("dpkg-reconfigure linux-image-$(uname -r)");
        sh("diff -r /boot/firmware/overlays /usr/lib/gn16xx/overlays");
        assert!(later.contains("has no driver for the panel yet"), "{later}");
        assert_eq!(sh("dpkg --audit"), "");
        assert!(!module_is_installed());

        let command = said
            .lines()
            .find_map(|line| line.strip_prefix("gn16xx: to build it: "));
        let said = sh(&format!(
            "{} || {{ tail -n 60 /var/lib/dkms/gn16xx/*/build/make.log; false; }}",
            command.expect(&said)
        ));
        assert!(module_is_installed(), "{said}");
        let log = sh("cat /var/lib/dkms/gn16xx/*/$(uname -r)/*/log/make.log");
        assert!(log.contains("linux/linux-7.3.tar.xz"), "{log}");
        assert!(!log.contains("syntax error"), "{log}");
    }

    #[test]
    fn b_another_kernel_leaves_the_module_alone() {
        assert!(sh("dkms status").trim_end().ends_with(": installed"));

        let other = "/lib/modules/7.30.1-arm64";
        sh(&format!("mkdir {other} && touch {other}/modules.order"));
        let said = sh("dpkg-reconfigure gn16xx-dkms");
        sh(&format!("rm -r {other}"));
        let reason = "not built for 7.30.1-arm64, so a panel stays dark on that kernel: \
                      this package is for Linux 6.18 to 7.3";
        assert!(said.contains(reason), "{said}");
        assert!(module_is_installed(), "{said}");
    }

    #[test]
    fn c_the_tool_installs() {
        sh("apt install /opt/test/gn16xxctl_*.deb");
        assert!(sh("zcat /usr/share/man/man1/gn16xxctl.1.gz").contains("Blink the colon"));
        sh("bash -c '. /usr/share/bash-completion/completions/gn16xxctl; complete -p gn16xxctl'");
        assert_eq!(
            sh("systemd-analyze verify --man=no gn16xx.service gn16xx-clock.service"),
            ""
        );
        assert_eq!(sh("systemctl is-enabled gn16xx || true"), "disabled\n");
        sh("echo OPTIONS=--12h >/etc/default/gn16xx-clock; systemctl enable gn16xx-clock");
    }
}

mod rebooted {
    use super::*;
    use evdev::KeyCode;
    use guest::{eventually, log, manual::recipe, panel::Panel};
    use std::fs;

    /// Returns the panel of the board's tree, once its probe has moved a pin.
    fn panel() -> Panel {
        let panel = Panel::described_by("/proc/device-tree/display".as_ref());
        eventually(true, || panel.is_bound());
        panel
    }

    /// Whether a user who has just these groups can write `value` to `file`.
    fn can_write(groups: &str, file: &Path, value: &str) -> bool {
        let user = format!("setpriv --reuid=nobody --regid=nogroup --groups={groups}");
        let write = format!("echo {value} >{}", file.display());
        sh(&format!(
            "{user} sh -c '{write}' 2>/dev/null && echo yes || true"
        )) == "yes\n"
    }

    #[test]
    fn a_the_module_loads_by_itself() {
        sh("udevadm settle");
        panel();
        assert!(sh("gn16xxctl doctor").contains("Nothing is wrong"));

        // Debian warns of things that this board lacks, and of modules that it has not signed.
        let mut warnings = log::take();
        warnings.retain(|line| line.contains("gn16xx") || line.contains("line_display"));
        assert_eq!(warnings, [""; 0]);
    }

    #[test]
    fn b_the_unit_shows_the_time_without_root() {
        let panel = panel();
        sh("date -s '2027-01-01 21:05:00'");
        panel.shows(" 9:05");
        let user = sh("stat -c %u /proc/$(systemctl show -P MainPID gn16xx-clock)");
        assert_ne!(user.trim(), "0");
        sh("systemctl stop gn16xx-clock");
        panel.shows("    ");
    }

    #[test]
    fn c_the_group_may_write_and_others_may_not() {
        let panel = panel();
        for (file, value) in [
            ("message", "12:34"),
            ("brightness", "2"),
            ("mode", "7x10"),
            ("lan/brightness", "1"),
            ("lan/trigger", "netdev"),
            ("lan/device_name", "lo"),
            ("lan/link", "1"),
            ("lan/trigger", "timer"),
            ("lan/delay_off", "0"),
        ] {
            assert!(!can_write("users", &panel.path(file), value), "{file}");
            assert!(can_write("gn16xx", &panel.path(file), value), "{file}");
            sh("udevadm settle");
        }
        panel.shows("12:34 +lan");
        panel.has_duty(2);
    }

    #[test]
    fn c_the_service_runs_without_root_and_survives_a_reload() {
        let panel = panel();
        let config =
            "shutdown = '0'\n[icons]\nlan = { trigger = 'netdev', device_name = 'lo', link = 1 }";
        fs::write("/etc/gn16xx.toml", config).unwrap();
        sh("date -s '2027-01-01 21:05:00'; systemctl start gn16xx");
        panel.shows("21:05 +lan");
        let user = sh("stat -c %u /proc/$(systemctl show -P MainPID gn16xx)");
        sh("rmmod gn16xx; date -s '2027-01-01 22:06:00'; modprobe gn16xx");
        panel.shows("22:06 +lan");
        assert_ne!(user.trim(), "0");

        // The unit's lock on the panel must be the one that others see.
        sh("! flock -n /sys/class/leds/display/raw true");
        sh("systemd-analyze security --threshold=25 gn16xx");
        sh("systemctl stop gn16xx; rm /etc/gn16xx.toml");
        panel.shows("0   ");
    }

    #[test]
    fn d_a_key_runs_a_command() {
        let panel = panel();
        let [triggers, script, commands] = recipe("A key that runs a command")[..] else {
            panic!()
        };
        fs::write("/etc/triggerhappy/triggers.d/panel.conf", triggers).unwrap();
        fs::write("/usr/local/bin/ok-key", script).unwrap();
        sh(commands.trim());
        let key = |code| {
            panel
                .mapped_keys()
                .iter()
                .find(|key| key.1 == code)
                .unwrap()
                .0
        };
        let (up, ok) = (key(KeyCode::KEY_UP.0), key(KeyCode::KEY_OK.0));
        let logged = || sh("journalctl -b -o cat -t nobody");
        let is_timing = || {
            let mut processes = fs::read_dir("/proc").unwrap().flatten();
            processes.any(|process| {
                fs::read(process.path().join("comm")).is_ok_and(|name| name == b"sleep\n")
            })
        };

        panel.press(ok);
        eventually("long press\n", logged);
        panel.release(ok);
        // triggerhappy takes two keys that change in one scan for a combination.
        guest::sleep_ms(1000);
        panel.press(up);
        eventually("long press\nup\n", logged);
        panel.release(up);
        guest::sleep_ms(1000);
        panel.press(ok);
        eventually(true, is_timing);
        panel.release(ok);
        eventually("long press\nup\nshort press\n", logged);
    }

    #[test]
    fn d_keys_are_reported() {
        let panel = panel();
        let (key, code) = panel.mapped_keys()[0];
        let scan = format!("scan {}", panel.chip.scan_code(key));
        let mut keys = panel.open_keys();
        panel.press(key);
        keys.expect(&[&scan, &format!("down {code}")]);
        panel.release(key);
        keys.expect(&[&scan, &format!("up {code}")]);
        panel.forgive(&[]);
        log::expect(&[]);
    }

    #[test]
    fn e_an_upgrade_that_cannot_build_says_so() {
        sh("mv $(realpath $(rustc --print sysroot)/lib/rustlib/src/rust) /opt/test/rust-src");
        let said = sh("dpkg --install /opt/test/gn16xx-dkms_*.deb");
        assert!(said.contains("a panel stays dark"), "{said}");
        assert!(said.contains("gn16xx: to build it: apt install"), "{said}");
        assert!(!module_is_installed());
    }

    #[test]
    fn f_removing_the_packages_leaves_nothing() {
        sh("rmmod gn16xx; apt purge gn16xx-dkms gn16xxctl");
        assert!(!module_is_installed());
        let left = "find /usr/lib/modules/*/ /usr/src /var/lib/dkms /etc/systemd /etc/kernel \
                    /boot -maxdepth 3 -name '*gn16xx*'";
        assert_eq!(sh(left), "");
    }
}
