// SPDX-License-Identifier: GPL-2.0

//! The packages on Debian, with its own kernel, systemd and udev.
//!
//! `install::` runs in one boot and `rebooted::` in the next. Each test builds on those before it,
//! so their names are in that order.

use guest::run;
use manual::block;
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

    const DARK: &str = "so a panel stays dark on that kernel";

    #[test]
    fn a_missing_headers_and_a_failed_build_leave_apt_working() {
        sh("mkdir -p /boot/firmware/overlays");
        let said = sh("apt install /opt/test/gn16xx-dkms_*.deb");
        assert!(said.contains("its headers are not installed"), "{said}");
        assert!(sh("dkms status").trim_end().ends_with(": added"));
        let command = said
            .lines()
            .find_map(|line| line.strip_prefix("gn16xx: to build it: "));

        sh("sed -i '1i #error A header has changed.' /usr/src/gn16xx-*/compat/bridge/bridge.h");
        sh("rm /boot/firmware/overlays/gn16xx-tm1637-clock.dtbo");
        let log = format!("/var/log/gn16xx-{}.log", sh("uname -r").trim());
        for command in [
            command.expect(&said),
            "apt install --reinstall linux-image-$(uname -r)",
        ] {
            let said = sh(command);
            assert_eq!(said.matches(DARK).count(), 1, "{said}");
            let error = said
                .lines()
                .find(|line| line.contains("the first error is"));
            assert!(
                error
                    .expect(&said)
                    .ends_with("#error A header has changed."),
                "{said}"
            );
            assert!(said.contains(&log), "{said}");
            assert_eq!(sh("dpkg --audit"), "");
        }
        sh(&format!("grep 'A header has changed' {log}"));
        sh("diff -r /boot/firmware/overlays /usr/lib/gn16xx/overlays");
        assert!(!module_is_installed());
        sh("apt purge gn16xx-dkms");
    }

    #[test]
    fn b_the_readmes_command_builds_the_module() {
        let command = block("test=install-packages").trim();
        let said = sh(&format!(r#"sudo() {{ "$@"; }}; cd /opt/test; {command}"#));
        assert!(
            module_is_installed(),
            "{said}{}",
            sh("cat /var/log/gn16xx-*")
        );
        assert!(!said.contains(DARK), "{said}");
        assert!(sh("dkms status").trim_end().ends_with(": installed"));
    }

    #[test]
    fn c_another_kernel_leaves_the_module_alone() {
        let other = "/lib/modules/7.30.1-arm64";
        sh(&format!("mkdir {other} && touch {other}/modules.order"));
        let said = sh("dpkg-reconfigure gn16xx-dkms");
        sh(&format!("rm -r {other}"));
        let reason = format!("not built for 7.30.1-arm64, {DARK}: its headers are not installed");
        assert!(said.contains(&reason), "{said}");
        assert!(!said.contains("building"), "{said}");
        assert!(module_is_installed(), "{said}");
    }

    #[test]
    fn c_new_headers_under_the_same_name_get_a_new_module() {
        let symbols = "/lib/modules/$(uname -r)/build/Module.symvers";
        sh(&format!("sed -i '/\\sjbd2_/d' {symbols}"));
        let said = sh("apt install --reinstall linux-image-$(uname -r)");
        assert!(said.contains("building the module"), "{said}");
        assert!(module_is_installed(), "{said}");
        let log = sh("cat /var/lib/dkms/gn16xx/*/$(uname -r)/*/log/make.log");
        assert!(log.contains("bindings.o"), "{log}");
        assert!(!log.contains("RUSTC   core.o"), "{log}");
    }

    #[test]
    fn d_the_tool_is_installed() {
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
    use guest::{eventually, log, panel::Panel};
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
        let panel = panel();
        let command = block("test=echo").trim();
        sh(&format!(r#"sudo() {{ "$@"; }}; {command}"#));
        panel.shows("12:34");
        assert!(sh("gn16xxctl doctor").contains("Nothing is wrong"));

        // Debian warns of things that this board lacks, and of modules that it has not signed.
        let mut warnings = log::take();
        warnings.retain(|line| line.contains("gn16xx") && !line.contains("taint"));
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
        sh("date -s '2027-01-01 21:05:00'");
        sh(&block("test=enable-service").trim().replace("sudo ", ""));
        panel.shows("21:05 +lan");
        let user = sh("stat -c %u /proc/$(systemctl show -P MainPID gn16xx)");
        sh("rmmod gn16xx; date -s '2027-01-01 22:06:00'; modprobe gn16xx");
        panel.shows("22:06 +lan");
        assert_ne!(user.trim(), "0");

        // The unit's lock on the panel must be the one that others see.
        sh("! flock -n /sys/class/leds/display/raw true");
        sh("systemd-analyze security --threshold=25 gn16xx");
        sh("systemctl disable --now gn16xx; rm /etc/gn16xx.toml");
        panel.shows("0   ");
    }

    #[test]
    fn d_a_key_runs_a_command() {
        let panel = panel();
        let [triggers, script, commands] = [
            "test=key-triggers",
            "test=key-script",
            "test=restart-triggerhappy",
        ]
        .map(block);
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
        panel.reports_a_key();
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
    fn f_the_ready_built_package_takes_over() {
        sh("rmmod gn16xx; apt install /opt/test/gn16xx-modules-*.deb; modprobe gn16xx");
        assert_eq!(sh("dkms status"), "");
        panel().displays("5678", "5678");
        sh("diff -r /boot/firmware/overlays /usr/lib/gn16xx/overlays");
        let said = sh("/etc/kernel/postinst.d/zz-gn16xx 7.30.1-arm64");
        assert!(said.contains("stays dark on Linux 7.30.1-arm64"), "{said}");
    }

    #[test]
    fn g_removing_the_packages_leaves_nothing() {
        sh("rmmod gn16xx; apt purge gn16xx-dkms gn16xxctl gn16xx-modules-$(uname -r)");
        assert!(!module_is_installed());
        let left = "find /usr/lib/modules/*/ /usr/src /var/lib/dkms /etc/systemd /etc/kernel \
                    /boot /var/cache /var/log -maxdepth 3 -name '*gn16xx*'";
        assert_eq!(sh(left), "");
        assert!(!Path::new("/var/lib/gn16xx").exists());
    }
}
