// SPDX-License-Identifier: GPL-2.0

use super::{ctl, fails, fourteen, shaped};
use std::fs;

const FILE: &str = "/tmp/font";

fn font(name: &str) {
    ctl(&["font", name]).unwrap();
}

#[test]
fn readable_tells_letters_from_digits() {
    let panel = shaped("....");
    panel.displays("BOOT", "800[78]");
    font("readable");
    panel.shows("[7c][5c][5c][78]");
    panel.displays("ERR", "E[50][50] ");
    panel.displays("0189", "0189");
}

#[test]
fn a_file_is_loaded_and_kernel_restores_the_map_that_the_kernel_began_with() {
    for (make, file) in [
        ((|| shaped("....")) as fn() -> _, "map_seg7"),
        (fourteen, "map_seg14"),
    ] {
        let panel = make();
        let map = || fs::read(panel.path(file)).unwrap();
        let original = map();
        let own: Vec<u8> = original.iter().rev().copied().collect();
        fs::write(FILE, &own).unwrap();
        font(FILE);
        assert_eq!(map(), own);

        fs::write(FILE, vec![0; 384 - own.len()]).unwrap();
        fails(
            &["font", FILE],
            &["display has digits of", "128 bytes for seven"],
        );
        fails(&["font", "/dev/zero"], &["wrong size"]);
        fails(
            &["font", "redable"],
            &["`readable`", "redable cannot be read"],
        );
        assert_eq!(map(), own);

        font("readable");
        font("kernel");
        assert_eq!(map(), original);
    }
}
