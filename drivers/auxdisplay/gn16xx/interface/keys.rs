// SPDX-License-Identifier: GPL-2.0

//! The input device. The controller scans the keys for as long as the device is open.
//!
//! A *scan code* says where a key is in the chip's matrix, and a *key code* such as `KEY_POWER`
//! says what it means. The keymap leads from one to the other, and users can change it at any time.

use crate::{
    chip::KeyMatrix,
    controller::{Controller, KeyListener, Scanner},
    devicetree::keymap::KeySettings,
    panel::key_set::{KeySet, MAX_KEYS},
    sys::input,
};
use kernel::{
    device::{Bound, Device},
    prelude::*,
    sync::Arc,
};

/// Registers the input device. Dropping the result closes the device, which ends the scanning.
#[inline(never)]
pub(crate) fn register(
    dev: &Device<Bound>,
    name: &CStr,
    settings: &KeySettings,
    controller: &Arc<Controller>,
) -> Result<input::Registration<Controller>> {
    let device = input::Device::new(dev, name, settings.keymap(), settings.autorepeat)?;
    let device = Arc::new(device, GFP_KERNEL)?;

    let reporter = KeyReporter {
        device: device.clone(),
        matrix: settings.matrix,
        held: [None; MAX_KEYS],
    };
    let reporter: KBox<KeyReporter> = KBox::new(reporter, GFP_KERNEL)?;
    let scanner = Scanner::new(reporter, settings.poll_interval, settings.debounce_delay)?;
    controller.set_scanner(scanner);

    input::Registration::new(device, controller.clone())
}

impl input::Operations for Controller {
    fn open(this: &Arc<Self>) {
        this.start_scanning();
    }

    fn close(this: &Arc<Self>) {
        this.stop_scanning();
    }
}

/// Turns the set of pressed keys into input events.
struct KeyReporter {
    device: Arc<input::Device>,
    matrix: KeyMatrix,
    /// For each key that is down, the key code with which it was reported. It must be released with
    /// the same code, even if the keymap has changed since.
    held: [Option<u32>; MAX_KEYS],
}

impl KeyListener for KeyReporter {
    fn columns_in_use(&self) -> u8 {
        let KeyMatrix { rows, columns, .. } = self.matrix;
        let is_mapped = |row, column| self.device.key_code(self.matrix.scan_code(row, column)) != 0;
        let last = (0..columns).rfind(|&column| (0..rows).any(|row| is_mapped(row, column)));
        last.map_or(0, |column| column.saturating_add(1))
    }

    fn report(&mut self, pressed: KeySet) {
        for scan_code in 0..self.matrix.scan_code_limit() {
            let is_pressed = pressed.contains(scan_code);
            let key_code = match self.held.get_mut(usize::from(scan_code)) {
                Some(held @ None) if is_pressed => *held.insert(self.device.key_code(scan_code)),
                Some(held @ Some(_)) if !is_pressed => held.take().unwrap_or_default(),
                _ => continue,
            };
            // If two keys have the same key code, that code is down while either of them is.
            let is_down = self.held.contains(&Some(key_code));
            self.device.report_scan(scan_code);
            self.device.report_key(key_code, is_down);
            self.device.sync();
        }
    }
}
