// SPDX-License-Identifier: GPL-2.0

//! The panel's `mode`, `raw`, `refresh_ms` and `status` files.
//!
//! - `mode` says how many of the chip's pins are GRID pins, and how many are SEG pins.
//! - `raw` lights any LEDs directly, with one hexadecimal number for each grid.
//! - `refresh_ms` is how often the whole frame is sent again.
//! - `status` says whether the chip answers.

use super::parse::{decimal, hexadecimal, value};
use crate::{
    controller::{Controller, Status},
    panel::image::{Image, MAX_GRIDS},
    sys::sysfs::{Access, Attribute, Page},
};
use kernel::{fmt::Write, prelude::*, sync::Arc};

/// A shorter period would keep a slow bus busy all the time.
const MIN_REFRESH_MS: u32 = 50;

pub(super) static FILES: [Attribute<Controller>; 4] = [
    Attribute {
        name: c"mode",
        show: show_mode,
        access: Access::Writable(store_mode),
    },
    Attribute {
        name: c"raw",
        show: show_raw,
        access: Access::Writable(store_raw),
    },
    Attribute {
        name: c"refresh_ms",
        show: show_refresh_ms,
        access: Access::Writable(store_refresh_ms),
    },
    Attribute {
        name: c"status",
        show: show_status,
        access: Access::ReadOnly,
    },
];

fn show_mode(controller: &Arc<Controller>, page: &mut Page<'_>) -> Result {
    let current = controller.wanted().mode;
    let mut space = "";
    for mode in &controller.modes {
        let (open, close) = if *mode == current {
            ("[", "]")
        } else {
            ("", "")
        };
        page.write_fmt(fmt!("{space}{open}{mode}{close}"))?;
        space = " ";
    }
    page.put(b"\n")
}

fn store_mode(controller: &Arc<Controller>, written: &[u8]) -> Result {
    let mut numbers = value(written)?.splitn(2, |&byte| byte == b'x');
    // Only the names that the file lists are accepted, and none of them has a leading zero.
    let mut next = || match numbers.next() {
        None | Some([b'0', ..]) => Err(EINVAL),
        Some(digits) => decimal(digits),
    };
    let size = (next()?, next()?);

    let mode = controller.modes.iter().find(|mode| mode.size() == size);
    controller.set_mode(*mode.ok_or(EINVAL)?);
    Ok(())
}

fn show_raw(controller: &Arc<Controller>, page: &mut Page<'_>) -> Result {
    let wanted = controller.wanted();
    let mut space = "";
    for grid in 0..wanted.mode.grids {
        write!(page, "{space}{:04x}", wanted.raw.word(grid))?;
        space = " ";
    }
    page.put(b"\n")
}

fn store_raw(controller: &Arc<Controller>, written: &[u8]) -> Result {
    let (mut raw, mut grids) = (Image::default(), 0);
    let words = value(written)?.split(u8::is_ascii_whitespace);
    for word in words.filter(|word| !word.is_empty()) {
        if grids == MAX_GRIDS {
            return Err(EINVAL);
        }
        raw.set_word(grids, hexadecimal(word)?);
        grids += 1;
    }
    controller.set_raw(raw, grids)
}

fn show_refresh_ms(controller: &Arc<Controller>, page: &mut Page<'_>) -> Result {
    Ok(writeln!(page, "{}", controller.wanted().refresh_ms)?)
}

fn store_refresh_ms(controller: &Arc<Controller>, written: &[u8]) -> Result {
    match decimal(value(written)?)? {
        ms @ (0 | MIN_REFRESH_MS..) => controller.set_refresh_ms(ms),
        _ => return Err(EINVAL),
    }
    Ok(())
}

fn show_status(controller: &Arc<Controller>, page: &mut Page<'_>) -> Result {
    page.put(match controller.status()? {
        Status::Ok => b"ok\n",
        Status::NoAnswer => b"no-answer\n",
        Status::Unknown => b"unknown\n",
    })
}
