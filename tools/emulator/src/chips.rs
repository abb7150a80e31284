// SPDX-License-Identifier: GPL-2.0

//! What the tests expect of each compatible.

use crate::{panel::DUTIES, wiring::Led};

/// Each mode's number of grids, and its SEG pins.
type Modes = &'static [(u32, &'static [u32])];

#[derive(Clone, Copy, Debug)]
pub struct Chip {
    /// The first string of `compatible`, and the second if there is one.
    pub compatible: &'static str,
    pub fallback: Option<&'static str>,
    pub has_stb: bool,
    pub modes: Modes,
    /// Whether selecting the current mode may turn the display off.
    pub any_mode_darkens: bool,
    pub has_ack: bool,
    /// The numbers of the K pins, and those of the first and the last KS pin.
    pub k_pins: &'static [u32],
    pub first_ks: u32,
    pub ks_pins: u32,
    /// The duty at each brightness, in sixteenths.
    pub duties: &'static [u64],
    /// How long the chip is deaf after power-on.
    pub reset_ms: u64,
}

impl Chip {
    /// Returns the name by which the emulator knows the chip.
    pub fn name(&self) -> &'static str {
        self.compatible.split_once(',').unwrap().1
    }

    pub fn named(name: &str) -> Self {
        let found = ALL.iter().find(|chip| chip.name() == name);
        *found.unwrap_or_else(|| panic!("there is no chip {name}"))
    }

    pub fn mode_name(&self, mode: usize) -> String {
        let (grids, segs) = self.modes[mode];
        format!("{grids}x{}", segs.len())
    }

    /// Returns every LED that the chip can light in a mode.
    pub fn leds(&self, mode: usize) -> Vec<Led> {
        let (grids, segs) = self.modes[mode];
        let row = |grid| segs.iter().map(move |seg| (grid, seg - 1));
        (0..grids).flat_map(row).collect()
    }

    /// Whether the chip has the pins for a dot beside seven segments.
    pub fn has_dots(&self) -> bool {
        self.modes[0].1.len() > 7
    }

    /// Returns `text`, without its dots if the chip has none.
    pub fn dotted(&self, text: &str) -> String {
        text.replace('.', if self.has_dots() { "." } else { "" })
    }

    /// Returns every key, as a row and a column.
    pub fn keys(&self) -> Vec<(u32, u32)> {
        let row = |row| (self.first_ks - 1..self.ks_pins).map(move |column| (row, column));
        (0..self.k_pins.len() as u32).flat_map(row).collect()
    }

    /// Returns the violations that the refresh after a supply dip cannot avoid. Display-on must
    /// follow a mode command that darkens, even if the mode turns out to have changed.
    pub fn violations_after_a_dip(&self) -> &'static [&'static str] {
        if self.any_mode_darkens {
            &["lost-ram"]
        } else {
            &[]
        }
    }

    pub fn scan_code(&self, (row, column): (u32, u32)) -> u32 {
        row * if self.ks_pins > 8 { 16 } else { 8 } + column
    }

    const fn alias(self, compatible: &'static str) -> Self {
        Self { compatible, ..self }
    }

    const fn like(
        self,
        compatible: &'static str,
        modes: Modes,
        k_pins: &'static [u32],
        ks_pins: u32,
    ) -> Self {
        Self {
            compatible,
            modes,
            k_pins,
            ks_pins,
            ..self
        }
    }

    const fn darkening(self, compatible: &'static str) -> Self {
        Self {
            compatible,
            any_mode_darkens: true,
            ..self
        }
    }

    const fn clone_named(self, compatible: &'static str) -> Self {
        Self {
            compatible,
            fallback: Some(self.compatible),
            ..self
        }
    }
}

/// Returns the pins from SEG1 to this one.
const fn up_to(last: usize) -> &'static [u32] {
    [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]
        .split_at(last)
        .0
}

const SEG_1_TO_8: &[u32] = &[1, 2, 3, 4, 5, 6, 7, 8];
const SEG_1_TO_10: &[u32] = &[1, 2, 3, 4, 5, 6, 7, 8, 9, 10];

pub const GN1628: Chip = Chip {
    compatible: "gn,gn1628",
    fallback: None,
    has_stb: true,
    modes: &[
        (4, &[1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 13, 14]),
        (5, &[1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 13]),
        (6, &[1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12]),
        (7, SEG_1_TO_10),
    ],
    any_mode_darkens: false,
    has_ack: false,
    k_pins: &[1, 2],
    first_ks: 1,
    ks_pins: 10,
    duties: &DUTIES,
    reset_ms: 0,
};

pub const FW1628A: Chip = GN1628.darkening("fw,fw1628a");

pub const GN1620: Chip = Chip {
    compatible: "gn,gn1620",
    modes: &[
        (4, &[1, 2, 3, 4, 5, 6, 7, 8, 13, 14]),
        (5, &[1, 2, 3, 4, 5, 6, 7, 8, 13]),
        (6, SEG_1_TO_8),
    ],
    k_pins: &[],
    ..GN1628
};

pub const GN1637: Chip = Chip {
    compatible: "gn,gn1637",
    has_stb: false,
    has_ack: true,
    modes: &[(6, SEG_1_TO_8)],
    ks_pins: 8,
    ..GN1628
};

pub const GS1629B: Chip = Chip {
    compatible: "gs,gs1629b",
    modes: &[(8, &[1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14])],
    k_pins: &[0, 1],
    ks_pins: 8,
    ..GN1628
};

pub const TM1618: Chip = Chip {
    compatible: "titanmec,tm1618",
    modes: &[
        (4, &[1, 2, 3, 4, 5, 12, 13, 14]),
        (5, &[1, 2, 3, 4, 5, 12, 13]),
        (6, &[1, 2, 3, 4, 5, 12]),
        (7, &[1, 2, 3, 4, 5]),
    ],
    k_pins: &[2],
    ks_pins: 5,
    ..TM1628
};

pub const TM1628: Chip = GN1628.darkening("titanmec,tm1628");

pub const TM1638: Chip = Chip {
    compatible: "titanmec,tm1638",
    modes: &[(8, SEG_1_TO_10)],
    k_pins: &[1, 2, 3],
    ks_pins: 8,
    ..GN1628
};

pub const TM1640: Chip = Chip {
    compatible: "titanmec,tm1640",
    has_ack: false,
    modes: &[(16, SEG_1_TO_8)],
    k_pins: &[],
    ..GN1637
};

pub const FD620: Chip = Chip {
    compatible: "fdhisi,fd620",
    modes: &[(4, SEG_1_TO_8), (5, &[1, 2, 3, 4, 5, 6, 7])],
    k_pins: &[1],
    ks_pins: 7,
    ..TM1628
};

pub const TM1650: Chip = Chip {
    compatible: "titanmec,tm1650",
    modes: &[(4, SEG_1_TO_8)],
    k_pins: &[1, 2, 3, 4],
    ks_pins: 7,
    duties: &[0, 2, 4, 6, 8, 10, 12, 14, 16],
    reset_ms: 60,
    ..GN1637
};

pub const FD655: Chip = Chip {
    compatible: "fdhisi,fd655",
    modes: &[(5, up_to(7))],
    k_pins: &[],
    duties: &[0, 4, 8, 16],
    ..TM1650
};

pub const FD6551: Chip = Chip {
    compatible: "fdhisi,fd6551",
    duties: &[0, 1, 2, 4, 6, 8, 10, 12, 14],
    ..FD655
};

pub const HBS658: Chip = GN1637.like("winrise,hbs658", &[(5, SEG_1_TO_8)], &[], 0);

const FOUR_MODES: Modes = &[
    (4, up_to(14)),
    (5, up_to(13)),
    (6, up_to(12)),
    (7, up_to(11)),
];

pub const MAIN: [Chip; 5] = [GN1628, FW1628A, GN1620, GN1637, GS1629B];

pub const ALL: &[Chip] = &[
    GN1628,
    FW1628A,
    GN1620,
    GN1637,
    GS1629B,
    TM1618,
    GN1620.darkening("titanmec,tm1620"),
    TM1628,
    GS1629B.alias("titanmec,tm1629b"),
    GN1637.alias("titanmec,tm1637"),
    TM1638,
    TM1640,
    FD620,
    TM1628.clone_named("fdhisi,fd628"),
    TM1628.clone_named("princeton,pt6964"),
    TM1628.clone_named("wxicore,aip1628"),
    TM1628.clone_named("titanmec,tm1668"),
    TM1618.clone_named("wxicore,aip1618"),
    TM1650,
    FD655,
    FD6551,
    HBS658,
    GN1637.like("titanmec,tm1651", &[(4, up_to(7))], &[1], 7),
    TM1628.like("titanmec,tm1616", &[(4, up_to(7))], &[], 0),
    Chip {
        first_ks: 2,
        ..TM1628.like(
            "titanmec,tm1630",
            &[(4, &[2, 3, 4, 5, 6, 7, 8, 14]), (5, &[2, 3, 4, 5, 6, 7, 8])],
            &[2],
            8,
        )
    },
    GN1628.like(
        "titanmec,tm1639",
        &[(8, &[1, 2, 3, 4, 9, 10, 11, 12])],
        &[0, 1],
        4,
    ),
    TM1628.like(
        "princeton,pt6961",
        &[(6, up_to(12)), (7, up_to(11))],
        &[1, 2, 3],
        10,
    ),
    TM1628.like("semico,cs1694", GN1628.modes.split_at(2).1, &[1, 2], 10),
    TM1628.like("titanmec,tm1623", FOUR_MODES, &[1, 2, 3], 10),
    TM1628.like("titanmec,tm1624", FOUR_MODES, &[], 0),
    GN1628.like("titanmec,tm1629", &[(8, up_to(16))], &[0, 1, 2, 3], 8),
    GN1628.like("titanmec,tm1629a", &[(8, up_to(16))], &[], 0),
    GN1628.like("titanmec,tm1629c", &[(8, up_to(15))], &[0], 8),
    GN1628.like("titanmec,tm1629d", &[(8, up_to(12))], &[0, 1, 2, 3], 8),
    GN1628.like("titanmec,ta6932", &[(16, SEG_1_TO_8)], &[], 0),
    TM1640.clone_named("wxicore,aip1640"),
    TM1640.clone_named("gn,gn1640"),
    TM1650.clone_named("fdhisi,fd650"),
    TM1650.clone_named("wxicore,aip650"),
    TM1650.clone_named("wch,ch455"),
    TM1650.clone_named("etekmicro,et6226"),
];
