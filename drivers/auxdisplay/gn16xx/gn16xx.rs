// SPDX-License-Identifier: GPL-2.0

//! Driver for GN16xx and TM16xx LED display and key-scan controllers on GPIO pins.
//!
//! The chips light a matrix of LEDs from a few bytes of RAM, and most of them scan a matrix of
//! keys. A *panel* is one chip with the LEDs and keys that are wired to it. Its LEDs form *digits*,
//! which show text, and *icons*, which are single LEDs. A *frame* is everything that decides how a
//! panel looks: the lit LEDs, the display mode and the brightness.
//!
//! The limits of the chips shape the driver:
//!
//! - Nothing but the keys can be read back, and a short drop in the supply voltage silently resets
//!   a chip. So the driver remembers what it sent, and sends everything again now and then.
//! - There is no interrupt pin, so the keys are polled.
//! - One brightness applies to the whole panel.
//! - The buses are neither SPI nor I2C, and need minimum pulses and pauses that `spi-gpio` does not
//!   guarantee.
//!
//! Each folder is a layer, and uses only the layers that come after it in this list:
//!
//! - [`interface`]: what users see, in sysfs and as an input device.
//! - [`devicetree`]: reading and checking a panel's node.
//! - [`controller`]: what the panel should show, the work that sends it, and the chip's health.
//! - [`bus`]: moving bytes over GPIO pins.
//! - [`sys`]: wrappers for the kernel's C interfaces. All of the unsafe code is here.
//! - [`protocol`]: turning a frame into commands, and an answer into keys.
//! - [`panel`]: LEDs, digits, text and debouncing.
//! - [`chip`]: the facts about each chip.

// A panic is a `BUG()`, so Clippy warns about code that can panic.
#![warn(
    clippy::expect_used,
    clippy::indexing_slicing,
    clippy::panic,
    clippy::unreachable,
    clippy::unwrap_used
)]
#![deny(unsafe_code)]

mod bus;
mod chip;
mod controller;
mod devicetree;
mod driver;
mod interface;
mod panel;
mod protocol;
#[allow(unsafe_code)]
mod sys;

use chip::{table, Chip};
use kernel::of::DeviceId;

// A clone that is not listed here names one of these as its second compatible.
kernel::of_device_table!(
    OF_TABLE,
    &'static Chip,
    [
        (DeviceId::new(c"fdhisi,fd620"), &table::FD620),
        (DeviceId::new(c"fw,fw1628a"), &table::FW1628A),
        (DeviceId::new(c"gn,gn1620"), &table::GN1620),
        (DeviceId::new(c"gn,gn1628"), &table::GN1628),
        (DeviceId::new(c"gn,gn1637"), &table::GN1637),
        (DeviceId::new(c"gs,gs1629b"), &table::GS1629B),
        (DeviceId::new(c"titanmec,tm1618"), &table::TM1618),
        (DeviceId::new(c"titanmec,tm1620"), &table::TM1620),
        (DeviceId::new(c"titanmec,tm1628"), &table::FW1628A),
        (DeviceId::new(c"titanmec,tm1629b"), &table::GS1629B),
        (DeviceId::new(c"titanmec,tm1637"), &table::GN1637),
        (DeviceId::new(c"titanmec,tm1638"), &table::TM1638),
        (DeviceId::new(c"titanmec,tm1640"), &table::TM1640),
    ]
);

kernel::module_driver!(<T>, sys::pm::Adapter<T>, {
    type: driver::Gn16xx,
    name: "gn16xx",
    description: "GN16xx and TM16xx LED display and key-scan controllers",
    license: "GPL v2",
    imports_ns: ["LINEDISP"],
});
