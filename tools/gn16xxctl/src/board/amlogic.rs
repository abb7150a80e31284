// SPDX-License-Identifier: GPL-2.0

//! The banks of pins on Amlogic SoCs.
//!
//! A controller numbers its pins through all of its banks, and each SoC has other banks. So
//! `GPIOX_3` is 82 on GXL and 68 on G12A, and a name means nothing without the SoC.

use crate::tree::Node;

/// Each pin controller's compatible, and the name and size of its banks in their order.
#[rustfmt::skip]
const CONTROLLERS: [(&str, &[(&str, u32)]); 11] = [
    ("amlogic,meson8-cbus-pinctrl", &[
        ("GPIOX", 22), ("GPIOY", 17), ("GPIODV", 30), ("GPIOH", 10), ("GPIOZ", 15), ("CARD", 7),
        ("BOOT", 19),
    ]),
    ("amlogic,meson8-aobus-pinctrl", &[("GPIOAO", 14)]),
    ("amlogic,meson-gxbb-periphs-pinctrl", &[
        ("GPIOZ", 16), ("GPIOH", 4), ("BOOT", 18), ("CARD", 7), ("GPIODV", 30), ("GPIOY", 17),
        ("GPIOX", 23), ("GPIOCLK", 4),
    ]),
    ("amlogic,meson-gxbb-aobus-pinctrl", &[("GPIOAO", 14)]),
    ("amlogic,meson-gxl-periphs-pinctrl", &[
        ("GPIOZ", 16), ("GPIOH", 10), ("BOOT", 16), ("CARD", 7), ("GPIODV", 30), ("GPIOX", 19),
        ("GPIOCLK", 2),
    ]),
    ("amlogic,meson-gxl-aobus-pinctrl", &[("GPIOAO", 10)]),
    ("amlogic,meson-axg-periphs-pinctrl", &[
        ("GPIOZ", 11), ("BOOT", 15), ("GPIOA", 21), ("GPIOX", 23), ("GPIOY", 16),
    ]),
    ("amlogic,meson-axg-aobus-pinctrl", &[("GPIOAO", 14)]),
    ("amlogic,meson-g12a-periphs-pinctrl", &[
        ("GPIOZ", 16), ("GPIOH", 9), ("BOOT", 16), ("GPIOC", 8), ("GPIOA", 16), ("GPIOX", 20),
    ]),
    ("amlogic,meson-g12a-aobus-pinctrl", &[("GPIOAO", 12), ("GPIOE", 3)]),
    ("amlogic,meson-s4-periphs-pinctrl", &[
        ("GPIOB", 14), ("GPIOC", 8), ("GPIOE", 2), ("GPIOD", 12), ("GPIOH", 12), ("GPIOX", 20),
        ("GPIOZ", 13),
    ]),
];

pub struct Bank {
    pub name: &'static str,
    pub controller: Node,
    /// The controller's number for the bank's pin 0.
    pub first: u32,
    pub size: u32,
}

/// Returns the banks of the SoC in a tree, or none if it is not in the table.
pub fn banks(root: &Node) -> Vec<Bank> {
    let mut found = Vec::new();
    for controller in super::soc::controllers(root) {
        // The GPIO controller has no compatible of its own. It is a child of the pin controller.
        let parent = controller.parent();
        let row = CONTROLLERS
            .iter()
            .find(|(name, _)| parent.as_ref().is_some_and(|node| node.is_compatible(name)));

        let mut first = 0;
        for &(name, size) in row.map_or(&[][..], |(_, banks)| banks) {
            found.push(Bank {
                name,
                controller: controller.clone(),
                first,
                size,
            });
            first += size;
        }
    }
    found
}
