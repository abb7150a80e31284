// SPDX-License-Identifier: GPL-2.0

//! The banks of pins on Amlogic SoCs.
//!
//! A controller numbers its pins through all of its banks, and each SoC has other banks. So
//! `GPIOX_3` is 82 on GXL and 68 on G12A, and a name means nothing without the SoC.

use crate::tree::Node;

/// A pin controller's compatible, how many pins follow its last bank (such as `TEST_N`), and the
/// name and size of its banks in their order.
type Row = (&'static str, u32, &'static [(&'static str, u32)]);

#[rustfmt::skip]
const CONTROLLERS: [Row; 11] = [
    ("amlogic,meson8-cbus-pinctrl", 0, &[
        ("GPIOX", 22), ("GPIOY", 17), ("GPIODV", 30), ("GPIOH", 10), ("GPIOZ", 15), ("CARD", 7),
        ("BOOT", 19),
    ]),
    ("amlogic,meson8-aobus-pinctrl", 2, &[("GPIOAO", 14)]),
    ("amlogic,meson-gxbb-periphs-pinctrl", 0, &[
        ("GPIOZ", 16), ("GPIOH", 4), ("BOOT", 18), ("CARD", 7), ("GPIODV", 30), ("GPIOY", 17),
        ("GPIOX", 23), ("GPIOCLK", 4),
    ]),
    ("amlogic,meson-gxbb-aobus-pinctrl", 1, &[("GPIOAO", 14)]),
    ("amlogic,meson-gxl-periphs-pinctrl", 0, &[
        ("GPIOZ", 16), ("GPIOH", 10), ("BOOT", 16), ("CARD", 7), ("GPIODV", 30), ("GPIOX", 19),
        ("GPIOCLK", 2),
    ]),
    ("amlogic,meson-gxl-aobus-pinctrl", 1, &[("GPIOAO", 10)]),
    ("amlogic,meson-axg-periphs-pinctrl", 0, &[
        ("GPIOZ", 11), ("BOOT", 15), ("GPIOA", 21), ("GPIOX", 23), ("GPIOY", 16),
    ]),
    ("amlogic,meson-axg-aobus-pinctrl", 1, &[("GPIOAO", 14)]),
    ("amlogic,meson-g12a-periphs-pinctrl", 0, &[
        ("GPIOZ", 16), ("GPIOH", 9), ("BOOT", 16), ("GPIOC", 8), ("GPIOA", 16), ("GPIOX", 20),
    ]),
    ("amlogic,meson-g12a-aobus-pinctrl", 0, &[("GPIOAO", 12), ("GPIOE", 3)]),
    ("amlogic,meson-s4-periphs-pinctrl", 1, &[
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

fn row_of(controller: &Node) -> Option<Row> {
    // The GPIO controller has no compatible of its own. It is a child of the pin controller.
    let parent = controller.parent()?;
    let mut rows = CONTROLLERS.into_iter();
    rows.find(|(name, ..)| parent.is_compatible(name))
}

/// Returns how many pins a controller has, if it is in the table.
pub fn pin_count(controller: &Node) -> Option<u32> {
    let (_, after_banks, banks) = row_of(controller)?;
    Some(banks.iter().map(|(_, size)| size).sum::<u32>() + after_banks)
}

/// Returns the banks of the SoC in a tree, or none if it is not in the table.
pub fn banks(root: &Node) -> Vec<Bank> {
    let mut found = Vec::new();
    for controller in super::soc::controllers(root) {
        let mut first = 0;
        for &(name, size) in row_of(&controller).map_or(&[][..], |(.., banks)| banks) {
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

/// Returns the controller that has the bank `name`.
pub fn with_bank(root: &Node, name: &str) -> Option<Node> {
    let found = banks(root).into_iter().find(|bank| bank.name == name);
    found.map(|bank| bank.controller)
}
