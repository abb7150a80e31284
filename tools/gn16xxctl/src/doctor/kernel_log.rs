// SPDX-License-Identifier: GPL-2.0

//! What the kernel's log says about the module and its devices.

use nix::fcntl::OFlag;
use std::{
    fs::File,
    io::{BufRead, BufReader},
    os::unix::fs::OpenOptionsExt,
};

/// Returns the rest of each message that starts with `prefix`. Most systems show them only to root.
fn messages(prefix: &str) -> Vec<String> {
    let log = File::options()
        .read(true)
        .custom_flags(OFlag::O_NONBLOCK.bits())
        .open("/dev/kmsg");
    let lines = log.into_iter().flat_map(|log| BufReader::new(log).lines());
    let rest = |line: String| Some(line.split_once(';')?.1.strip_prefix(prefix)?.into());
    lines.map_while(Result::ok).filter_map(rest).collect()
}

/// Returns the reason that the driver gave for its last failure to probe a device.
pub fn probe_error(device: &str) -> Option<String> {
    let mut ours = messages(&format!("gn16xx {device}: "));

    // The driver core's line comes last, after the driver's if it had one.
    let last = ours
        .pop()
        .filter(|line| line.contains("failed with error"))?;
    Some(
        ours.pop()
            .filter(|line| line.starts_with('/') || line.starts_with("cannot"))
            .unwrap_or(last),
    )
}

/// Why a panel's transfers fail, if that is not the chip's fault.
pub enum HostFault {
    OwnPinsOrSupply,
    /// A GPIO of this other node on the same bus fails.
    Neighbour(String),
}

/// Reads the driver's last message about a device.
pub fn host_fault(device: &str) -> Option<HostFault> {
    let last = messages(&format!("gn16xx {device}: ")).pop()?;
    match last.split_once("a GPIO fails for ") {
        Some((_, name)) => Some(HostFault::Neighbour(name.into())),
        None => last
            .contains("a GPIO fails")
            .then_some(HostFault::OwnPinsOrSupply),
    }
}

/// Returns the kernel's reason, if it has refused a module that was built for another kernel.
pub fn load_error() -> Option<String> {
    const REASONS: [&str; 3] = ["version magic", "disagrees about", "Unknown symbol"];

    let is_reason = |line: &String| REASONS.iter().any(|reason| line.starts_with(reason));
    messages("gn16xx: ").into_iter().rfind(is_reason)
}
