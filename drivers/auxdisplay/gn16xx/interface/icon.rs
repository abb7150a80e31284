// SPDX-License-Identifier: GPL-2.0

//! Icons: single LEDs of the panel, each of which is an LED device of its own.

use crate::{
    controller::Controller,
    devicetree::icon::Icon,
    panel::image::Led,
    sys::{led, sysfs::Files},
};
use kernel::{prelude::*, str::CString, sync::Arc};

/// Registers `icon` under the name `<label>:<color>:<function>`.
pub(crate) fn register(
    icon: &Icon<'_>,
    label: &CStr,
    controller: &Arc<Controller>,
) -> Result<led::Registration> {
    let (node, led) = (&icon.node, icon.led);
    let fallback = CString::try_from_fmt(fmt!(":led-{}-{}", led.grid(), led.segment()))?;
    let config = led::Config {
        name: led::Name::Node {
            node: &node.fwnode,
            device: label,
            fallback: &fallback,
        },
        brightness: icon.starts_lit.into(),
        max_brightness: 1,
        files: Files::default(),
    };

    controller.set_icon(led, icon.starts_lit);
    let controller = controller.clone();
    let switch: KBox<IconSwitch> = KBox::new(IconSwitch { controller, led }, GFP_KERNEL)?;
    led::Registration::new(node.dev, config, switch).map_err(|error| match error {
        E2BIG => icon.refuse_long_name(),
        _ => error,
    })
}

/// Lights an icon at any brightness above 0.
struct IconSwitch {
    controller: Arc<Controller>,
    led: Led,
}

impl led::Operations for IconSwitch {
    fn set_brightness(&self, brightness: u32) {
        self.controller.set_icon(self.led, brightness != 0);
    }
}
