// SPDX-License-Identifier: GPL-2.0

//! The LED device that stands for the whole panel. Its directory in sysfs has all of the files.

use super::{
    attributes,
    message::{Message, TimerGuard},
};
use crate::{
    controller::Controller,
    devicetree::{node::Node, settings::Settings},
    panel::digit::Digit,
    sys::{led, sysfs::Files},
};
use kernel::{prelude::*, sync::Arc};

/// The registered device. The fields are dropped in this order, so no file can set the timer again.
pub(crate) struct Display {
    _led: led::Registration,
    timer: Option<TimerGuard>,
}

impl Display {
    /// Ends any alert and any blinking, for good.
    pub(crate) fn show_only_the_message(&self) {
        if let Some(timer) = &self.timer {
            timer.end_alert_and_blink();
        }
    }
}

/// Registers the device under the panel's label. It has the files for text only if it has `digits`.
pub(crate) fn register(
    node: &Node<'_>,
    settings: &Settings,
    digits: KVec<Digit>,
    controller: &Arc<Controller>,
) -> Result<Display> {
    let mut files = Files::default();
    files.add(controller, &attributes::FILES)?;
    let boot_message = settings.boot_message.as_deref();
    let timer = Message::add_files(node.dev, controller, digits, boot_message, &mut files)?;

    let label = &*settings.label;
    let config = led::Config {
        name: led::Name::Exact(label),
        brightness: settings.brightness.into(),
        max_brightness: settings.max_brightness.into(),
        files,
    };
    let brightness = PanelBrightness {
        controller: controller.clone(),
        max: settings.max_brightness,
    };
    let brightness: KBox<PanelBrightness> = KBox::new(brightness, GFP_KERNEL)?;

    let led =
        led::Registration::new(node.dev, config, brightness).map_err(|error| match error {
            EEXIST => node.fail(
                c"label",
                error,
                fmt!("the name \"{label}\" is in use; give this panel a label of its own"),
            ),
            _ => error,
        })?;
    Ok(Display { _led: led, timer })
}

/// Applies the LED device's brightness to the whole panel.
struct PanelBrightness {
    controller: Arc<Controller>,
    max: u8,
}

impl led::Operations for PanelBrightness {
    fn set_brightness(&self, brightness: u32) {
        let level = brightness.try_into().unwrap_or(u8::MAX);
        self.controller.set_brightness(level.min(self.max));
    }
}
