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
//! The driver is written from these datasheets, each of which has the name of its chip:
//!
//! - GN Semiconductor: GN1620, GN1628 and GN1637.
//! - Shenzhen Guoshunwei Electronics: GS1629B.
//! - Titan Micro Electronics: TM1616, TM1618, TM1620, TM1628, TM1629B, TM1630, TM1637, TM1638,
//!   TM1639, TM1640, TM1650 and TM1651.
//! - Fuda Hisi Microelectronics: FD620, FD628, FD650, FD655 and FD6551.
//! - Princeton Technology: PT6961 and PT6964.
//! - Other makers: CS1694 and FW1628A.
//!
//! The facts about the TM1623, TM1624, TM1629, TM1629A, TM1629C, TM1629D, TA6932 and HBS658 come
//! from other drivers. The commands of the FD650 and the FD655 are not in their datasheets, and
//! come from their maker's code or from other drivers.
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
use driver::Kind;
use kernel::{of::DeviceId, str::CStr};

/// Declares the match table, and the same chips as a list in which a bus can look up its children.
macro_rules! chips {
    ($($compatible:expr => $chip:ident,)*) => {
        const CHIPS: &[(&CStr, &Chip)] = &[$(($compatible, &table::$chip),)*];

        kernel::of_device_table!(
            OF_TABLE,
            Kind,
            [
                (DeviceId::new(c"gn,led-bus"), Kind::SharedBus),
                $((DeviceId::new($compatible), Kind::Panel(&table::$chip)),)*
            ]
        );
    };
}

// A clone names one of these as its second compatible, and is listed only if it differs from that.
chips! {
    c"fdhisi,fd620" => FD620,
    c"fdhisi,fd628" => FD628,
    c"fdhisi,fd655" => FD655,
    c"fdhisi,fd6551" => FD6551,
    c"fw,fw1628a" => FW1628A,
    c"gn,gn1620" => GN1620,
    c"gn,gn1628" => GN1628,
    c"gn,gn1637" => GN1637,
    c"gs,gs1629b" => GS1629B,
    c"princeton,pt6961" => PT6961,
    c"semico,cs1694" => CS1694,
    c"titanmec,ta6932" => TA6932,
    c"titanmec,tm1616" => TM1616,
    c"titanmec,tm1618" => TM1618,
    c"titanmec,tm1620" => TM1620,
    c"titanmec,tm1623" => TM1623,
    c"titanmec,tm1624" => TM1624,
    c"titanmec,tm1628" => FW1628A,
    c"titanmec,tm1629" => TM1629,
    c"titanmec,tm1629a" => TM1629A,
    c"titanmec,tm1629b" => GS1629B,
    c"titanmec,tm1629c" => TM1629C,
    c"titanmec,tm1629d" => TM1629D,
    c"titanmec,tm1630" => TM1630,
    c"titanmec,tm1637" => GN1637,
    c"titanmec,tm1638" => TM1638,
    c"titanmec,tm1639" => TM1639,
    c"titanmec,tm1640" => TM1640,
    c"titanmec,tm1650" => TM1650,
    c"titanmec,tm1651" => TM1651,
    c"winrise,hbs658" => HBS658,
}

kernel::module_driver!(<T>, sys::pm::Adapter<T>, {
    type: driver::Gn16xx,
    name: "gn16xx",
    description: "GN16xx and TM16xx LED display and key-scan controllers",
    license: "GPL v2",
    imports_ns: ["LINEDISP"],
});
