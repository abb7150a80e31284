// SPDX-License-Identifier: GPL-2.0

//! Making sure that the driver takes an imported icon. It refuses a whole panel for one bad icon.

use crate::overlay::{Icon, Value};
use anyhow::{ensure, Result};

/// The kernel's names for the values of `color`.
const COLORS: [&str; 15] = [
    "white",
    "red",
    "green",
    "blue",
    "amber",
    "violet",
    "yellow",
    "ir",
    "multicolor",
    "rgb",
    "purple",
    "orange",
    "pink",
    "cyan",
    "lime",
];

/// The longest name of an LED in sysfs.
const LONGEST_NAME: usize = 63;

/// Returns a property as it appears in the LED's name, or `None` if its value is not allowed.
fn text(name: &str, value: &Value) -> Option<String> {
    match (name, value) {
        ("color", Value::Cells(_, cells)) => {
            Some(COLORS.get(*cells.first()? as usize)?.to_string())
        }
        ("default-state", Value::Strings(states)) => {
            Some(states.concat()).filter(|state| ["on", "off", "keep"].contains(&state.as_str()))
        }
        (_, Value::Cells(_, cells)) => cells.first().map(u32::to_string),
        (_, Value::Strings(strings)) => Some(strings.concat()),
        (_, Value::Flag) => None,
    }
}

/// Leaves out the values that mean nothing. Fails if the icon's name would be too long.
pub fn make_acceptable(icon: &mut Icon, panel: &str) -> Result<()> {
    let (grid, segment) = icon.led;
    icon.properties.retain(|(name, value)| {
        let is_allowed = text(name, value).is_some();
        if !is_allowed {
            log::warn!("Warning: the icon <{grid} {segment}> cannot have the {name} {value}, so that is left out.");
        }
        is_allowed
    });

    let get = |wanted: &str| {
        let (name, value) = icon.properties.iter().find(|(name, _)| *name == wanted)?;
        text(name, value)
    };
    let own = get("label").unwrap_or_else(|| {
        let number = get("function-enumerator").map(|number| format!("-{number}"));
        let unnamed = get("color")
            .is_none()
            .then(|| format!("led-{grid}-{segment}"));
        let [color, function, number] =
            [get("color"), get("function").or(unnamed), number].map(Option::unwrap_or_default);
        format!("{color}:{function}{number}")
    });
    let name = format!("{panel}:{own}");
    ensure!(
        name.len() <= LONGEST_NAME,
        "the icon {name:.80?} has a name of over {LONGEST_NAME} bytes; shorten it, or the panel's with --label"
    );
    Ok(())
}
