// SPDX-License-Identifier: GPL-2.0

//! `soak REBINDS RELOADS WRITES` does that much to a busy panel, on the checked kernel, and fails
//! on any report, any leak and any growth in memory.

use guest::{
    chips::GN1628,
    crowd::Crowd,
    load_driver, log,
    memory::{self, Usage},
    panel::Panel,
    run,
    setup::Setup,
};
use std::{env, fs::File, time::Instant};

fn repeat(what: &str, count: u64, step: u64, f: impl Fn()) {
    let (mut tenths, began) = (0, Instant::now());
    for done in (step..count + step).step_by(step as usize) {
        f();
        log::expect(&[]);
        if done * 10 / count > tenths {
            tenths = done * 10 / count;
            println!(
                "{done} of {count} {what} in {} s",
                began.elapsed().as_secs()
            );
        }
    }
}

fn soak(panel: &Panel, [rebinds, reloads, writes]: [u64; 3]) {
    // A crowd makes a rebind several times slower, so only a fifth of them have one.
    let crowded = rebinds.div_ceil(5);
    repeat("rebinds", rebinds - crowded, 1, || {
        panel.set("message", "a text that scrolls");
        panel.set("lan/trigger", "timer");
        let _keys = File::open(panel.event_device()).unwrap();
        panel.unbind();
        panel.rebind();
    });

    let crowd = Crowd::gather(panel, Crowd::POLITE);
    repeat("rebinds in a crowd", crowded, 1, || {
        crowd.wait_for_writes(5);
        panel.unbind();
        panel.rebind();
    });
    repeat("reloads", reloads, 1, || {
        crowd.wait_for_writes(5);
        run("rmmod", &["gn16xx"]);
        load_driver();
    });
    crowd.disperse(panel);

    let crowd = Crowd::gather(panel, Crowd::PUSHY);
    repeat("writes", writes, 1000, || crowd.wait_for_writes(1000));
    crowd.disperse(panel);

    // Memory is counted after this, each time with a panel that is freshly bound.
    panel.unbind();
    panel.rebind();
    panel.displays("12.34", "12.34");
}

fn main() {
    let counts: Vec<u64> = env::args()
        .skip(1)
        .map(|word| word.parse().unwrap())
        .collect();
    let counts: [u64; 3] = counts.try_into().expect("REBINDS RELOADS WRITES");
    let panel = Setup::new(GN1628).with_lan_icon().all_keys().bind();

    println!("Warming the kernel's caches up");
    soak(&panel, [1, 1, 1000]);
    let before = Usage::now();
    println!("Soaking");
    soak(&panel, counts);

    // What the kernel has yet to reclaim goes in time. What has leaked stays.
    let has_not_grown = |_| {
        let growth = Usage::now().growth_since(&before);
        println!("Growth: {growth:?}");
        growth.iter().all(|&(_, more)| more < Usage::NOISE)
    };
    assert!((0..4).any(has_not_grown));
    assert_eq!(memory::leaks(), [""; 0]);
}
