// SPDX-License-Identifier: GPL-2.0

//! Careless users: threads that read and write all of a panel's files, whether it is there or not.

use crate::{
    core_is_patched, eventually, panel::Panel, set_nice, setup::FIRST_CODE, sleep_ms, write,
};
use fastrand::Rng;
use std::{
    fs::{self, File, OpenOptions},
    io::{ErrorKind, Read},
    os::unix::fs::{FileExt, OpenOptionsExt},
    path::PathBuf,
    sync::{
        atomic::{AtomicBool, AtomicU32, Ordering::Relaxed},
        Arc,
    },
    thread::{self, JoinHandle},
};

const MAP: &str = "0123456789abcdef0123456789abcdef0123456789abcdef0123456789abcdef\
                   0123456789abcdef0123456789abcdef0123456789abcdef0123456789abcdef";

/// Files, each with good and bad values for it.
type Values = &'static [(&'static str, &'static [&'static str])];

const DRIVERS_FILES: Values = &[
    ("message", &["12:34", "1.2.3.4.5.6.7.8.9", "\n", "23.5°"]),
    ("message", &["a text that scrolls", "9:05", "\u{ff}\0"]),
    (
        "alert",
        &["1 a", "3 \u{f0049}1.", "40 an alert that scrolls", "0", "x"],
    ),
    ("blink", &["1-2", "4", "\n", "9"]),
    ("scroll_step_ms", &["1", "0", "30", "x"]),
    ("map_seg7", &[MAP, "short"]),
    ("num_chars", &["4"]),
    ("mode", &["4x13", "5x12", "7x10", "6x8"]),
    ("raw", &["1 2 3 4", "2000", "0", "ffff"]),
    ("refresh_ms", &["50", "0", "1000", "1"]),
];

/// These wait for RCU or for the bus, so they have users of their own.
const SLOW_FILES: Values = &[
    ("brightness", &["0", "1", "8", "99"]),
    ("trigger", &["timer", "heartbeat", "none"]),
    ("lan/brightness", &["0", "1"]),
    ("lan/trigger", &["timer", "heartbeat", "none"]),
    ("status", &["ok"]),
];

const USERS: [Values; 4] = [DRIVERS_FILES, DRIVERS_FILES, SLOW_FILES, SLOW_FILES];

#[derive(Default)]
struct Shared {
    leaving: AtomicBool,
    writes: AtomicU32,
}

pub struct Crowd {
    shared: Arc<Shared>,
    threads: Vec<JoinHandle<()>>,
    /// The character map from before the crowd came.
    map: Vec<u8>,
}

impl Crowd {
    /// The niceness at which a crowd leaves one CPU to the test and to the driver's work.
    pub const POLITE: i32 = 15;

    /// The niceness at which it writes as fast as it can.
    pub const PUSHY: i32 = -15;

    pub fn gather(panel: &Panel, nice: i32) -> Self {
        let map = fs::read(panel.path("map_seg7")).unwrap();
        let shared = Arc::<Shared>::default();
        let mut threads = Vec::new();
        for (seed, values) in (0..).zip(USERS) {
            let paths: Vec<PathBuf> = values.iter().map(|(file, _)| panel.path(file)).collect();
            let shared = shared.clone();
            threads.push(thread::spawn(move || {
                set_nice(nice);
                use_files(&shared, &paths, values, seed)
            }));
        }
        let (socket, chip, presser) = (panel.socket, panel.chip, shared.clone());
        threads.push(thread::spawn(move || {
            use_keys(&presser, |down| socket.set_key(&chip, (0, 0), down))
        }));
        Self {
            shared,
            threads,
            map,
        }
    }

    /// Returns the number of writes that were accepted.
    pub fn writes(&self) -> u64 {
        self.shared.writes.load(Relaxed).into()
    }

    /// Waits until `count` more have been.
    pub fn wait_for_writes(&self, count: u64) {
        let goal = self.writes() + count;
        while self.writes() < goal {
            let before = self.writes();
            sleep_ms(20);
            eventually(true, || self.writes() > before);
        }
    }

    /// Ends the threads.
    pub fn leave(&mut self) {
        self.shared.leaving.store(true, Relaxed);
        self.threads
            .drain(..)
            .for_each(|thread| thread.join().unwrap());
    }

    /// Ends the threads, and asserts that the panel works as it is, without being bound again.
    #[track_caller]
    pub fn disperse(mut self, panel: &Panel) {
        self.leave();

        // A refresh would repair a chip that does not hold what the driver thinks it does.
        for (file, value) in [
            ("refresh_ms", "0"),
            ("trigger", "none"),
            ("lan/trigger", "none"),
            ("lan/brightness", "1"),
            ("brightness", "3"),
            ("raw", "0"),
            ("alert", "0"),
            ("blink", ""),
        ] {
            panel.set(file, value);
        }
        write(panel.path("map_seg7"), &self.map);
        panel.displays("12.34", "12.34 +lan");
        panel.has_duty(4);
        assert_eq!(panel.get("status"), "ok");

        let keys = panel.open_keys();
        panel.press((0, 0));
        eventually([FIRST_CODE as u16], || keys.held());
        panel.release((0, 0));
        eventually([0; 0], || keys.held());
    }
}

impl Drop for Crowd {
    fn drop(&mut self) {
        self.shared.leaving.store(true, Relaxed);
    }
}

/// Keeps each file open until its device has gone, so that files are held across every upheaval.
fn use_files(shared: &Shared, paths: &[PathBuf], values: Values, seed: u64) {
    let mut rng = Rng::with_seed(seed);
    let mut files: Vec<Option<File>> = paths.iter().map(|_| None).collect();
    while !shared.leaving.load(Relaxed) {
        let n = rng.usize(..paths.len());
        let Some(file) = &files[n] else {
            let both = OpenOptions::new().read(true).write(true).open(&paths[n]);
            files[n] = match both {
                Err(error) if error.kind() == ErrorKind::PermissionDenied => {
                    File::open(&paths[n]).ok()
                }
                both => both.ok(),
            };
            match &files[n] {
                // An unpatched LED core lets `trigger` be read before its lock is initialised. A
                // write waits until it is.
                Some(file) if paths[n].ends_with("trigger") && !core_is_patched() => {
                    _ = file.write_at(b"?", 0)
                }
                Some(_) => {}
                None => sleep_ms(10),
            }
            continue;
        };
        let result = if rng.u8(..4) == 0 {
            file.read_at(&mut [0; 256], 0).map(drop)
        } else {
            let written = file.write_at(rng.choice(values[n].1).unwrap().as_bytes(), 0);
            written.map(|_| _ = shared.writes.fetch_add(1, Relaxed))
        };
        if result.is_err_and(|error| error.raw_os_error() == Some(nix::libc::ENODEV)) {
            files[n] = None;
        }
    }
}

fn use_keys(shared: &Shared, set_key: impl Fn(bool)) {
    let mut options = OpenOptions::new();
    options.read(true).custom_flags(nix::libc::O_NONBLOCK);
    while !shared.leaving.load(Relaxed) {
        let nodes = fs::read_dir("/dev/input").into_iter().flatten().flatten();
        let mut devices: Vec<File> = nodes
            .filter_map(|node| options.open(node.path()).ok())
            .collect();
        for down in [true, false, true, false] {
            set_key(down);
            sleep_ms(30);
            devices
                .iter_mut()
                .for_each(|device| _ = device.read(&mut [0; 480]));
        }
    }
}
