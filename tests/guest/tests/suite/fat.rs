// SPDX-License-Identifier: GPL-2.0

//! `gn16xxctl apply` on a real FAT file system that is full or read-only, or loses the program at any step.

use guest::{busybox, overlay::Overlay, run};
use nix::{
    sys::{
        ptrace,
        wait::{waitpid, WaitStatus},
    },
    unistd::Pid,
};
use std::{
    collections::BTreeMap,
    fs,
    io::Write,
    path::{Path, PathBuf},
    process::{Child, Command, Stdio},
};

const CARD: &str = "/tmp/card";
const UENV: &str = "LINUX=/zImage\r\nFDT=/dtb/box.dtb\r\nAPPEND=quiet\r\n";

type Files = BTreeMap<PathBuf, Vec<u8>>;

fn files(directory: &Path) -> Files {
    let mut all = Files::new();
    for path in fs::read_dir(directory).unwrap().map(|e| e.unwrap().path()) {
        let name = PathBuf::from(path.file_name().unwrap());
        match path.is_dir() {
            true => all.extend(files(&path).into_iter().map(|(p, c)| (name.join(p), c))),
            false => drop(all.insert(name, fs::read(path).unwrap())),
        }
    }
    all
}

/// The directory of a mounted image, and its loop device.
struct Card(&'static str, String);

impl Card {
    fn mount(directory: &'static str) -> Self {
        fs::create_dir_all(directory).unwrap();
        let device = run("busybox", &["losetup", "-f"]).trim().to_owned();
        busybox(&format!("losetup {device} {directory}.img"));
        busybox(&format!("mount -t vfat {device} {directory}"));
        Self(directory, device)
    }

    fn with(contents: &Files) -> Self {
        fs::write(format!("{CARD}.img"), vec![0; 1 << 20]).unwrap();
        busybox(&format!("mkdosfs {CARD}.img"));
        let card = Self::mount(CARD);
        for (name, bytes) in contents {
            let path = Path::new(CARD).join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, bytes).unwrap();
        }
        nix::unistd::sync();
        card
    }

    fn files(&self) -> Files {
        files(self.0.as_ref())
    }

    /// Returns the files that would be left if the power failed now.
    fn files_on_the_disk(&self) -> Files {
        fs::copy(format!("{CARD}.img"), "/tmp/copy.img").unwrap();
        Self::mount("/tmp/copy").files()
    }
}

impl Drop for Card {
    fn drop(&mut self) {
        busybox(&format!("umount {}", self.0));
        busybox(&format!("losetup -d {}", self.1));
    }
}

fn tree() -> Vec<u8> {
    Overlay::compile_source(
        "/dts-v1/; / { compatible = \"test,box\"; gpio: gpio { gpio-controller; #gpio-cells = <2>; };
         __symbols__ { gpio = &gpio; }; user { pins = <&gpio>; }; };",
    )
}

fn tv_box() -> Files {
    Files::from([
        ("uEnv.txt".into(), UENV.into()),
        ("dtb/box.dtb".into(), tree()),
    ])
}

fn raspberry_pi() -> Files {
    Files::from([
        ("config.txt".into(), "[pi4]\narm_boost=1".into()),
        ("bcm2711-rpi-4-b.dtb".into(), tree()),
    ])
}

const FIRST: &str = "/overlays/tm1637-clock.dtbo";
const SECOND: &str = "/overlays/gn1628.dtbo";

/// The program does nothing until [`feed`] has given it the board's devicetree.
fn start(action: &str) -> Child {
    let mut tool = Command::new("gn16xxctl");
    tool.args([
        "apply",
        action,
        "--boot",
        CARD,
        "--board",
        "/proc/self/fd/0",
    ]);
    tool.stdin(Stdio::piped()).stdout(Stdio::null());
    tool.stderr(Stdio::piped()).spawn().unwrap()
}

fn feed(tool: &mut Child) {
    tool.stdin.take().unwrap().write_all(&tree()).unwrap();
}

fn apply(action: &str) -> Result<(), String> {
    let mut tool = start(action);
    feed(&mut tool);
    let output = tool.wait_with_output().unwrap();
    let said = String::from_utf8(output.stderr).unwrap();
    output.status.success().then_some(()).ok_or(said)
}

/// Kills the program at the system call that has changed the card for the `nth` time. Returns whether it
/// got that far.
fn kill_at(card: &Card, action: &str, mut nth: usize) -> bool {
    let mut tool = start(action);
    let pid = Pid::from_raw(tool.id() as i32);
    ptrace::attach(pid).unwrap();
    feed(&mut tool);
    let mut last = card.files();
    while let Ok(WaitStatus::Stopped(..)) = waitpid(pid, None) {
        let now = card.files();
        nth -= usize::from(now != last);
        last = now;
        if nth == 0 {
            tool.kill().unwrap();
            break;
        }
        ptrace::syscall(pid, None).unwrap();
    }
    let _ = tool.wait();
    nth == 0
}

/// Returns the configuration, and the files that it makes the bootloader load.
fn boots_with(files: &Files) -> Vec<Vec<u8>> {
    let file = |name: &str| files.get(Path::new(name)).expect(name).clone();
    let is_pi = files.contains_key(Path::new("config.txt"));
    let config = file(if is_pi { "config.txt" } else { "uEnv.txt" });
    let mut loaded = vec![config.clone()];
    for line in String::from_utf8(config).unwrap().lines() {
        loaded.extend(line.strip_prefix("FDT=/").map(file));
        let overlay = line.strip_prefix("dtoverlay=");
        loaded.extend(overlay.map(|name| file(&format!("overlays/{name}.dtbo"))));
    }
    loaded
}

#[test]
fn a_kill_or_a_power_cut_at_any_step_leaves_the_old_boot_or_the_new() {
    for original in [tv_box(), raspberry_pi()] {
        let mut before = original.clone();
        for action in [FIRST, SECOND, "--remove"] {
            let card = Card::with(&before);
            apply(action).unwrap();
            let after = card.files();
            assert_eq!(card.files_on_the_disk(), after, "{action} has not synced");
            drop(card);
            let allowed = [boots_with(&before), boots_with(&after)];
            assert_ne!(allowed[0], allowed[1]);

            for nth in 1.. {
                let card = Card::with(&before);
                if !kill_at(&card, action, nth) {
                    assert!(nth > 4, "{action} has only {nth} steps");
                    break;
                }
                for files in [card.files_on_the_disk(), card.files()] {
                    assert!(
                        allowed.contains(&boots_with(&files)),
                        "{action}, step {nth}"
                    );
                }
                // The user either tries again or gives up.
                let (next, expected) = [(action, &after), ("--remove", &original)][nth % 2];
                apply(next).unwrap();
                let names = |files: &Files| Vec::from_iter(files.keys().cloned());
                assert_eq!(
                    names(&card.files()),
                    names(expected),
                    "{action}, step {nth}"
                );
                assert!(card.files() == *expected, "{action}, step {nth}");
            }
            before = after;
        }
        assert!(before == original);
    }
    // A copy of a mounted image counts as one that was not unmounted.
    guest::log::allow(&["not properly unmounted"]);
}

#[test]
fn a_disk_that_fills_up_at_any_point_changes_nothing() {
    for original in [tv_box(), raspberry_pi()] {
        let card = Card::with(&original);
        let mut filler = fs::File::create(format!("{CARD}/filler")).unwrap();
        while filler.write_all(&[0; 512]).is_ok() {}
        let mut failures = 0;
        loop {
            let before = card.files();
            let Err(said) = apply(FIRST) else { break };
            assert!(
                said.contains("nothing has changed") && said.contains("No space"),
                "{said}"
            );
            assert!(card.files() == before && !Path::new(CARD).join("gn16xx").exists());
            failures += 1;
            filler
                .set_len(filler.metadata().unwrap().len() - 512)
                .unwrap();
        }
        assert!(failures > 4);
        assert_eq!(boots_with(&card.files()).len(), 2);
    }
}

#[test]
fn a_read_only_disk_changes_nothing() {
    let card = Card::with(&tv_box());
    apply(FIRST).unwrap();
    let before = card.files();
    run("busybox", &["mount", "-o", "remount,ro", CARD]);
    for action in [SECOND, "--remove"] {
        let said = apply(action).unwrap_err();
        assert!(
            said.contains("nothing has changed") && said.contains("Read-only"),
            "{said}"
        );
    }
    // There is nothing to do at each boot, so that works here too.
    apply("--refresh").unwrap();
    assert!(card.files() == before);
}
