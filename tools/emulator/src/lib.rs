// SPDX-License-Identifier: GPL-2.0

//! A user's view of the driver and a probe on its pins, for programs that run in the guest.
//!
//! The chips are emulated by the kernel module in `module/`. Whatever goes wrong here is a fault of
//! the driver or of the emulator, so these functions panic.

pub mod chips;
pub mod keys;
pub mod log;
pub mod overlay;
pub mod panel;
pub mod setup;
pub mod socket;
pub mod wiring;

use std::{
    fmt::Debug,
    fs,
    path::Path,
    process::Command,
    thread,
    time::{Duration, Instant},
};

pub fn sleep_ms(ms: u64) {
    thread::sleep(Duration::from_millis(ms));
}

/// Reads a file, without its final newline.
#[track_caller]
pub fn read(path: impl AsRef<Path>) -> String {
    let path = path.as_ref();
    match fs::read_to_string(path) {
        Ok(text) => text.strip_suffix('\n').unwrap_or(&text).to_owned(),
        Err(error) => panic!("reading {}: {error}", path.display()),
    }
}

/// Writes an existing file in one call, and returns the errno if that fails.
pub fn try_write(path: impl AsRef<Path>, bytes: impl AsRef<[u8]>) -> Result<usize, nix::Error> {
    let file = fs::OpenOptions::new().write(true).open(path);
    let file = file.map_err(|error| nix::Error::from_raw(error.raw_os_error().unwrap_or(0)))?;
    nix::unistd::write(file, bytes.as_ref())
}

#[track_caller]
pub fn write(path: impl AsRef<Path>, bytes: impl AsRef<[u8]>) {
    let (path, bytes) = (path.as_ref(), bytes.as_ref());
    let written = try_write(path, bytes);
    assert_eq!(
        written,
        Ok(bytes.len()),
        "writing {:.80} to {path:?}",
        bytes.escape_ascii().to_string()
    );
}

/// Runs a program, and returns what it printed.
#[track_caller]
pub fn run(program: &str, arguments: &[&str]) -> String {
    let output = Command::new(program)
        .args(arguments)
        .output()
        .expect(program);
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{program} {arguments:?}: {errors}");
    String::from_utf8_lossy(&output.stdout).into_owned()
}

/// Waits until `look` returns `expected`. The limit is only there to end a test that has failed.
#[track_caller]
pub fn eventually<T: PartialEq<U> + Debug, U: Debug>(expected: U, mut look: impl FnMut() -> T) {
    let began = Instant::now();
    loop {
        let seen = look();
        if seen == expected {
            return;
        }
        assert!(
            began.elapsed().as_secs() < 20,
            "expected {expected:?}, but still see {seen:?}"
        );
        thread::sleep(Duration::from_millis(1) + began.elapsed() / 8);
    }
}
