// SPDX-License-Identifier: GPL-2.0

//! The model of each chip. Where a fact is not known, it has the value that is worst for the host.

use crate::models::{
    Control,
    KeyBit::{First, Second, Zero, X},
    KeyScan, Model,
};

const GN1628: Model = Model {
    names: &["gn1628"],
    has_stb: true,
    has_ack: false,
    has_short_ack: false,
    control: None,
    ram_bytes: 14,
    grids: 4,
    segs: &[(1, 10)],
    shared: &[(14, 13), (13, 12), (12, 11)],
    mode_commands: &[0, 1, 2, 3],
    any_mode_darkens: false,
    keys: KeyScan::Bytes(
        5,
        [First(1), First(2), X, Second(1), Second(2), X, Zero, Zero],
    ),
    pw_clk: 400,
    min_period: 1000,
    min_read_period: 1000,
    t_wait: 1000,
    pw_ack: 0,
    t_reset: 0,
};

const GN1620: Model = Model {
    names: &["gn1620"],
    ram_bytes: 12,
    segs: &[(1, 8)],
    shared: &[(14, 13), (13, 12)],
    mode_commands: &[0, 1, 2],
    keys: KeyScan::None,
    ..GN1628
};

const GN1637: Model = Model {
    names: &["gn1637", "tm1637"],
    has_stb: false,
    has_ack: true,
    ram_bytes: 6,
    grids: 6,
    segs: &[(1, 8)],
    shared: &[],
    mode_commands: &[],
    keys: KeyScan::Codes(&[
        &[0xef, 0x6f, 0xaf, 0x2f, 0xcf, 0x4f, 0x8f, 0x0f],
        &[0xf7, 0x77, 0xb7, 0x37, 0xd7, 0x57, 0x97, 0x17],
    ]),
    min_period: 2000,
    min_read_period: 4001,
    ..GN1628
};

const TM1650: Model = Model {
    names: &["tm1650", "fd650", "aip650", "ch455", "et6226"],
    has_short_ack: true,
    control: Some(Control {
        level_shift: 4,
        duties: &[16, 2, 4, 6, 8, 10, 12, 14],
        wants_on_first: false,
    }),
    ram_bytes: 4,
    grids: 4,
    keys: KeyScan::Tm1650,
    pw_clk: 100,
    min_period: 250,
    min_read_period: 250,
    t_wait: 0,
    t_reset: 60_000_000,
    ..GN1637
};

const FD655: Model = Model {
    names: &["fd655"],
    has_short_ack: false,
    control: Some(Control {
        level_shift: 5,
        duties: &[16, 4, 8, 0],
        wants_on_first: true,
    }),
    ram_bytes: 5,
    grids: 5,
    segs: &[(1, 7)],
    keys: KeyScan::None,
    min_period: 500,
    ..TM1650
};

const THREE_K_PINS: KeyScan = KeyScan::Bytes(
    5,
    [
        First(1),
        First(2),
        First(3),
        Second(1),
        Second(2),
        Second(3),
        Zero,
        Zero,
    ],
);

const TM1623: Model = Model {
    names: &["tm1623"],
    segs: &[(1, 11)],
    any_mode_darkens: true,
    keys: THREE_K_PINS,
    pw_clk: 500,
    t_wait: 2000,
    ..GN1628
};

const TM1629: Model = Model {
    names: &["tm1629"],
    ram_bytes: 16,
    grids: 8,
    segs: &[(1, 16)],
    shared: &[],
    mode_commands: &[],
    keys: KeyScan::Bytes(
        4,
        [
            First(3),
            First(2),
            First(1),
            First(0),
            Second(3),
            Second(2),
            Second(1),
            Second(0),
        ],
    ),
    ..TM1623
};

pub(crate) static MODELS: &[Model] = &[
    TM1650,
    FD655,
    Model {
        names: &["fd6551"],
        control: Some(Control {
            level_shift: 1,
            duties: &[14, 12, 10, 8, 6, 4, 2, 1],
            wants_on_first: false,
        }),
        pw_clk: 400,
        min_period: 1000,
        pw_ack: 1000,
        ..FD655
    },
    Model {
        names: &["hbs658"],
        ram_bytes: 5,
        grids: 5,
        keys: KeyScan::None,
        ..GN1637
    },
    Model {
        names: &["tm1651"],
        has_short_ack: true,
        ram_bytes: 4,
        grids: 4,
        segs: &[(1, 7)],
        keys: KeyScan::Codes(&[&[0xef, 0x6f, 0xaf, 0x2f, 0xcf, 0x4f, 0x8f]]),
        ..GN1637
    },
    Model {
        names: &["tm1616"],
        ram_bytes: 8,
        segs: &[(1, 7)],
        shared: &[],
        mode_commands: &[0],
        any_mode_darkens: true,
        keys: KeyScan::None,
        ..GN1628
    },
    Model {
        names: &["tm1630"],
        ram_bytes: 10,
        segs: &[(2, 8)],
        shared: &[(14, 13)],
        mode_commands: &[0, 3],
        keys: KeyScan::Bytes(4, [X, First(2), X, X, Second(2), X, Zero, Zero]),
        ..TM1623
    },
    Model {
        names: &["tm1639"],
        segs: &[(1, 4), (9, 12)],
        keys: KeyScan::Bytes(2, [X, X, First(1), First(0), X, X, Second(1), Second(0)]),
        pw_clk: 400,
        ..TM1629
    },
    Model {
        names: &["pt6961"],
        grids: 6,
        shared: &[(12, 11)],
        mode_commands: &[2, 3],
        pw_clk: 400,
        t_wait: 1000,
        ..TM1623
    },
    Model {
        names: &["cs1694"],
        grids: 6,
        shared: &[(12, 11)],
        mode_commands: &[2, 3],
        any_mode_darkens: true,
        t_wait: 2000,
        ..GN1628
    },
    TM1623,
    Model {
        names: &["tm1624"],
        keys: KeyScan::None,
        ..TM1623
    },
    TM1629,
    Model {
        names: &["tm1629a"],
        keys: KeyScan::None,
        ..TM1629
    },
    Model {
        names: &["tm1629c"],
        segs: &[(1, 15)],
        keys: KeyScan::Bytes(4, [X, X, X, First(0), X, X, X, Second(0)]),
        ..TM1629
    },
    Model {
        names: &["tm1629d"],
        segs: &[(1, 12)],
        ..TM1629
    },
    Model {
        names: &["ta6932"],
        grids: 16,
        segs: &[(1, 8)],
        keys: KeyScan::None,
        ..TM1629
    },
    GN1628,
    GN1620,
    GN1637,
    Model {
        names: &["fw1628a", "tm1628", "fd628", "pt6964", "aip1628", "tm1668"],
        any_mode_darkens: true,
        pw_clk: 500,
        t_wait: 2000,
        ..GN1628
    },
    Model {
        names: &["tm1620"],
        any_mode_darkens: true,
        pw_clk: 500,
        ..GN1620
    },
    Model {
        names: &["gs1629b", "tm1629b"],
        ram_bytes: 16,
        grids: 8,
        segs: &[(1, 14)],
        shared: &[],
        mode_commands: &[],
        keys: KeyScan::Bytes(4, [X, X, First(1), First(0), X, X, Second(1), Second(0)]),
        ..GN1628
    },
    Model {
        names: &["tm1618", "aip1618"],
        segs: &[(1, 5)],
        any_mode_darkens: true,
        keys: KeyScan::Bytes(3, [X, First(2), X, X, Second(2), X, Zero, Zero]),
        ..GN1628
    },
    Model {
        names: &["tm1638"],
        ram_bytes: 16,
        grids: 8,
        shared: &[],
        mode_commands: &[],
        keys: KeyScan::Bytes(
            4,
            [
                First(3),
                First(2),
                First(1),
                X,
                Second(3),
                Second(2),
                Second(1),
                X,
            ],
        ),
        t_wait: 2000,
        ..GN1628
    },
    Model {
        names: &["fd620"],
        ram_bytes: 10,
        segs: &[(1, 7)],
        shared: &[(8, 13)],
        mode_commands: &[0, 1],
        any_mode_darkens: true,
        keys: KeyScan::Bytes(4, [First(1), X, X, Second(1), X, X, X, X]),
        ..GN1628
    },
    Model {
        names: &["tm1640", "aip1640", "gn1640"],
        has_ack: false,
        ram_bytes: 16,
        grids: 16,
        keys: KeyScan::None,
        min_period: 1000,
        ..GN1637
    },
];
