// SPDX-License-Identifier: GPL-2.0

//! Probe, power management and the order of teardown.

use crate::{
    chip::Chip,
    controller::{Controller, FinalState},
    devicetree::{self, keymap::KeySettings, node::Node, settings::Settings, wiring::Wiring},
    interface,
    sys::{input, led, log::dev_dbg, pm},
};
use kernel::{
    device::{Bound, Core, Device},
    of, platform,
    prelude::*,
    sync::Arc,
};

/// Stops a controller permanently when it is dropped, whoever else still has a reference to it.
struct ControllerGuard {
    controller: Arc<Controller>,
    /// What the panel shows after unbind and after shutdown.
    final_state: FinalState,
}

impl Drop for ControllerGuard {
    fn drop(&mut self) {
        self.controller.remove(self.final_state);
    }
}

/// One bound panel.
///
/// The fields are dropped in this order. The controller stops first, because the LED core switches
/// off each LED that is unregistered, and that must not reach a panel which is to stay lit. Each of
/// the other fields has a reference to the controller, and the last of them frees the pins.
pub(crate) struct Panel {
    guard: ControllerGuard,
    _keys: Option<input::Registration<Controller>>,
    _icons: KVec<led::Registration>,
    _display: led::Registration,
}

impl Panel {
    fn new(dev: &Device<Bound>, chip: &'static Chip) -> Result<Self> {
        let node = Node::of(dev)?;
        let wiring = Wiring::parse(&node, chip)?;
        let settings = Settings::parse(&node, chip, !wiring.digits.is_empty())?;
        let key_settings = KeySettings::parse(&node, chip)?;
        let bus = devicetree::bus::claim(&node, chip)?;
        let (digit_count, icon_count) = (wiring.digits.len(), wiring.icons.len());

        let guard = ControllerGuard {
            controller: Controller::new(dev, chip, bus, wiring.modes, settings.brightness)?,
            final_state: match settings.retain_state {
                true => FinalState::Lit,
                false => FinalState::Dark,
            },
        };
        let (controller, label) = (&guard.controller, &*settings.label);
        let mode = controller.wanted().mode;
        dev_dbg!(
            dev,
            "{} digits and {} icons, in mode {}\n",
            digit_count,
            icon_count,
            mode
        );

        let display = interface::display::register(&node, &settings, wiring.digits, controller)?;
        let mut icons = KVec::with_capacity(icon_count, GFP_KERNEL)?;
        for icon in &wiring.icons {
            icons.push(
                interface::icon::register(icon, label, controller)?,
                GFP_KERNEL,
            )?;
        }
        let keys = key_settings
            .map(|keys| interface::keys::register(dev, label, &keys, controller))
            .transpose()?;

        // This comes last, so that a node which is refused has never changed a pin.
        controller
            .start()
            .inspect_err(|error| dev_err!(dev, "cannot drive vdd or the pins: {:?}\n", error))?;

        Ok(Self {
            guard,
            _keys: keys,
            _icons: icons,
            _display: display,
        })
    }
}

pub(crate) struct Gn16xx;

impl platform::Driver for Gn16xx {
    type IdInfo = &'static Chip;
    type Data<'bound> = Panel;

    const OF_ID_TABLE: Option<of::IdTable<Self::IdInfo>> = Some(&crate::OF_TABLE);

    fn probe<'bound>(
        pdev: &'bound platform::Device<Core<'_>>,
        chip: Option<&'bound Self::IdInfo>,
    ) -> impl PinInit<Panel, Error> + 'bound {
        Panel::new(pdev.as_ref(), chip.ok_or(ENODEV)?)
    }
}

impl pm::Driver for Gn16xx {
    fn suspend(panel: &Panel) -> Result {
        panel.guard.controller.suspend();
        Ok(())
    }

    fn resume(panel: &Panel) -> Result {
        panel.guard.controller.resume();
        Ok(())
    }

    fn shutdown(panel: &Panel) {
        panel.guard.controller.stop(panel.guard.final_state);
    }
}
