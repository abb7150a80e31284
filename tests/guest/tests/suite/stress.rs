// SPDX-License-Identifier: GPL-2.0

//! Everything at once, on the checked kernel with two CPUs.

use guest::{
    chips::{GN1628, GN1637},
    crowd::Crowd,
    load_driver,
    overlay::Overlay,
    panel::Panel,
    run,
    setup::Setup,
    shared_bus::{child, pins, SharedBus},
    suspend,
};

/// Runs `upheaval` in the middle of a crowd, and checks that the panel works after it.
fn amid_a_crowd(setup: Setup, rounds: u32, upheaval: impl Fn(&mut Panel, &Setup)) {
    let setup = setup
        .with_lan_icon()
        .all_keys()
        .with("poll-interval = <2>; autorepeat;");
    let mut panel = setup.bind();
    let crowd = Crowd::gather(&panel, Crowd::POLITE);
    for _ in 0..rounds {
        crowd.wait_for_writes(100);
        upheaval(&mut panel, &setup);
    }
    // The binding that is checked must have been under stress too.
    crowd.wait_for_writes(100);
    crowd.disperse(&panel);
}

#[test]
fn users_of_every_file_at_once() {
    amid_a_crowd(Setup::new(GN1628), 10, |_, _| ());
    amid_a_crowd(Setup::new(GN1637).open_drain(), 5, |_, _| ());
}

#[test]
fn through_unbind_and_bind() {
    amid_a_crowd(Setup::new(GN1628), 4, |panel, _| {
        panel.unbind();
        panel.rebind();
    });
}

#[test]
fn through_unload_and_load() {
    amid_a_crowd(Setup::new(GN1628), 2, |_, _| {
        run("rmmod", &["gn16xx"]);
        load_driver();
    });
}

#[test]
fn through_overlay_removal() {
    amid_a_crowd(Setup::new(GN1637), 2, |panel, setup| {
        panel.overlay = None;
        panel.overlay = Some(Overlay::with(&setup.node()));
    });
}

#[test]
fn through_suspend() {
    amid_a_crowd(Setup::new(GN1628), 2, |_, _| suspend());
}

#[test]
fn on_a_shared_bus() {
    let children = [GN1628, GN1637].into_iter().zip(0..);
    let setup = |(chip, n)| child(n, chip).with_lan_icon().all_keys();
    let bus = SharedBus::apply(&pins(false), &children.map(setup).collect::<Vec<_>>());
    let crowd = Crowd::gather(&bus.panels[0], Crowd::POLITE);
    bus.panels[1].set("scroll_step_ms", "20");
    bus.panels[1].set("message", "0123456789");
    crowd.wait_for_writes(100);
    bus.panels[1].unbind();
    bus.panels[1].rebind();
    suspend();
    bus.set_bound(false);
    bus.set_bound(true);
    crowd.wait_for_writes(100);
    crowd.disperse(&bus.panels[0]);
    bus.check([1]);
}
