// SPDX-License-Identifier: GPL-2.0

//! The panel's digits and icons, from the `digits` and `leds` nodes.
//!
//! Whatever the chip cannot have is refused here, so the rest of the driver need not check.

use super::{icon::Icon, node::Node};
use crate::{
    chip::{Chip, Mode},
    panel::{
        digit::{Digit, MAX_DIGITS},
        image::{Image, Led, MAX_GRIDS},
        rotation,
    },
};
use core::ops::RangeInclusive;
use kernel::{fmt, prelude::*};

const ROTATION: &CStr = c"rotation";

/// No chip has more LEDs than this.
const MAX_LEDS: usize = 128;

// In a digit of fourteen segments, the places of the two halves of the middle segment.
const MIDDLE_LEFT: usize = 6;
const MIDDLE_RIGHT: usize = 7;

/// A node that describes no LEDs gets the datasheets' *standard panel*, with this many digits.
const STANDARD_DIGITS: u32 = 4;
/// On the standard panel, this SEG pin drives the dots. Those below it drive the seven segments of
/// a digit, clockwise from the top and with the middle one last.
const STANDARD_DOT: u32 = 7;

/// How a panel's LEDs are connected to its chip.
pub(crate) struct Wiring<'a> {
    /// From left to right.
    pub(crate) digits: KVec<Digit>,
    pub(crate) icons: KVec<Icon<'a>>,
    /// The modes that can light all of these LEDs, from the fewest grids to the most. Never empty.
    pub(crate) modes: KVec<Mode>,
}

impl<'a> Wiring<'a> {
    // If this were inlined, its many error messages would enlarge the probe's stack frame.
    #[inline(never)]
    pub(crate) fn parse(node: &Node<'a>, chip: &Chip) -> Result<Self> {
        let mut parser = Parser {
            chip,
            used: Image::default(),
        };
        let (digits, leds) = (node.child(c"digits"), node.child(c"leds"));

        let mut digits = match (digits, &leds) {
            (Some(digits), _) => parser.digits(&digits)?,
            (None, Some(_)) => KVec::new(),
            (None, None) => parser.standard_digits(node)?,
        };
        let icons = match leds {
            Some(leds) => parser.icons(&leds)?,
            None => KVec::new(),
        };
        adopt_colon_icons(&mut digits, &icons);
        match node.number(ROTATION, 0..=u32::MAX)? {
            None | Some(0) => {}
            Some(180) => digits = rotation::upside_down(&digits)?,
            Some(_) => return Err(node.refuse(ROTATION, fmt!("must be 0 or 180"))),
        }

        let mut modes = KVec::new();
        for mode in parser.modes() {
            modes.push(*mode, GFP_KERNEL)?;
        }
        Ok(Self {
            digits,
            icons,
            modes,
        })
    }
}

/// Lets the text use the icons whose function is `colon`, as the colon in the middle of the panel.
///
/// This is for devicetrees that were written for the separate C driver called `tm16xx`, whose
/// binding has no `colon-segments`.
fn adopt_colon_icons(digits: &mut [Digit], icons: &[Icon<'_>]) {
    if digits.iter().any(Digit::has_colon) {
        return;
    }
    if let Some(middle) = digits.get_mut(digits.len().saturating_sub(1) / 2) {
        for icon in icons.iter().filter(|icon| icon.is_colon) {
            middle.colon.set(icon.led, true);
        }
    }
}

struct Parser<'c> {
    chip: &'c Chip,
    /// Every LED that has been read so far.
    used: Image,
}

impl<'c> Parser<'c> {
    /// Returns the modes that can light every LED that has been read so far.
    fn modes(&self) -> impl Iterator<Item = &'c Mode> + '_ {
        let modes = self.chip.modes.iter();
        modes.filter(|mode| self.used.is_subset_of(&Image::all_in(mode)))
    }

    /// Checks one `<grid segment>` pair of the property `name` against the chip.
    fn led(&mut self, node: &Node<'_>, name: &CStr, grid: u32, segment: u32) -> Result<Led> {
        let refuse = |reason: fmt::Arguments<'_>| {
            Err(node.refuse(name, fmt!("<{grid} {segment}>: {reason}")))
        };
        let (grid_pin, segment_pin) = (grid.saturating_add(1), segment.saturating_add(1));

        if grid >= self.chip.grids().into() {
            return refuse(fmt!("the chip has no GRID{grid_pin}"));
        }
        if !self.chip.has_segment(segment) {
            return refuse(fmt!("the chip has no SEG{segment_pin}"));
        }
        let led = Led::new(grid, segment).ok_or(EINVAL)?;

        self.used.set(led, true);
        if self.modes().next().is_none() {
            // A mode gains a grid by giving up its highest segment. So it is the highest GRID pin
            // and the highest SEG pin in use that conflict.
            let words = (0..MAX_GRIDS).map(|grid| self.used.word(grid));
            let grids = words
                .clone()
                .rposition(|word| word != 0)
                .map_or(0, |last| last + 1);
            let segments = u16::BITS - words.max().unwrap_or(0).leading_zeros();
            return refuse(fmt!(
                "no mode has both GRID{grids} and SEG{segments}: they need the same shared pin"
            ));
        }
        Ok(led)
    }

    /// Reads a list of `<grid segment>` pairs, whose length must be in `count`.
    fn leds(
        &mut self,
        node: &Node<'_>,
        name: &CStr,
        count: RangeInclusive<usize>,
    ) -> Result<KVec<Led>> {
        let count = count.start().saturating_mul(2)..=count.end().saturating_mul(2);
        let mut leds = KVec::new();
        for pair in node.cells(name, count)?.unwrap_or_default().chunks(2) {
            let &[grid, segment] = pair else {
                return Err(node.refuse(name, fmt!("must be made of <grid segment> pairs")));
            };
            leds.push(self.led(node, name, grid, segment)?, GFP_KERNEL)?;
        }
        Ok(leds)
    }

    /// Returns the datasheets' panel: four digits on GRID1 to GRID4, a to g and the dot on SEG1 to
    /// SEG8.
    fn standard_digits(&mut self, node: &Node<'_>) -> Result<KVec<Digit>> {
        const NAME: &CStr = c"digits";

        if !(0..=STANDARD_DOT).all(|segment| self.chip.has_segment(segment)) {
            return Err(node.refuse(
                NAME,
                fmt!("is missing, and the chip lacks the standard panel's pins"),
            ));
        }
        let mut digits = KVec::new();
        for grid in 0..STANDARD_DIGITS {
            let mut digit = Digit::default();
            for segment in 0..STANDARD_DOT {
                let led = self.led(node, NAME, grid, segment)?;
                digit.segments.push(led, GFP_KERNEL)?;
            }
            digit
                .dot
                .set(self.led(node, NAME, grid, STANDARD_DOT)?, true);
            digits.push(digit, GFP_KERNEL)?;
        }
        Ok(digits)
    }

    fn digits(&mut self, parent: &Node<'_>) -> Result<KVec<Digit>> {
        const REG: &CStr = c"reg";

        // A digit without segments is a position that no node has filled yet.
        let mut digits = KVec::new();
        for _ in parent.children().take(MAX_DIGITS) {
            digits.push(Digit::default(), GFP_KERNEL)?;
        }
        let (count, mut first_kind) = (digits.len(), None);

        for node in parent.children() {
            let position = node.require(REG, node.number(REG, 0..=MAX_DIGITS as u32 - 1)?)?;
            let Some(slot) = digits.get_mut(position as usize) else {
                return Err(node.refuse(
                    REG,
                    fmt!("position {position} leaves a gap among {count} digits"),
                ));
            };
            if !slot.segments.is_empty() {
                return Err(node.refuse(REG, fmt!("position {position} has two digits")));
            }
            *slot = self.digit(&node)?;
            if *first_kind.get_or_insert(slot.kind()) != slot.kind() {
                return Err(node.refuse(c"segments", fmt!("7 and 14 segments cannot be mixed")));
            }
        }
        Ok(digits)
    }

    fn digit(&mut self, node: &Node<'_>) -> Result<Digit> {
        const SEGMENTS: &CStr = c"segments";

        let earlier = self.used;
        let check = |name, led: Led, own: &Image| {
            let place = match (earlier.contains(led), own.contains(led)) {
                (true, _) => "part of another digit",
                (_, true) => "a segment of this digit",
                _ => return Ok(()),
            };
            let (grid, segment) = (led.grid(), led.segment());
            Err(node.refuse(name, fmt!("<{grid} {segment}> is already {place}")))
        };

        node.require(SEGMENTS, node.has(SEGMENTS).then_some(()))?;
        let segments = self.leds(node, SEGMENTS, 7..=14)?;
        if !matches!(segments.len(), 7 | 14) {
            let pairs = segments.len();
            return Err(node.refuse(SEGMENTS, fmt!("has {pairs} pairs, not 7 or 14")));
        }
        let mut own = Image::default();
        for (index, &led) in segments.iter().enumerate() {
            // A digit of thirteen segments has one LED for both halves of its middle segment.
            if index != MIDDLE_RIGHT || segments.get(MIDDLE_LEFT) != Some(&led) {
                check(SEGMENTS, led, &own)?;
            }
            own.set(led, true);
        }

        // The dot and the colon are not checked against each other, because they can share an LED.
        let mut mark = |name, count| -> Result<Image> {
            let mut image = Image::default();
            for led in self.leds(node, name, count)? {
                check(name, led, &own)?;
                image.set(led, true);
            }
            Ok(image)
        };
        Ok(Digit {
            dot: mark(c"dot-segments", 1..=1)?,
            colon: mark(c"colon-segments", 1..=MAX_LEDS)?,
            segments,
        })
    }

    fn icons<'a>(&mut self, parent: &Node<'a>) -> Result<KVec<Icon<'a>>> {
        const REG: &CStr = c"reg";

        let mut icons = KVec::<Icon<'a>>::new();
        for node in parent.children() {
            let led = node.require(REG, self.leds(&node, REG, 1..=1)?.pop())?;
            if icons.iter().any(|icon| icon.led == led) {
                let (grid, segment) = (led.grid(), led.segment());
                return Err(node.refuse(REG, fmt!("<{grid} {segment}> is already an icon")));
            }
            icons.push(Icon::parse(node, led)?, GFP_KERNEL)?;
        }
        Ok(icons)
    }
}
