// SPDX-License-Identifier: GPL-2.0

//! The commands of each family of chips.
//!
//! A [`Protocol`] turns what the panel should show into commands, and turns the chip's answers into
//! keys. It knows nothing of pins or of time. It gives its bytes to a [`Transport`], which is a bus
//! in the driver and a recorder in the tests.

mod tm1650;
mod tm16xx;

use crate::{
    chip::{Chip, Family, Mode},
    panel::{image::Image, key_set::KeySet},
};
use kernel::prelude::*;

/// Everything that decides how a panel looks.
pub(crate) struct Frame {
    pub(crate) mode: Mode,
    pub(crate) lit: Image,
    /// 0 turns the display off, and 1 is the dimmest level.
    pub(crate) brightness: u8,
    /// Whether the chip must go on scanning its keys, even at brightness 0.
    pub(crate) has_keys: bool,
}

/// Why a transfer failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    /// The host did its part, but the chip did not answer.
    NoAnswer,
    /// The host could not do its part, because a GPIO or the power supply failed.
    Host(Error),
    /// Nothing was sent, because a GPIO of another chip on the bus fails.
    Blocked,
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self::Host(error)
    }
}

/// A way to exchange bytes with one chip.
pub(crate) trait Transport {
    /// Sends `command` and then `data`, and returns how many bytes of `data` were sent.
    ///
    /// The transport may end the transfer early in order to free the bus, but never before it has
    /// sent the first byte of `data`.
    fn write(&mut self, command: u8, data: &[u8]) -> Result<usize, Fault>;

    /// Sends two commands without data, each in its own transfer, with nothing else in between.
    fn write_pair(&mut self, commands: [u8; 2]) -> Result<(), Fault>;

    /// Sends `command`, reads the chip's answer into `buffer`, and returns the part that it filled.
    ///
    /// `buffer` must have the length of the chip's whole answer. The transport may stop reading
    /// once it has `needed` bytes.
    fn read<'a>(
        &mut self,
        command: u8,
        buffer: &'a mut [u8],
        needed: usize,
    ) -> Result<&'a [u8], Fault>;
}

/// The conversation with one chip.
///
/// A chip's registers cannot be read back, so the protocol remembers what it has sent. That lets it
/// send only what has changed.
pub(crate) trait Protocol: Send {
    /// Sets the frame that the chip should show. This sends nothing.
    fn set_frame(&mut self, frame: &Frame);

    /// Assumes nothing about the chip from now on, so that the whole frame will be sent.
    fn forget_chip_state(&mut self);

    /// Marks the whole frame to be sent again, in case the chip has lost it unnoticed.
    ///
    /// A chip that has lost nothing stays lit throughout. The exception is one that its mode
    /// command turns off until the next command. It gets that only if `may_darken` is set.
    fn start_refresh(&mut self, may_darken: bool);

    /// Whether everything that the frame needs has been sent.
    fn is_up_to_date(&self) -> bool;

    /// Sends the next part of what the frame needs.
    ///
    /// Each call makes progress, and the keys may be read between any two calls. After a failure
    /// the caller must call [`Self::forget_chip_state`] before it calls this again.
    fn send_next(&mut self, transport: &mut dyn Transport) -> Result<(), Fault>;

    /// Turns the display off, whatever the frame says and whatever was sent before.
    fn turn_off(&mut self, transport: &mut dyn Transport) -> Result<(), Fault>;

    /// Sends a command that changes nothing, to see whether a chip without keys acknowledges it.
    fn send_harmless_command(&mut self, transport: &mut dyn Transport) -> Result<(), Fault>;

    /// Returns the keys that are down. It may leave out those beyond the first `columns` columns.
    fn read_keys(&mut self, transport: &mut dyn Transport, columns: u8) -> Result<KeySet, Fault>;
}

/// Returns the protocol of `chip`, which starts by assuming nothing about the chip's state.
pub(crate) fn for_chip(chip: &'static Chip) -> Result<KBox<dyn Protocol>> {
    Ok(match chip.family {
        Family::Tm16xx => KBox::new(tm16xx::Tm16xx::new(chip), GFP_KERNEL)?,
        Family::Tm1650(commands) => KBox::new(tm1650::Tm1650::new(chip, commands), GFP_KERNEL)?,
    })
}
