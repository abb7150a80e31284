// SPDX-License-Identifier: GPL-2.0

//! Turning a devicetree node into the description of a panel, or refusing it with a reason.
//!
//! Every value is checked here, once, so that the other layers need not. The binding is in
//! `Documentation/devicetree/bindings/auxdisplay/`.

pub(crate) mod bus;
pub(crate) mod icon;
pub(crate) mod keymap;
pub(crate) mod node;
mod pin;
pub(crate) mod settings;
pub(crate) mod shared_bus;
mod supply;
pub(crate) mod wiring;
