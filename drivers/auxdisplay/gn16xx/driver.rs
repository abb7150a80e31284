// SPDX-License-Identifier: GPL-2.0

//! Probe, power management and the order of teardown.

use crate::{
    bus::{Bus, SupplyUser},
    chip::Chip,
    controller::{Controller, FinalState},
    devicetree::{self, keymap::KeySettings, node::Node, settings::Settings, wiring::Wiring},
    interface::{self, display::Display},
    sys::{children::Children, input, led, log::dev_dbg, pm},
};
use kernel::{
    device::{Bound, Core, Device},
    new_mutex, of, platform,
    prelude::*,
    sync::{aref::ARef, Arc, Mutex},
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
    display: Display,
}

impl Panel {
    // A bus probes its children from within its own probe, which should not have this stack frame.
    // The steps with large frames are not inlined either, since a 32-bit stack has only 8 KiB.
    #[inline(never)]
    fn new(dev: &Device<Bound>, chip: &'static Chip) -> Result<Self> {
        let node = Node::of(dev)?;
        let wiring = Wiring::parse(&node, chip)?;
        let settings = Settings::parse(&node, chip, !wiring.digits.is_empty())?;
        let key_settings = KeySettings::parse(&node, chip)?;
        let port = devicetree::bus::connect(&node, chip)?;
        let (digit_count, icon_count) = (wiring.digits.len(), wiring.icons.len());

        let guard = ControllerGuard {
            controller: Controller::new(dev, chip, port, wiring.modes, settings.brightness)?,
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
            display,
        })
    }

    /// Keeps an alert, or the dark phase of a blink, from being what the panel shows for good.
    fn prepare_to_stop(&self) {
        if let FinalState::Lit = self.guard.final_state {
            self.display.show_only_the_message();
        }
    }

    fn shut_down(&self) {
        self.prepare_to_stop();
        self.guard.controller.stop(self.guard.final_state);
    }
}

impl Drop for Panel {
    fn drop(&mut self) {
        self.prepare_to_stop();
    }
}

/// A bound `gn,led-bus` node. It keeps the chips powered and idle, with or without their panels.
///
/// The driver core suspends and shuts down the children before their parent, and resumes them after
/// it. The fields are dropped in this order, so unbinding does the same.
pub(crate) struct SharedBus {
    _children: Children,
    supply: Pin<KBox<Mutex<SupplyUser>>>,
    bus: Arc<Bus>,
    dev: ARef<Device>,
}

impl SharedBus {
    fn new(dev: &Device<Bound>) -> Result<Self> {
        let bus = devicetree::shared_bus::claim(&Node::of(dev)?, crate::CHIPS)?;
        let supply = KBox::pin_init(new_mutex!(bus.supply_user()), GFP_KERNEL)?;
        bus.power_up(&mut supply.lock(), None)
            .inspect_err(|error| dev_err!(dev, "cannot drive vdd or the pins: {:?}\n", error))?;

        let children = Children::create(dev, bus.clone())?;
        let dev: &Device = dev;
        Ok(Self {
            _children: children,
            supply,
            bus,
            dev: dev.into(),
        })
    }

    fn power_down(&self) {
        if let Err(error) = self.supply.lock().disable() {
            dev_warn!(self.dev, "cannot switch vdd off: {:?}\n", error);
        }
    }
}

/// What a compatible stands for.
pub(crate) enum Kind {
    Panel(&'static Chip),
    SharedBus,
}

/// What the driver keeps for a device.
pub(crate) enum Data {
    Panel(Panel),
    SharedBus(SharedBus),
}

pub(crate) struct Gn16xx;

impl platform::Driver for Gn16xx {
    type IdInfo = Kind;
    type Data<'bound> = Data;

    const OF_ID_TABLE: Option<of::IdTable<Self::IdInfo>> = Some(&crate::OF_TABLE);

    fn probe<'bound>(
        pdev: &'bound platform::Device<Core<'_>>,
        kind: Option<&'bound Self::IdInfo>,
    ) -> impl PinInit<Data, Error> + 'bound {
        match kind.ok_or(ENODEV)? {
            Kind::Panel(chip) => Panel::new(pdev.as_ref(), chip).map(Data::Panel),
            Kind::SharedBus => SharedBus::new(pdev.as_ref()).map(Data::SharedBus),
        }
    }
}

impl pm::Driver for Gn16xx {
    fn suspend(data: &Data) -> Result {
        match data {
            Data::Panel(panel) => panel.guard.controller.suspend(),
            Data::SharedBus(shared) => {
                shared.power_down();
                shared.bus.prepare_for_sleep();
            }
        }
        Ok(())
    }

    fn resume(data: &Data) -> Result {
        match data {
            Data::Panel(panel) => panel.guard.controller.resume(),
            // If this fails, each panel tries again and reports it.
            Data::SharedBus(shared) => _ = shared.bus.power_up(&mut shared.supply.lock(), None),
        }
        Ok(())
    }

    fn shutdown(data: &Data) {
        match data {
            Data::Panel(panel) => panel.shut_down(),
            Data::SharedBus(shared) => shared.power_down(),
        }
    }
}
