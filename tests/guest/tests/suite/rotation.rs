// SPDX-License-Identifier: GPL-2.0

//! The property `rotation`. The expected patterns are what a person sees who has not turned the panel.

use guest::{chips::GS1629B, panel::Panel, setup::Setup, wiring::Wiring};

fn turned(wiring: Wiring) -> Panel {
    let setup = Setup::new(GS1629B).wired(wiring);
    setup.with("rotation = <180>;").bind()
}

#[test]
fn the_digits_and_their_order_are_turned() {
    let panel = turned(Wiring::shaped("-:--").with_icon((0, 9), "lan"));
    panel.set("lan/brightness", "1");
    panel.set("raw", "0 400");
    panel.displays("16:73", "E[38]:9[30] +lan +1,10");
}

#[test]
fn a_colon_stays_between_its_digits_and_dots_are_not_used() {
    let panel = turned(Wiring::shaped(";...:"));
    panel.displays("8888:8", "8:8888");
    panel.displays("8.8", "  8[2]8");

    drop(panel);
    let panel = turned(Wiring::shaped("---").with_icon((0, 9), "colon"));
    panel.displays("8:88", "888 +colon");
}

#[test]
fn each_of_fourteen_segments_goes_to_its_opposite() {
    let panel = turned(Wiring::fourteen(2));
    let seen = panel.wiring.upside_down();
    for (segment, opposite) in (0..).zip([3, 4, 5, 0, 1, 2, 7, 6, 13, 12, 11, 10, 9, 8]) {
        let shape = char::from_u32(0xf0000 + (1 << segment)).unwrap();
        panel.set("message", &shape.to_string());
        guest::eventually(vec![(1, opposite)], || {
            Vec::from_iter(panel.socket.state().lit())
        });
        assert_eq!(
            seen.digits[0].pattern(&panel.socket.state().lit()),
            1 << segment
        );
    }
}

#[test]
fn only_0_and_180_are_accepted() {
    let setup = |degrees: u32| Setup::new(GS1629B).with(&format!("rotation = <{degrees}>;"));
    setup(90).is_refused("rotation: must be 0 or 180");
    setup(0).bind().displays("1.2", "1.2  ");
}
