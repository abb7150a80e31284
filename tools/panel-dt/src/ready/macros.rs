// SPDX-License-Identifier: GPL-2.0

//! The macros that the ready overlays use. A board may lack the C preprocessor and the headers.

use crate::overlay::{Key, Value, GPIO_FLAGS};

/// Returns the value of a macro or of a number, or `None` if it is not known.
pub fn expand(name: &str, arguments: &[&str]) -> Option<Value> {
    if let Some(function) = name.strip_prefix("LED_FUNCTION_") {
        return Some(Value::Strings(vec![function.to_lowercase()]));
    }
    let number = |n: usize| arguments.get(n)?.parse::<u32>().ok();
    let on_grid = |grid: u32, count: u32| (0..count).flat_map(|segment| [grid, segment]).collect();
    let on_segment = |segment: u32| (0..7).flat_map(|grid| [grid, segment]).collect();
    let cells = match name {
        "GN16XX_ON_GRID" => on_grid(number(0)?, 7),
        "GN16XX_ON_GRID_14" => on_grid(number(0)?, 14),
        "GN16XX_ON_SEG" => on_segment(number(0)?),
        "MATRIX_KEY" => {
            let (row, column, code) = (number(0)?, number(1)?, arguments.get(2)?.parse().ok()?);
            vec![Key { row, column, code }.entry()]
        }
        _ => {
            let flag = GPIO_FLAGS.iter().find(|flag| flag.0 == name);
            vec![flag.map(|flag| flag.1).or(name.parse().ok())?]
        }
    };
    Some(Value::Cells(None, cells))
}
