// SPDX-License-Identifier: GPL-2.0

//! A GPIO controller with an emulated LED chip behind it. For tests only.
//!
//! The chips are modelled from their datasheets, and share nothing with the driver that they judge.
//! Each `test,led-chip` node is one controller, steered and read through the file of its name in
//! debugfs' `led-chip` directory: see [`control`]. One with `test,chips = <N>` has that many chips,
//! and the files of the second and later ones end in `-1`, `-2` and so on.

mod control;
mod controller;
mod datasheets;
mod link;
mod models;
mod record;
mod registers;
mod seat;
mod serial;
mod socket;
mod sys;
mod tm1650;
mod wide;

use kernel::{driver::Registration, prelude::*};

struct LedChip {
    _driver: Pin<KBox<Registration<sys::power::Adapter<controller::Driver>>>>,
    #[cfg(CONFIG_OF_OVERLAY)]
    _overlays: sys::debugfs::File<sys::overlay::Loader>,
}

impl kernel::Module for LedChip {
    fn init(module: &'static ThisModule) -> Result<Self> {
        #[cfg(CONFIG_MODULE_UNLOAD)]
        sys::pin_module(module);
        sys::debugfs::create_directory(c"led-chip")?;
        Ok(Self {
            _driver: KBox::pin_init(Registration::new(c"led-chip", module), GFP_KERNEL)?,
            #[cfg(CONFIG_OF_OVERLAY)]
            _overlays: sys::debugfs::File::new(c"overlay", sys::overlay::Loader::new())?,
        })
    }
}

module! {
    type: LedChip,
    name: "led_chip",
    description: "Emulated LED display controllers, for tests",
    license: "GPL v2",
}
