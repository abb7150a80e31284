// SPDX-License-Identifier: GPL-2.0

//! The packages on Debian, with its own kernel, systemd and udev.
//!
//! `install::` runs in one boot and `rebooted::` in the next. Each test builds on those before it,
//! so their names are in that order.

use manual::block;
use std::{fs, path::Path, process::Command};

/// Runs a program, and returns whether it succeeded and all that it printed.
fn outcome(program: &mut Command) -> (bool, String) {
    let output = fs::File::create("/tmp/said").unwrap();
    program.stderr(output.try_clone().unwrap()).stdout(output);
    let succeeded = program.status().unwrap().success();
    let said = fs::read("/tmp/said").unwrap();
    (succeeded, String::from_utf8_lossy(&said).into())
}

/// Makes a command of a program and its arguments, which have spaces between them.
fn command(line: &str) -> Command {
    let mut words = line.split_whitespace();
    let mut program = Command::new(words.next().unwrap());
    program.args(words);
    program
}

/// Runs such a line, which has to succeed, and returns all that it printed.
#[track_caller]
fn exec(line: &str) -> String {
    let (succeeded, said) = outcome(&mut command(line));
    assert!(succeeded, "{line}: {said}");
    said
}

/// The same for a block of the manual, in the directory that has the packages.
#[track_caller]
fn follow(mark: &str) -> String {
    let (succeeded, said) = outcome(command("sh -ec").arg(block(mark)).current_dir("/opt/test"));
    assert!(succeeded, "{mark}: {said}");
    said
}

/// Returns the path of the file in `directory` whose name starts with `start`.
#[track_caller]
fn find(directory: &str, start: &str) -> String {
    let files = fs::read_dir(directory).unwrap().flatten();
    let mut names = files.map(|file| file.file_name().into_string().unwrap());
    let name = names.find(|name| name.starts_with(start)).expect(start);
    format!("{directory}/{name}")
}

fn package(start: &str) -> String {
    find("/opt/test", start)
}

fn release() -> String {
    exec("uname -r").trim().into()
}

fn module_is_installed() -> bool {
    outcome(&mut command("modinfo -n gn16xx")).0
}

fn merged_model() -> String {
    exec("fdtget /boot/gn16xx/merged.dtb / model")
}

mod install {
    use super::*;

    const DARK: &str = "so a panel stays dark on that kernel";

    fn read(path: &str) -> String {
        fs::read_to_string(path).expect(path)
    }

    fn log() -> String {
        format!("/var/log/gn16xx-{}.log", release())
    }

    fn reinstall_the_kernel() -> String {
        format!("apt install --reinstall linux-image-{}", release())
    }

    #[test]
    fn a_missing_headers_and_a_failed_build_leave_apt_working() {
        fs::create_dir_all("/boot/firmware/overlays").unwrap();
        let said = exec(&format!("apt install {}", package("gn16xx-dkms_")));
        assert!(said.contains("its headers are not installed"), "{said}");
        assert!(exec("dkms status").trim_end().ends_with(": added"));
        let advice = said
            .lines()
            .find_map(|line| line.strip_prefix("gn16xx: to build it: "));

        let error = "#error A header has changed.\n";
        let header = find("/usr/src", "gn16xx-") + "/compat/bridge/bridge.h";
        fs::write(&header, error.to_owned() + &read(&header)).unwrap();
        fs::remove_file("/boot/firmware/overlays/gn16xx-tm1637-clock.dtbo").unwrap();
        for line in [advice.expect(&said), &reinstall_the_kernel()] {
            let said = exec(line);
            assert_eq!(said.matches(DARK).count(), 1, "{said}");
            assert!(said.contains(error), "{said}");
            assert!(said.contains(&log()), "{said}");
            assert_eq!(exec("dpkg --audit"), "");
        }
        assert!(read(&log()).contains(error));
        exec("diff -r /boot/firmware/overlays /usr/lib/gn16xx/overlays");
        assert!(!module_is_installed());
        exec("apt purge gn16xx-dkms");
    }

    #[test]
    fn b_the_manuals_command_builds_the_module() {
        let said = follow("test=install-packages");
        assert!(module_is_installed(), "{said}{}", read(&log()));
        assert!(!said.contains(DARK), "{said}");
        assert!(exec("dkms status").trim_end().ends_with(": installed"));
    }

    #[test]
    fn c_another_kernel_leaves_the_module_alone() {
        let other = "/lib/modules/7.30.1-arm64";
        fs::create_dir(other).unwrap();
        fs::write(format!("{other}/modules.order"), "").unwrap();
        let said = exec("dpkg-reconfigure gn16xx-dkms");
        fs::remove_dir_all(other).unwrap();
        let reason = format!("not built for 7.30.1-arm64, {DARK}: its headers are not installed");
        assert!(said.contains(&reason), "{said}");
        assert!(!said.contains("building"), "{said}");
        assert!(module_is_installed(), "{said}");
    }

    #[test]
    fn c_new_headers_under_the_same_name_get_a_new_module() {
        let release = release();
        exec(&format!(
            r"sed -i /\sjbd2_/d /lib/modules/{release}/build/Module.symvers"
        ));
        let said = exec(&reinstall_the_kernel());
        assert!(said.contains("building the module"), "{said}");
        assert!(module_is_installed(), "{said}");
        let built = find("/var/lib/dkms/gn16xx", &format!("kernel-{release}"));
        let log = read(&format!("{built}/log/make.log"));
        assert!(log.contains("bindings.o"), "{log}");
        assert!(!log.contains("RUSTC   core.o"), "{log}");
    }

    #[test]
    fn d_the_tool_is_installed() {
        assert!(exec("zcat /usr/share/man/man1/gn16xxctl.1.gz").contains("Blink the colon"));
        let completions = "/usr/share/bash-completion/completions/gn16xxctl";
        let mut bash = command("bash -c");
        assert!(
            outcome(
                bash.arg("complete -p gn16xxctl")
                    .env("BASH_ENV", completions)
            )
            .0
        );
        assert_eq!(
            exec("systemd-analyze verify --man=no gn16xx.service gn16xx-clock.service gn16xx-refresh.service"),
            ""
        );
        for unit in ["gn16xx", "gn16xx-clock"] {
            let state = |name| exec(&format!("systemctl show -P {name} {unit}"));
            assert_eq!(state("UnitFileState"), "disabled\n");
            assert_eq!(state("ActiveState"), "inactive\n");
        }
        fs::write("/etc/default/gn16xx-clock", "OPTIONS=--12h\n").unwrap();
        exec("systemctl enable gn16xx-clock");
    }

    #[test]
    fn e_a_new_devicetree_is_merged_by_the_hook_and_at_shutdown() {
        let set_model = |name| exec(&format!("fdtput -t s /boot/box.dtb / model {name}"));
        fs::copy("/sys/firmware/fdt", "/boot/box.dtb").unwrap();
        fs::write("/boot/uEnv.txt", "FDT=/boot/box.dtb\n").unwrap();
        let overlay =
            exec("gn16xxctl overlay tm1637-clock --clk gpio1:17 --dio gpio1:27 --label new");
        let overlay = &overlay[overlay.find("/dts-v1/").unwrap()..];
        fs::write("/tmp/panel.dts", overlay).unwrap();
        exec("gn16xxctl apply /tmp/panel.dts");

        set_model("hook");
        exec("run-parts --regex=^zzz /etc/kernel/postinst.d");
        assert_eq!(merged_model(), "hook\n");
        set_model("trigger");
        exec("dpkg-trigger --no-await --by-package=dpkg /boot");
        exec("dpkg --triggers-only --pending");
        assert_eq!(merged_model(), "trigger\n");
        set_model("shutdown");
        exec("systemctl stop gn16xx-refresh");
        assert_eq!(merged_model(), "shutdown\n");
        set_model("boot");
    }
}

mod rebooted {
    use super::*;
    use guest::{eventually, log, panel::Panel};
    use std::os::unix::fs::MetadataExt;

    /// The start of a command for a user who has just the groups that follow.
    const AS_NOBODY: &str = "setpriv --reuid=nobody --regid=nogroup --groups";

    /// Returns the panel of the board's tree, once its probe has moved a pin.
    fn panel() -> Panel {
        let panel = Panel::described_by("/proc/device-tree/display".as_ref());
        eventually(true, || panel.is_bound());
        panel
    }

    /// Whether a user who has just these groups can write `value` to `file`.
    fn can_write(groups: &str, file: &Path, value: &str) -> bool {
        fs::write("/tmp/value", format!("{value}\n")).unwrap();
        let mut tee = command(&format!("{AS_NOBODY} {groups} tee"));
        outcome(tee.arg(file).stdin(fs::File::open("/tmp/value").unwrap())).0
    }

    /// Returns the directory in `/proc` of a unit's process.
    fn process(unit: &str) -> String {
        let id = exec(&format!("systemctl show -P MainPID {unit}"));
        format!("/proc/{}", id.trim())
    }

    fn runs_as_root(unit: &str) -> bool {
        fs::metadata(process(unit)).unwrap().uid() == 0
    }

    #[test]
    fn a_a_new_devicetree_is_merged_at_boot_but_not_without_the_package() {
        assert_eq!(merged_model(), "boot\n");
        exec("dpkg --remove gn16xxctl");
        assert_eq!(guest::read("/boot/uEnv.txt"), "FDT=/boot/box.dtb");
        exec(&format!("dpkg --install {}", package("gn16xxctl_")));
        assert!(guest::read("/boot/uEnv.txt").ends_with("FDT=/boot/gn16xx/merged.dtb"));
        exec("gn16xxctl apply --remove");
    }

    #[test]
    fn a_the_module_loads_by_itself() {
        exec("udevadm settle");
        let panel = panel();
        follow("test=echo");
        panel.shows("12:34");
        assert!(exec("gn16xxctl doctor").contains("Nothing is wrong"));

        // Debian warns of things that this board lacks, and of modules that it has not signed.
        let mut warnings = log::take();
        warnings.retain(|line| line.contains("gn16xx") && !line.contains("taint"));
        assert_eq!(warnings, [""; 0]);
    }

    #[test]
    fn b_the_unit_shows_the_time_without_root() {
        let panel = panel();
        exec("date -s 2027-01-01T21:05:00");
        panel.shows(" 9:05");
        assert!(!runs_as_root("gn16xx-clock"));

        // An upgrade restarts the unit, and leaves it enabled.
        let before = process("gn16xx-clock");
        exec(&format!("dpkg --install {}", package("gn16xxctl_")));
        assert_ne!(process("gn16xx-clock"), before);
        exec("systemctl is-enabled gn16xx-clock");
        exec("date -s 2027-01-01T22:06:00");
        panel.shows("10:06");

        exec("systemctl stop gn16xx-clock");
        panel.shows("    ");
    }

    #[test]
    fn c_the_group_may_write_and_others_may_not() {
        let panel = panel();
        for (file, value) in [
            ("message", "12:34"),
            ("alert", "1 8"),
            ("blink", ""),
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
            exec("udevadm settle");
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
        exec("date -s 2027-01-01T21:05:00");
        let last = block("test=three-commands").lines().last().unwrap();
        exec(last.strip_suffix(" && sudo reboot").unwrap());
        exec("systemctl is-enabled gn16xx");
        follow("test=enable-service");
        panel.shows("21:05 +lan");
        assert!(!runs_as_root("gn16xx"));
        exec("rmmod gn16xx");
        exec("date -s 2027-01-01T22:06:00");
        exec("modprobe gn16xx");
        panel.shows("22:06 +lan");

        // The unit's lock on the panel must be the one that others see.
        let (_, said) = outcome(&mut command("timeout 5 gn16xxctl clock"));
        assert!(said.contains("waiting for the other"), "{said}");
        exec("systemd-analyze security --threshold=25 gn16xx");
        exec("systemctl disable --now gn16xx");
        fs::remove_file("/etc/gn16xx.toml").unwrap();
        panel.shows("0   ");
    }

    #[test]
    fn d_the_group_may_read_the_keys_under_a_stable_name() {
        let panel = panel();
        let link = Path::new("/dev/input/gn16xx-display");
        assert_eq!(link.canonicalize().unwrap(), panel.event_device());
        for (group, may) in [("gn16xx", true), ("input", true), ("users", false)] {
            let line = format!("{AS_NOBODY} {group} head -c0 {}", link.display());
            assert_eq!(outcome(&mut command(&line)).0, may, "{group}");
        }

        let mut keys = command(&format!("{AS_NOBODY} gn16xx gn16xxctl keys"));
        let output = fs::File::create("/tmp/keys").unwrap();
        let mut keys = keys.stdout(output).spawn().unwrap();
        let (key, _) = panel.mapped_keys()[0];
        eventually(true, || {
            panel.press(key);
            guest::sleep_ms(300);
            panel.release(key);
            guest::sleep_ms(300);
            guest::read("/tmp/keys").ends_with(" release")
        });
        keys.kill().unwrap();
        keys.wait().unwrap();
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
        let library = exec("rustc --print sysroot").trim().to_owned() + "/lib/rustlib/src/rust";
        fs::rename(fs::canonicalize(library).unwrap(), "/opt/test/rust-src").unwrap();
        let said = exec(&format!("dpkg --install {}", package("gn16xx-dkms_")));
        assert!(said.contains("a panel stays dark"), "{said}");
        assert!(said.contains("gn16xx: to build it: apt install"), "{said}");
        assert!(!module_is_installed());
    }

    #[test]
    fn f_the_ready_built_package_takes_over() {
        exec("rmmod gn16xx");
        exec(&format!("apt install {}", package("gn16xx-modules-")));
        exec("modprobe gn16xx");
        assert_eq!(exec("dkms status"), "");
        panel().displays("5678", "5678");
        exec("diff -r /boot/firmware/overlays /usr/lib/gn16xx/overlays");
        let said = exec("/etc/kernel/postinst.d/zz-gn16xx 7.30.1-arm64");
        assert!(said.contains("stays dark on Linux 7.30.1-arm64"), "{said}");
    }

    #[test]
    fn g_removing_the_packages_leaves_nothing() {
        let release = release();
        exec("rmmod gn16xx");
        exec(&format!(
            "apt purge gn16xx-dkms gn16xxctl gn16xx-modules-{release}"
        ));
        assert!(!module_is_installed());
        let left = format!(
            "find /usr/lib/modules/{release} /usr/src /var/lib/dkms /etc/systemd /etc/kernel \
             /boot /var/cache /var/log -maxdepth 3 -name *gn16xx*"
        );
        assert_eq!(exec(&left), "");
        assert!(!Path::new("/var/lib/gn16xx").exists());
    }
}
