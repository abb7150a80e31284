// SPDX-License-Identifier: GPL-2.0

//! Claiming the GPIO pin that a property names, or saying why that is not possible.

use super::node::Node;
use crate::{
    bus::Line,
    sys::{gpio, gpio_specifier::Specifier, log::dev_dbg},
};
use kernel::{device::property::NArgs, fmt, prelude::*};

pub(super) const CLK: PinProperty = PinProperty::new(c"clk", c"clk-gpios");
pub(super) const DIO: PinProperty = PinProperty::new(c"dio", c"dio-gpios");
pub(super) const STB: PinProperty = PinProperty::new(c"stb", c"stb-gpios");

/// The most cells in a reference to a pin, counting the one that points to the GPIO controller.
const MAX_CELLS: usize = 16;

/// A property that names one GPIO pin.
pub(super) struct PinProperty {
    /// The name by which the GPIO core knows the property.
    con_id: &'static CStr,
    pub(super) property: &'static CStr,
}

impl PinProperty {
    const fn new(con_id: &'static CStr, property: &'static CStr) -> Self {
        Self { con_id, property }
    }

    /// Requests the pin of a child of a shared bus, only to keep it idle. Logs nothing.
    pub(super) fn claim_quietly(&self, child: &Node<'_>) -> Option<Line> {
        let pin = gpio::Descriptor::request_for(&child.fwnode, self.con_id).ok()?;
        // The GPIO core sees to an open-drain pin, and the difference matters only in a transfer.
        (!pin.is_shared()).then(|| Line::new(pin, false))
    }

    /// Requests the pin, and leaves its direction and level as they are.
    pub(super) fn claim(&self, node: &Node<'_>) -> Result<Line> {
        let property = self.property;
        let not_one_pin = || node.refuse(property, fmt!("must name one pin of a GPIO controller"));

        // Messages name the pin as the user wrote it. All else uses the result of any `gpio-map`.
        let cells = node.require(property, node.cells(property, 2..=MAX_CELLS)?)?;
        let written = node
            .fwnode
            .property_get_reference_args(property, NArgs::Prop(c"#gpio-cells"), 0)
            .ok()
            .filter(|written| written.len().checked_add(1) == Some(cells.len()))
            .ok_or_else(not_one_pin)?;
        let pin = PinName(written.as_slice());
        let specifier = Specifier::resolve(node.dev, property).map_err(|error| match error {
            ENOMEM => error,
            _ => node.refuse(property, fmt!("{} is not in the gpio-map", &pin)),
        })?;

        let fail = |error, reason| Err(node.fail(property, error, fmt!("{} {}", &pin, reason)));
        let descriptor = match gpio::Descriptor::request(node.dev, self.con_id) {
            // A shared GPIO goes through a proxy that combines the levels of all its users, so it
            // cannot carry a clock.
            Ok(pin) if pin.is_shared() => fail(EBUSY, "is busy: another node names it too"),
            Ok(pin) => Ok(pin),
            // The GPIO core defers the probe for ever if the pin does not exist.
            Err(EPROBE_DEFER) if specifier.is_missing_pin() => fail(EINVAL, "does not exist"),
            Err(EPROBE_DEFER) => Err(node.defer(property)),
            Err(EBUSY) => fail(EBUSY, "is busy"),
            // Some pin multiplexers, such as Allwinner's, give this error in place of `EBUSY`.
            Err(EINVAL) => fail(
                EINVAL,
                "may be in use by another function; or it is reserved, or cannot have these flags",
            ),
            Err(error) => fail(error, "cannot be requested"),
        }?;

        let is_open_drain = specifier.is_open_drain();
        let drive = if is_open_drain {
            "open drain"
        } else {
            "push-pull"
        };
        dev_dbg!(node.dev, "{}: {} is {}\n", property, &pin, drive);
        Ok(Line::new(descriptor, is_open_drain))
    }
}

/// The cells that follow the GPIO controller in a reference to a pin. It prints as `pin 17`.
struct PinName<'a>(&'a [u64]);

impl fmt::Display for PinName<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // By convention the last cell has the flags, unless there is only one.
        let cells = match self.0 {
            [cells @ .., _flags] if !cells.is_empty() => cells,
            cells => cells,
        };
        f.write_str("pin")?;
        // Printing 64 bits takes a division that panics on 32-bit ARM, and a cell has only 32.
        cells
            .iter()
            .try_for_each(|&cell| write!(f, " {}", cell as u32))
    }
}
