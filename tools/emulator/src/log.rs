// SPDX-License-Identifier: GPL-2.0

//! The kernel's log. A warning that no test asks for fails the test that was running.

use nix::fcntl::OFlag;
use std::{
    fs::{File, OpenOptions},
    io::{ErrorKind, Read},
    os::unix::fs::OpenOptionsExt,
    sync::{LazyLock, Mutex},
};

const WARNING: u32 = 4;

/// What gpiolib itself logs when a call fails on an open-drain pin.
pub const OPEN_DRAIN_FAILURE: &str = "Error in set_value for open drain";

/// Opened once and read from where the log was last cleared, so that no message falls between two tests.
static KMSG: LazyLock<Mutex<File>> = LazyLock::new(|| {
    let flags = OFlag::O_NONBLOCK.bits();
    let mut options = OpenOptions::new();
    let file = options
        .read(true)
        .custom_flags(flags)
        .open("/dev/kmsg")
        .unwrap();
    rustix::fs::seek(&file, rustix::fs::SeekFrom::Data(0)).unwrap();
    Mutex::new(file)
});

/// Returns the warnings and errors since the last call.
pub fn take() -> Vec<String> {
    take_if(|level, text| level <= WARNING && !is_routine(text))
}

/// Returns the warnings and errors, and also the driver's messages of lower levels.
pub fn take_all_from_driver() -> Vec<String> {
    take_if(|level, text| level <= WARNING && !is_routine(text) || text.starts_with("gn16xx "))
}

fn take_if(is_wanted: impl Fn(u32, &str) -> bool) -> Vec<String> {
    let mut kmsg = KMSG.lock().unwrap();
    let mut buffer = [0; 2048];
    let mut messages = Vec::new();
    loop {
        let len = match kmsg.read(&mut buffer) {
            Ok(len) => len,
            Err(error) if error.kind() == ErrorKind::BrokenPipe => continue,
            Err(_) => return messages,
        };
        let record = String::from_utf8_lossy(&buffer[..len]);
        let (header, text) = record.lines().next().unwrap().split_once(';').unwrap();
        let level: u32 = header.split(',').next().unwrap().parse().unwrap();
        if is_wanted(level & 7, text) {
            messages.push(text.to_owned());
        }
    }
}

/// Whether this is one of the warnings that this board gives at every boot, or on a busy host.
fn is_routine(message: &str) -> bool {
    [
        "out-of-tree module taints kernel",
        "module verification failed",
        "cacheinfo:",
        "hrtimer: interrupt took",
    ]
    .iter()
    .any(|text| message.contains(text))
}

/// Asserts that the warnings since the last look contain these texts, one each.
#[track_caller]
pub fn expect(texts: &[&str]) {
    compare(&take(), texts);
}

#[track_caller]
fn compare(messages: &[String], texts: &[&str]) {
    let all_match = messages
        .iter()
        .zip(texts)
        .all(|(message, text)| message.contains(text));
    assert!(
        all_match && messages.len() == texts.len(),
        "expected {texts:#?}, but the log has {messages:#?}"
    );
}

/// Like [`expect`], after a GPIO call has been made to fail, which gpiolib may log too.
#[track_caller]
pub fn expect_after_gpio_failure(texts: &[&str]) {
    let mut messages = take();
    messages.retain(|message| !message.contains(OPEN_DRAIN_FAILURE));
    compare(&messages, texts);
}

/// Asserts that every warning since the last look contains one of these texts.
#[track_caller]
pub fn allow(texts: &[&str]) {
    let mut messages = take();
    messages.retain(|message| !texts.iter().any(|text| message.contains(text)));
    assert!(messages.is_empty(), "the log has {messages:#?}");
}

/// Asserts that the warnings since the last look are at least one that contains `text`, and nothing
/// else. Of a quick series of faults, the driver logs only some.
#[track_caller]
pub fn expect_some(text: &str) {
    let mut messages = take();
    messages.retain(|message| !message.contains(OPEN_DRAIN_FAILURE));
    compare(&messages, &vec![text; messages.len().max(1)]);
}
