// SPDX-License-Identifier: GPL-2.0

//! The panel's keys, from `linux,keymap` and the polling properties.

use super::node::Node;
use crate::{
    chip::{Chip, KeyMatrix},
    panel::key_set::MAX_KEYS,
    sys::input::KEY_MAX,
};
use kernel::{fmt, prelude::*, time::Delta};

const KEYMAP: &CStr = c"linux,keymap";

/// No chip has more keys than this. Their scan codes have gaps, so there are more of those.
const MOST_ENTRIES: usize = 32;

const DEFAULT_POLL_MS: u32 = 20;
const DEFAULT_DEBOUNCE_MS: u32 = 10;
const LONGEST_MS: u32 = 60_000;

pub(crate) struct KeySettings {
    pub(crate) matrix: KeyMatrix,
    key_codes: [u16; MAX_KEYS],
    pub(crate) poll_interval: Delta,
    pub(crate) debounce_delay: Delta,
    pub(crate) autorepeat: bool,
}

impl KeySettings {
    /// Returns `None` for a panel that has no keymap.
    pub(crate) fn parse(node: &Node<'_>, chip: &Chip) -> Result<Option<Self>> {
        let poll_ms = node.number(c"poll-interval", 1..=LONGEST_MS)?;
        let debounce_ms = node.number(c"debounce-delay-ms", 0..=LONGEST_MS)?;
        let autorepeat = node.flag(c"autorepeat")?;

        let Some(entries) = node.cells(KEYMAP, 1..=MOST_ENTRIES)? else {
            return Ok(None);
        };
        let Some(matrix) = chip.keys else {
            return Err(node.refuse(
                KEYMAP,
                fmt!("the chip has no keys, or their codes are not known"),
            ));
        };
        Ok(Some(Self {
            matrix,
            key_codes: parse_key_codes(node, &matrix, &entries)?,
            poll_interval: Delta::from_millis(poll_ms.unwrap_or(DEFAULT_POLL_MS).into()),
            debounce_delay: Delta::from_millis(debounce_ms.unwrap_or(DEFAULT_DEBOUNCE_MS).into()),
            autorepeat,
        }))
    }

    /// Returns the key code for each scan code. It is 0 where there is no key.
    pub(crate) fn keymap(&self) -> &[u16] {
        let len = self.matrix.scan_code_limit();
        self.key_codes.get(..len.into()).unwrap_or(&self.key_codes)
    }
}

/// Reads the entries of `linux,keymap`, each of which has a row, a column and a key code.
///
/// `matrix_keypad_build_keymap()` does the same, but it accepts any code, and a key listed twice.
fn parse_key_codes(
    node: &Node<'_>,
    matrix: &KeyMatrix,
    entries: &[u32],
) -> Result<[u16; MAX_KEYS]> {
    let (rows, columns) = (matrix.rows, matrix.columns);
    let mut codes = [0; MAX_KEYS];

    for entry in entries {
        let [row, column, high, low] = entry.to_be_bytes();
        let code = u16::from_be_bytes([high, low]);
        let refuse = |reason: fmt::Arguments<'_>| {
            Err(node.refuse(KEYMAP, fmt!("row {row}, column {column}: {reason}")))
        };

        if row >= rows || column >= columns {
            return refuse(fmt!("outside the chip's {rows} by {columns} matrix"));
        }
        if !matrix.has_key(row, column) {
            return refuse(fmt!("the chip has no KS{}", column.saturating_add(1)));
        }
        if u32::from(code) > KEY_MAX {
            return refuse(fmt!("code {code} is above KEY_MAX"));
        }
        match codes.get_mut(usize::from(matrix.scan_code(row, column))) {
            Some(slot @ 0) => *slot = code,
            _ => return refuse(fmt!("the key is mapped twice")),
        }
    }
    Ok(codes)
}
