// SPDX-License-Identifier: GPL-2.0

//! What the programs need to know of each chip that the driver supports.
//!
//! `tests/facts` compares this table with the driver's, with the binding and with the manual.

use crate::tree::Node;
use anyhow::{ensure, Result};

/// A grid and a segment, both from 0.
pub type Led = (u32, u32);

#[derive(Clone, Copy)]
pub struct Chip {
    pub compatible: &'static str,
    /// The second compatible, which a clone needs.
    pub original: Option<&'static str>,
    pub has_stb: bool,
    /// Each mode's number of grids, and the mask of its segments.
    pub modes: &'static [(u32, u16)],
    /// The rows and columns of keys.
    pub keys: (u32, u32),
    /// The columns before this one have no keys.
    pub first_key_column: u32,
    pub max_brightness: u32,
}

const fn three_wire(
    compatible: &'static str,
    modes: &'static [(u32, u16)],
    keys: (u32, u32),
) -> Chip {
    Chip {
        compatible,
        original: None,
        has_stb: true,
        modes,
        keys,
        first_key_column: 0,
        max_brightness: 8,
    }
}

const fn two_wire(
    compatible: &'static str,
    modes: &'static [(u32, u16)],
    keys: (u32, u32),
) -> Chip {
    Chip {
        has_stb: false,
        ..three_wire(compatible, modes, keys)
    }
}

const NO_KEYS: (u32, u32) = (0, 0);

const MODES_1620: &[(u32, u16)] = &[(4, 0x30ff), (5, 0x10ff), (6, 0xff)];
const MODES_1623: &[(u32, u16)] = &[(4, 0x3fff), (5, 0x1fff), (6, 0xfff), (7, 0x7ff)];
const MODES_1628: &[(u32, u16)] = &[(4, 0x3bff), (5, 0x1bff), (6, 0xbff), (7, 0x3ff)];

const TM1628: Chip = three_wire("titanmec,tm1628", MODES_1628, (2, 10));
const TM1640: Chip = two_wire("titanmec,tm1640", &[(16, 0xff)], NO_KEYS);
const TM1650: Chip = two_wire("titanmec,tm1650", &[(4, 0xff)], (4, 7));

pub const TM1618: Chip = three_wire(
    "titanmec,tm1618",
    &[(4, 0x381f), (5, 0x181f), (6, 0x81f), (7, 0x1f)],
    (1, 5),
);
pub const FD620: Chip = three_wire("fdhisi,fd620", &[(4, 0xff), (5, 0x7f)], (1, 7));
pub const FD628: Chip = TM1628.clone_named("fdhisi,fd628");
pub const FD650: Chip = TM1650.clone_named("fdhisi,fd650");
pub const FD6551: Chip = two_wire("fdhisi,fd6551", &[(5, 0x7f)], NO_KEYS);
pub const FD655: Chip = Chip {
    compatible: "fdhisi,fd655",
    max_brightness: 3,
    ..FD6551
};
pub const HBS658: Chip = two_wire("winrise,hbs658", &[(5, 0xff)], NO_KEYS);

pub const ALL: &[Chip] = &[
    FD620,
    FD628,
    FD650,
    FD655,
    FD6551,
    HBS658,
    TM1618,
    TM1628,
    TM1640,
    TM1650,
    TM1618.clone_named("wxicore,aip1618"),
    TM1628.clone_named("princeton,pt6964"),
    TM1628.clone_named("titanmec,tm1668"),
    TM1628.clone_named("wxicore,aip1628"),
    TM1640.clone_named("gn,gn1640"),
    TM1640.clone_named("wxicore,aip1640"),
    TM1650.clone_named("etekmicro,et6226"),
    TM1650.clone_named("wch,ch455"),
    TM1650.clone_named("wxicore,aip650"),
    three_wire("fw,fw1628a", MODES_1628, (2, 10)),
    three_wire("gn,gn1620", MODES_1620, NO_KEYS),
    three_wire("gn,gn1628", MODES_1628, (2, 10)),
    three_wire("gs,gs1629b", &[(8, 0x3fff)], (2, 8)),
    three_wire("princeton,pt6961", &[(6, 0xfff), (7, 0x7ff)], (3, 10)),
    three_wire("semico,cs1694", &[(6, 0xbff), (7, 0x3ff)], (2, 10)),
    three_wire("titanmec,ta6932", &[(16, 0xff)], NO_KEYS),
    three_wire("titanmec,tm1616", &[(4, 0x7f)], NO_KEYS),
    three_wire("titanmec,tm1620", MODES_1620, NO_KEYS),
    three_wire("titanmec,tm1623", MODES_1623, (3, 10)),
    three_wire("titanmec,tm1624", MODES_1623, NO_KEYS),
    three_wire("titanmec,tm1629", &[(8, 0xffff)], (4, 8)),
    three_wire("titanmec,tm1629a", &[(8, 0xffff)], NO_KEYS),
    three_wire("titanmec,tm1629b", &[(8, 0x3fff)], (2, 8)),
    three_wire("titanmec,tm1629c", &[(8, 0x7fff)], (1, 8)),
    three_wire("titanmec,tm1629d", &[(8, 0xfff)], (4, 8)),
    Chip {
        first_key_column: 1,
        ..three_wire("titanmec,tm1630", &[(4, 0x20fe), (5, 0xfe)], (1, 8))
    },
    three_wire("titanmec,tm1638", &[(8, 0x3ff)], (3, 8)),
    three_wire("titanmec,tm1639", &[(8, 0xf0f)], (2, 4)),
    two_wire("gn,gn1637", &[(6, 0xff)], (2, 8)),
    two_wire("titanmec,tm1637", &[(6, 0xff)], (2, 8)),
    two_wire("titanmec,tm1651", &[(4, 0x7f)], (1, 7)),
];

/// Returns the binding's name for a compatible. Devicetrees for gn16xx 0.2 have another for one chip.
pub fn current_name(compatible: &str) -> &str {
    match compatible {
        "etek,et6226" => "etekmicro,et6226",
        _ => compatible,
    }
}

impl Chip {
    const fn clone_named(self, compatible: &'static str) -> Self {
        Self {
            compatible,
            original: Some(self.compatible),
            ..self
        }
    }

    pub fn with_compatible(compatible: &str) -> Option<Self> {
        let compatible = current_name(compatible);
        ALL.iter()
            .copied()
            .find(|chip| chip.compatible == compatible)
    }

    /// Returns the chip that has this name printed on it, or this compatible.
    pub fn named(name: &str) -> Option<Self> {
        let mut all = ALL.iter().copied();
        Self::with_compatible(name).or(all.find(|chip| chip.name().eq_ignore_ascii_case(name)))
    }

    /// Returns the first chip that is among a node's compatibles.
    pub fn of(node: &Node) -> Option<Self> {
        let names = node.strings("compatible");
        names.iter().find_map(|name| Self::with_compatible(name))
    }

    /// Returns the name that is printed on the chip.
    pub fn name(&self) -> String {
        let name = self.compatible.rsplit(',').next();
        name.unwrap_or_default().to_uppercase()
    }

    pub fn compatibles(&self) -> Vec<String> {
        let names = [self.compatible].into_iter().chain(self.original);
        names.map(String::from).collect()
    }

    /// Whether this is `other`, or a clone of it.
    pub fn is_like(&self, other: &Self) -> bool {
        self.original.unwrap_or(self.compatible) == other.original.unwrap_or(other.compatible)
    }

    /// Whether the driver takes this key in a keymap.
    pub fn has_key(&self, row: u32, column: u32) -> bool {
        row < self.keys.0 && (self.first_key_column..self.keys.1).contains(&column)
    }

    /// Returns the number of scan codes from one row of keys to the next.
    pub fn key_row_length(&self) -> u32 {
        self.keys.1.next_power_of_two().max(8)
    }

    /// Fails, as the driver would, unless one mode of the chip can light all of `leds`.
    pub fn check_leds(&self, leds: &[Led]) -> Result<()> {
        let name = self.name();
        let has_segment = |mask: u16, segment: u32| mask.checked_shr(segment).unwrap_or(0) & 1 != 0;
        for &(grid, segment) in leds {
            ensure!(
                self.modes.iter().any(|&(grids, _)| grid < grids),
                "the {name} has no GRID{}",
                grid.saturating_add(1)
            );
            ensure!(
                self.modes
                    .iter()
                    .any(|&(_, mask)| has_segment(mask, segment)),
                "the {name} has no SEG{}",
                segment.saturating_add(1)
            );
        }

        let lights_all = |&(grids, mask): &(u32, u16)| {
            leds.iter()
                .all(|&(grid, segment)| grid < grids && has_segment(mask, segment))
        };
        let highest = |part: fn(&Led) -> u32| leds.iter().map(part).max().unwrap_or(0) + 1;
        ensure!(
            self.modes.iter().any(lights_all),
            "the {name} has no mode with both GRID{} and SEG{}",
            highest(|led| led.0),
            highest(|led| led.1)
        );
        Ok(())
    }
}
