// SPDX-License-Identifier: GPL-2.0

//! Connecting a protocol to a bus, and logging what passes between them.

use super::Time;
use crate::{
    bus::Port,
    protocol::{Fault, Transport},
    sys::log::dev_dbg,
};
use kernel::device::Device;

pub(super) struct BusTransport<'a> {
    pub(super) dev: &'a Device,
    pub(super) port: &'a mut Port,
    /// A write that is still running at this time ends early.
    pub(super) stop_at: Option<Time>,
}

impl Transport for BusTransport<'_> {
    fn write(&mut self, command: u8, data: &[u8]) -> Result<usize, Fault> {
        let result = self.port.write(command, data, self.stop_at);
        match result {
            Ok(len) => {
                let sent = data.get(..len).unwrap_or(data);
                dev_dbg!(self.dev, "sent {:02x} {:02x?}\n", command, sent);
            }
            Err(fault) => dev_dbg!(self.dev, "command {:02x} failed: {:?}\n", command, fault),
        }
        result
    }

    fn write_pair(&mut self, commands: [u8; 2]) -> Result<(), Fault> {
        let result = self.port.write_pair(commands);
        match result {
            Ok(()) => dev_dbg!(self.dev, "sent the commands {:02x?}\n", commands),
            Err(fault) => dev_dbg!(self.dev, "commands {:02x?} failed: {:?}\n", commands, fault),
        }
        result
    }

    fn read<'a>(
        &mut self,
        command: u8,
        buffer: &'a mut [u8],
        needed: usize,
    ) -> Result<&'a [u8], Fault> {
        // The keys are read many times a second, so a read that works is not logged here.
        self.port
            .read(command, buffer, needed)
            .inspect_err(|fault| {
                dev_dbg!(self.dev, "command {:02x} failed: {:?}\n", command, fault);
            })
    }
}
