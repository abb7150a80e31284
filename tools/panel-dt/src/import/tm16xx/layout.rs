// SPDX-License-Identifier: GPL-2.0

//! The digits and the icons of a tm16xx panel, in each of the forms that its binding has had.

use crate::{
    chips::{Chip, FD650, TM1618},
    overlay::{Digit, Icon, Led, Overlay, Value},
    tree::Node,
};
use anyhow::{bail, ensure, Context, Result};
use std::collections::BTreeSet;

/// The prefixes that the older form has had for its properties.
const PREFIXES: [&str; 3] = ["titanmec", "tm16xx", "titan"];

/// The tm1628 driver's property for the grids of the digits.
const FIRST_FORM: &str = "titanmec,grid";

const MOST_DIGITS: usize = 16;

const FAULTY_ORDER: [u32; 7] = [3, 1, 2, 6, 4, 5, 0];

/// The properties of an icon that are copied.
const ICON_STRINGS: [&str; 4] = [
    "function",
    "label",
    "default-state",
    "linux,default-trigger",
];
const ICON_NUMBERS: [&str; 2] = ["color", "function-enumerator"];

/// The LEDs of each digit, and the nodes of the icons, with the numbers that the tree has.
type Parts = (Vec<Vec<Led>>, Vec<Node>);

fn enabled_children(node: &Node) -> Vec<Node> {
    let mut children = node.children();
    children.retain(Node::is_enabled);
    children
}

fn older_property(node: &Node, name: &str) -> Option<String> {
    let names = PREFIXES.map(|prefix| format!("{prefix},{name}"));
    names.into_iter().find(|name| node.has(name))
}

/// The current form has a node for each digit, as gn16xx has.
fn current_form(node: &Node) -> Result<Parts> {
    let mut nodes = enabled_children(&node.at("digits"));
    nodes.sort_by_key(|digit| digit.number("reg"));
    let segments = |digit: &Node| {
        let cells = digit.cells("segments");
        ensure!(
            matches!(cells.len(), 14 | 28),
            "{digit}: segments does not have 7 or 14 pairs"
        );
        Ok(cells
            .chunks_exact(2)
            .map(|pair| (pair[0], pair[1]))
            .collect())
    };
    let digits = nodes.iter().map(segments).collect::<Result<_>>()?;
    Ok((digits, enabled_children(&node.at("leds"))))
}

/// The older forms list the grids of the digits, and one order of segments for all of them.
fn older_form(node: &Node, grids: &str) -> Result<Parts> {
    let name = older_property(node, "segment-mapping").context("segment-mapping is missing")?;
    let bits = node.bytes(&name);
    ensure!(bits.len() == 7, "{name} has {} bytes, not 7", bits.len());

    let digit = |&grid: &u8| bits.iter().map(|&bit| (grid.into(), bit.into())).collect();
    let digits = node.bytes(grids).iter().map(digit).collect();
    Ok((digits, enabled_children(node)))
}

/// Turns a grid and a bit as the tree has them into an LED.
fn translate(node: &Node, chip: &Chip, (grid, bit): Led) -> Result<Led> {
    if node.has(FIRST_FORM) {
        let led = grid.checked_sub(1).zip(bit.checked_sub(1));
        return led
            .with_context(|| format!("<{grid} {bit}>: with {FIRST_FORM}, pins count from 1"));
    }
    let (grid, bit) = match older_property(node, "transposed") {
        Some(_) if grid > 7 => bail!("<{grid} {bit}>: a transposed panel has only eight grids"),
        Some(_) => (bit, 7 - grid),
        None => (grid, bit),
    };
    match bit {
        5..=7 if chip.is_like(&TM1618) => Ok((grid, bit + 6)),
        _ => Ok((grid, bit)),
    }
}

fn icon(node: &Node, led: Led) -> Icon {
    let string = |name| {
        Some((
            name,
            Value::Strings(vec![node.strings(name).into_iter().next()?]),
        ))
    };
    let number = |name| Some((name, Value::Cells(None, vec![node.number(name)?])));
    let strings = ICON_STRINGS.into_iter().filter_map(string);
    let properties = strings.chain(ICON_NUMBERS.into_iter().filter_map(number));
    Icon::new(led, properties.collect())
}

/// Removes each digit whose LEDs are mostly icons. Some trees list the icons' grid among the digits.
fn remove_icon_grids(digits: &mut Vec<Vec<Led>>, icons: &[Node]) {
    let places: BTreeSet<Vec<u32>> = icons.iter().map(|icon| icon.cells("reg")).collect();
    let is_icon = |led: &&Led| places.contains([led.0, led.1].as_slice());
    let is_digit = |leds: &Vec<Led>| 2 * leds.iter().filter(is_icon).count() < leds.len();
    // A node can also have an icon for every segment of every digit.
    if digits.iter().any(is_digit) && !digits.iter().all(is_digit) {
        digits.retain(is_digit);
        log::warn!(
            "Note: the list of digits also has the grid of the icons, which is left out of it."
        );
    }
}

fn warn_of_faulty_order(digits: &[Vec<Led>]) {
    let has_it = |leds: &Vec<Led>, pin: fn(&Led) -> u32| leds.iter().map(pin).eq(FAULTY_ORDER);
    if digits
        .iter()
        .any(|leds| has_it(leds, |led| led.0) || has_it(leds, |led| led.1))
    {
        log::warn!(
            "Warning: the segments are in the order 3 1 2 6 4 5 0, which a faulty converter has put into \
             many overlays. If a 4 looks wrong, the order is likely to be 0 1 2 3 4 5 6; `gn16xxctl map` finds it."
        );
    }
}

/// Returns an overlay that has only the digits and the icons.
pub fn read(node: &Node, chip: &Chip) -> Result<Overlay> {
    let grids = older_property(node, "digits").or(node.has(FIRST_FORM).then(|| FIRST_FORM.into()));
    let (mut digits, icons) = match grids {
        Some(grids) => older_form(node, &grids)?,
        None => current_form(node)?,
    };
    remove_icon_grids(&mut digits, &icons);
    warn_of_faulty_order(&digits);
    ensure!(
        !digits.is_empty() || !icons.is_empty(),
        "the node has no digits and no icons; import the box's vfd.conf instead"
    );
    ensure!(
        digits.len() <= MOST_DIGITS,
        "the panel has more than {MOST_DIGITS} digits"
    );
    ensure!(
        digits.iter().all(|digit| digit.len() == digits[0].len()),
        "digits of 7 and of 14 segments cannot be mixed"
    );
    for led in digits.iter_mut().flatten() {
        *led = translate(node, chip, *led)?;
    }

    let grids = || digits.iter().flatten().map(|led| led.0);
    let is_shifted = chip.is_like(&FD650) && (grids().min(), grids().max()) == (Some(1), Some(4));
    if is_shifted {
        log::warn!("Warning: the digits are on grids 1 to 4, but the chip has 0 to 3. They are moved down by one.");
        digits.iter_mut().flatten().for_each(|led| led.0 -= 1);
    }

    let (mut overlay, mut segments) = (Overlay::default(), Vec::new());
    for digit in digits {
        for (n, &(grid, bit)) in digit.iter().enumerate() {
            // The two halves of the middle segment may be one LED.
            let is_repeated = segments.contains(&(grid, bit)) && !(n == 7 && digit[6] == digit[7]);
            ensure!(!is_repeated, "grid {grid}, bit {bit} is used twice");
            segments.push((grid, bit));
        }
        overlay.digits.push(Digit {
            segments: digit,
            ..Digit::default()
        });
    }
    chip.check_leds(&segments)?;

    let is_on_grid_0 = |icon: &Node| icon.cells("reg").first() == Some(&0);
    if older_property(node, "transposed").is_some() && icons.iter().any(is_on_grid_0) {
        log::warn!("Warning: tm16xx puts the icons of grid 0 on SEG8. If they stay dark, try SEG1: change the 7 in their `reg` to 0.");
    }

    let mut used = segments.clone();
    for child in icons {
        let [grid, bit] = child.cells("reg")[..] else {
            bail!("{child}: reg is not a grid and a bit");
        };
        let led = translate(node, chip, (grid, bit)).with_context(|| child.to_string())?;
        // The driver would light a colon for each time that it shows, and so spoil a digit.
        let needs_own_led = is_shifted || child.strings("function") == ["colon"];
        if needs_own_led && segments.contains(&led)
            || is_shifted && chip.check_leds(&[led]).is_err()
        {
            log::warn!("Warning: the chip has no LED of its own for {child}, so that is left out.");
        } else if overlay.icons.iter().any(|icon| icon.led == led) {
            log::warn!("Note: {child} is the same LED as another icon, so it is left out.");
        } else {
            used.push(led);
            chip.check_leds(&used).with_context(|| child.to_string())?;
            overlay.add_icon(icon(&child, led));
        }
    }
    Ok(overlay)
}
