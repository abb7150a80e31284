// SPDX-License-Identifier: GPL-2.0

use super::{ctl, fourteen, shaped, show};
use guest::{chips::GN1628, setup::Setup, tool::Tool, wiring::Wiring};

fn level(percent: &str) {
    ctl(&["level", percent]).unwrap();
}

#[test]
fn the_bar_grows_by_half_digits() {
    for wiring in [Wiring::standard(), Wiring::common_anode(4)] {
        let panel = Setup::new(GN1628).wired(wiring).bind();
        panel.displays("8888", "8888");
        for (percent, shown) in [
            ("100", "[36][36][36][36]"),
            ("40%", "[36][30]  "),
            ("0.5", "[30]   "),
            ("0", "    "),
            ("75", "[36][36][36] "),
        ] {
            level(percent);
            panel.shows(shown);
        }
        show(&["12"]);
        panel.shows("12  ");
    }

    let panel = fourteen();
    level("75");
    panel.shows("[36][30]");
}

#[test]
fn the_bar_is_text_and_raw_is_left_alone() {
    let panel = shaped("....");
    panel.set("raw", "0 0 0 100");
    level("25");
    panel.shows("[36]    +3,8");
    let alert = Tool::start(&["show", "--for=1", "7"]);
    panel.shows("7    +3,8");
    alert.finish();
    panel.shows("[36]    +3,8");
    panel.displays("1", "1    +3,8");

    panel.set("raw", "30");
    show(&[" 2"]);
    panel.shows("[30]2  ");
}
