// SPDX-License-Identifier: GPL-2.0

//! `reproduce BUG ROUNDS` provokes one of the kernel bugs that `patches/` fixes, without the gn16xx
//! driver. On the checked kernel with two CPUs, an unpatched core gives a report.

use guest::{log, memory, overlay::Overlay, run, try_write, write};
use std::{
    env,
    fs::{self, File},
    hint,
    os::unix::fs::FileExt,
    sync::atomic::{AtomicBool, Ordering::Relaxed},
    thread,
};

/// The driver of `tests/linedisp-user`, which does nothing but attach and detach.
const LINEDISP: &str = "/sys/bus/platform/drivers/linedisp_user";
const MESSAGE: &str = "/sys/bus/platform/devices/line/message";

const LEDS: &str = "/sys/bus/platform/drivers/leds-gpio";
const TRIGGER: &str = "/sys/class/leds/lamp/trigger";

/// Runs `f` for so many rounds, while another thread uses the file at `path` whenever it is there.
fn race(path: &str, use_file: fn(&File) -> bool, rounds: u32, f: impl Fn()) {
    let done = AtomicBool::new(false);
    thread::scope(|scope| {
        scope.spawn(|| {
            while !done.load(Relaxed) {
                if let Ok(file) = File::options().read(true).write(true).open(path) {
                    while !done.load(Relaxed) && use_file(&file) {
                        hint::spin_loop();
                    }
                }
            }
        });
        (0..rounds).for_each(|_| f());
        done.store(true, Relaxed);
    });
}

fn rebind(driver: &str, device: &str) {
    write(format!("{driver}/unbind"), device);
    write(format!("{driver}/bind"), device);
    guest::sleep_ms(3);
}

fn write_text(file: &File) -> bool {
    file.write_at(b"a text that scrolls", 0).is_ok()
}

fn failed_attach() {
    write(format!("{LINEDISP}/unbind"), "line");
    let bind = File::create(format!("{LINEDISP}/bind")).unwrap();
    for nth in 1.. {
        let result = memory::failing(nth, || bind.write_at(b"line", 0));
        _ = try_write(format!("{LINEDISP}/unbind"), "line");
        if result.is_none() {
            break;
        }
    }
    log::allow(&["failed"]);
    let leaks = memory::leaks();
    assert!(leaks.is_empty(), "{}", leaks.concat());
}

fn main() {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let [bug, rounds] = &arguments[..] else {
        panic!("usage: reproduce BUG ROUNDS");
    };
    let rounds = rounds.parse().unwrap();

    run("insmod", &["/modules/linedisp_user.ko"]);
    run("insmod", &["/modules/leds-gpio.ko"]);
    let _overlay = Overlay::with(
        "line { compatible = \"test,linedisp-user\"; };
         leds { compatible = \"gpio-leds\"; led { label = \"lamp\"; gpios = <&gpio1 0 0>; }; };",
    );

    match bug.as_str() {
        "two-writers" => {
            let message = File::create(MESSAGE).unwrap();
            race(MESSAGE, write_text, rounds, || {
                (0..100).for_each(|_| assert!(write_text(&message)))
            });
        }
        "write-during-detach" => race(MESSAGE, write_text, rounds, || rebind(LINEDISP, "line")),
        "failed-attach" => failed_attach(),
        "trigger-during-unregister" => {
            let set = |file: &File| file.write_at(b"timer", 0).is_ok();
            race(TRIGGER, set, rounds, || rebind(LEDS, "leds"));
        }
        "read-during-register" => {
            let read = |file: &File| file.read_at(&mut [0; 64], 0).is_ok();
            race(TRIGGER, read, rounds, || rebind(LEDS, "leds"));
        }
        _ => panic!("there is no bug {bug}"),
    }
    assert!(fs::exists(TRIGGER).unwrap());
}
