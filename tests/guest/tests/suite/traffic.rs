// SPDX-License-Identifier: GPL-2.0

//! What the driver sends, counted in clocks, and what it does when there is nothing to send.

use guest::{
    chips::{FW1628A, GN1628, GN1637, MAIN},
    panel::Panel,
    setup::Setup,
    sleep_ms, trace,
    wiring::Wiring,
};

fn clocks(panel: &Panel, file: &str, value: &str) -> u64 {
    panel.record(|| panel.set(file, value)).number("clocks")
}

#[test]
fn a_change_costs_only_its_own_bytes() {
    let panel = Setup::new(GN1628).bind_quiet();
    assert_eq!(clocks(&panel, "message", "1234"), 64);
    assert_eq!(clocks(&panel, "message", "1235"), 16);
    assert_eq!(clocks(&panel, "message", "1235"), 0);
    assert_eq!(clocks(&panel, "message", "7236"), 32);
    assert_eq!(clocks(&panel, "brightness", "3"), 8);
    assert_eq!(clocks(&panel, "brightness", "3"), 0);
    assert_eq!(clocks(&panel, "mode", "4x13"), 0);
}

#[test]
fn common_anode_costs_at_most_seven_grids() {
    let panel = Setup::new(GN1628)
        .wired(Wiring::common_anode(4))
        .bind_quiet();
    assert_eq!(clocks(&panel, "message", "8888"), 112);
    assert_eq!(clocks(&panel, "message", "8880"), 16);
}

#[test]
fn two_wire_adds_only_the_ack_and_the_stop() {
    let panel = Setup::new(GN1637).bind_quiet();
    assert_eq!(clocks(&panel, "message", "1234"), 5 * 9 + 1);
    assert_eq!(clocks(&panel, "message", "1235"), 2 * 9 + 1);
    assert_eq!(clocks(&panel, "brightness", "3"), 9 + 1);
}

#[test]
fn no_gpio_call_is_wasted() {
    for chip in MAIN {
        for setup in [Setup::new(chip), Setup::new(chip).open_drain()] {
            let (panel, _keys) = setup.bind_busy();
            let state = panel.record(|| sleep_ms(1500));
            assert!(state.number("calls") > 1000);
            assert_eq!(state.number("idle-calls"), 0, "{}", chip.name());
        }
    }
}

#[test]
fn a_scan_reads_only_what_the_live_keymap_needs() {
    let panel = Setup::new(GN1628).keymap(&[((1, 1), 30)]).bind_quiet();
    let keys = panel.open_keys();
    let scan = || {
        panel
            .record(|| sleep_ms(50))
            .transfers()
            .first()
            .map(|t| t.to_string())
    };
    assert_eq!(scan().unwrap(), "42 rd");
    keys.remap(4, 31);
    assert_eq!(scan().unwrap(), "42 rd rd rd");
    keys.remap(4, 0);
    keys.remap(17, 0);
    assert_eq!(scan(), None);
}

#[test]
fn an_idle_panel_moves_no_pin_and_wakes_no_cpu() {
    let panel = Setup::new(GN1628).all_keys().bind();
    let wakeups = || {
        let events = [
            "workqueue/workqueue_execute_start",
            "timer/timer_expire_entry",
        ];
        let lines = trace::during(&events, || sleep_ms(5000));
        lines
            .iter()
            .filter(|line| line.contains("[gn16xx]") || line.contains("linedisp"))
            .count()
    };
    panel.displays("12:34", "12.34");
    assert!(wakeups() >= 5);
    panel.set("refresh_ms", "0");
    panel.set("blink", "1");
    panel.set("alert", "9000 8");
    panel.set("blink", "");
    panel.set("alert", "0");
    assert_eq!(panel.record(|| assert_eq!(wakeups(), 0)).number("calls"), 0);
}

#[test]
fn drawing_and_scanning_allocate_nothing() {
    let (panel, _keys) = Setup::new(FW1628A).bind_busy();
    let mut lines = Vec::new();
    let state = panel.record(|| {
        lines = trace::during(&["kmem/kmalloc", "kmem/kmem_cache_alloc"], || {
            sleep_ms(3000)
        });
    });
    assert!(state.number("transfers") > 100);

    // Switching the trace on and off allocates, which shows that it works.
    let this_thread = format!(
        "-{} ",
        guest::read("/proc/thread-self/stat")
            .split(' ')
            .next()
            .unwrap()
    );
    let (ours, others): (Vec<_>, Vec<_>) =
        lines.iter().partition(|line| line.contains(&this_thread));
    assert!(!ours.is_empty());
    assert_eq!(others, [""; 0]);
}

#[test]
fn a_burst_of_writes_does_not_wait_and_the_last_one_shows() {
    let panel = Setup::new(GN1628)
        .with("clock-frequency = <1000>;")
        .bind_quiet();
    panel.set("message", "8888");
    sleep_ms(5);
    for number in 1000..=1099 {
        panel.set("message", &number.to_string());
        panel.set("brightness", &(number % 8 + 1).to_string());
    }
    assert_eq!(
        panel.socket.state().number("transfers"),
        0,
        "the first frame is still on its way"
    );

    panel.shows("1099");
    panel.has_duty(10);
    assert_eq!(panel.socket.settle().commands(), ["c0", "c0", "8b"]);
}
