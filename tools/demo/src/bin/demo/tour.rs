// SPDX-License-Identifier: GPL-2.0

//! The demo without a terminal: a few commands, and what each does to the panel.

use crate::{exhibit::Exhibit, picture::picture};
use emulator::{eventually, keys::Evtest, log, write};
use std::path::Path;

pub fn show(exhibit: &Exhibit) {
    let state = exhibit.panel.socket.settle();
    println!("{}", picture(exhibit, &state, false, &[]));
}

fn echo(exhibit: &Exhibit, value: &str, file: &Path) {
    println!("# echo {value} > {}", file.display());
    write(file, format!("{value}\n"));
    show(exhibit);
}

fn texts(exhibit: &Exhibit) {
    let (panel, message) = (&exhibit.panel, &exhibit.panel.path("message"));
    echo(exhibit, "12:34", message);

    let too_long = (panel.wiring.digits.len() + 1).max(10);
    echo(exhibit, &"0123456789abcdefg"[..too_long], message);
    for _ in 0..2 {
        let before = panel.text();
        eventually(true, || panel.text() != before);
        println!("Half a second later:");
        show(exhibit);
    }
    echo(exhibit, "23.5°", message);
}

fn first_key(exhibit: &Exhibit) {
    let (panel, Some(&(key, _))) = (&exhibit.panel, exhibit.keys.iter().find(|key| key.1 != 0))
    else {
        return;
    };
    let device = panel.event_device();
    println!(
        "# evtest {}, while the first key is pressed and released",
        device.display()
    );
    let mut evtest = Evtest::start(&device);
    panel.press(key);
    println!("{}", evtest.next_key().join("\n"));
    panel.release(key);
    println!("{}\n", evtest.next_key().join("\n"));
}

pub fn take(exhibit: &Exhibit) {
    let panel = &exhibit.panel;
    let most = panel.get("max_brightness");
    if panel.get("brightness") == "0" {
        echo(exhibit, &most, &panel.path("brightness"));
    }
    match panel.path("message").exists() {
        true => texts(exhibit),
        false if exhibit.icons.is_empty() => echo(exhibit, "1e 1e", &panel.path("raw")),
        false => {}
    }
    if let Some(icon) = exhibit.icons.first() {
        echo(exhibit, "1", &icon.directory.join("brightness"));
    }
    echo(exhibit, most.as_str().min("2"), &panel.path("brightness"));

    let modes = panel.get("mode");
    println!("# cat {}\n{modes}", panel.path("mode").display());
    match modes.rsplit_once(' ') {
        Some((_, last)) => echo(exhibit, last, &panel.path("mode")),
        None => println!(),
    }
    first_key(exhibit);

    let status = panel.path("status");
    println!("# cat {}\n{}", status.display(), panel.get("status"));
    assert_eq!(panel.socket.state().violations(), [""; 0]);
    log::expect(&[]);
    println!("\nThe chip saw no violation of its timing or protocol.\n");
}
