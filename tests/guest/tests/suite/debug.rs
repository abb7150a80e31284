// SPDX-License-Identifier: GPL-2.0

//! The debug output. The host runs this test on the usual module, and on one that is built with
//! `CONFIG_GN16XX_DEBUG`.

use guest::{chips::GN1637, log, setup::Setup};

#[test]
fn the_driver_says_what_it_does_only_if_built_to() {
    log::expect(&[]);
    let panel = Setup::new(GN1637).open_drain().all_keys().bind();
    panel.displays("1", "1   ");
    panel.reports(&mut panel.open_keys(), (0, 2));

    let said = log::take_all_from_driver();
    if !["kunit", "pinned-debug"].contains(&&*guest::module_set()) {
        return assert_eq!(said, [""; 0]);
    }
    for text in [
        "dio-gpios: pin 27 is open drain",
        "4 digits and 0 icons, in mode 6x8",
        "sent 8f []",
        "sent c0 [06]",
        "keys down: 0x00000004",
    ] {
        assert!(
            said.iter().any(|line| line.ends_with(text)),
            "{text}: {said:#?}"
        );
    }
}
