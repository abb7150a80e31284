// SPDX-License-Identifier: GPL-2.0

//! The commands in the manual that need a panel.

use guest::{chips::GN1628, manual::board_commands, run, setup::Setup};

/// The tests run as root, and a command that goes on until it is stopped gets three seconds.
const SHELL: &str = r#"
    sudo() { "$@"; }
    gn16xxctl() {
        case $1 in
        clock | run) /bin/gn16xxctl "$@" & sleep 3; kill $!; wait $! ;;
        *) /bin/gn16xxctl "$@" ;;
        esac
    }
"#;

#[test]
fn each_block_works_and_acts_on_the_panel() {
    let blocks = board_commands();
    assert!(blocks.len() >= 8, "{blocks:?}");
    for block in blocks {
        let setup = Setup::bare(GN1628);
        let setup = match block.contains("> mode") {
            true => setup.children("digits {};"),
            false => setup.with("gn,boot-message = \"BOOT\";").with_lan_icon(),
        };
        let panel = setup.bind_quiet();
        let mut said = String::new();
        let seen = panel.record(|| said = run("sh", &["-ec", &format!("{SHELL}{block}")]));
        assert!(seen.number("calls") > 0 || !said.is_empty(), "{block}");
    }
}
