// SPDX-License-Identifier: GPL-2.0

//! Kernels whose timers or clock are coarse. Each module needs the boot option that it names.

use guest::{
    chips::{GN1628, GN1637, TM1628},
    cpu::IdleCpu,
    panel::Panel,
    read, set_nice,
    setup::Setup,
    sleep_ms,
    slow_bus::on_expander,
    write,
};
use std::time::Instant;

/// Returns a panel whose bus never rests.
fn sending_at(hz: u32) -> Panel {
    let panel = Setup::new(GN1628)
        .with(&format!("clock-frequency = <{hz}>;"))
        .bind();
    panel.set("scroll_step_ms", "1");
    panel.set("message", "0123456789");
    panel
}

/// `highres=off`
mod without_high_resolution {
    use super::*;

    #[test]
    fn the_clock_is_close_to_the_rate_asked_for() {
        for chip in [GN1628, GN1637] {
            let setup = Setup::new(chip).all_keys();
            let panel = setup.with("clock-frequency = <20000>;").bind_quiet();
            let mut keys = panel.open_keys();
            let state = panel.record(|| {
                panel.displays("1234", "1234");
                panel.reports(&mut keys, (0, 0));
            });
            let period = state.number("mean-period");
            assert!((50_000..=200_000).contains(&period), "{period} ns");
        }
    }
}

/// `clocksource=jiffies`
mod on_a_clock_of_jiffies {
    use super::*;

    #[test]
    fn long_waits_sleep() {
        let idle = IdleCpu::measure();
        let panel = sending_at(100);
        let calls = || panel.socket.state().number("calls");
        let (before, load) = (calls(), idle.load());
        assert!(calls() - before > 100);
        assert!(load < 10.0, "{load}% of the CPU");
    }

    #[test]
    fn a_chip_on_an_expander_does_not_flicker() {
        let panel = on_expander(TM1628);
        panel.displays("1234", "1234");
        assert_eq!(panel.record(|| sleep_ms(20_000)).number("lightings"), 0);
    }
}

/// A kernel that preempts would let other tasks run whatever the driver does.
mod without_preemption {
    use super::*;

    fn assert_that_a_spin_lets_others_run() {
        assert!(!read("/proc/version").contains("PREEMPT"));
        // Half a clock is too short to sleep for a tick, and a whole frame takes over 20 ms.
        let _panel = sending_at(2_500);
        set_nice(-20);
        let oversleep = |_| {
            let start = Instant::now();
            sleep_ms(3);
            start.elapsed().as_millis() - 3
        };
        let longest = (0..200).map(oversleep).max().unwrap();
        set_nice(0);
        assert!(longest < 10, "{longest} ms");
    }

    /// `highres=off`
    #[test]
    fn with_a_fine_clock_a_spinning_transfer_lets_other_tasks_run() {
        assert_that_a_spin_lets_others_run();
    }

    /// `highres=off nohz=off`. On ARMv7 the emulator needs a fine clock while it loads, and these
    /// options let the clock be changed afterwards.
    #[test]
    fn with_a_clock_of_jiffies_a_spinning_transfer_lets_other_tasks_run() {
        let clock = "/sys/devices/system/clocksource/clocksource0/current_clocksource";
        write(clock, "jiffies");
        assert_eq!(read(clock).trim(), "jiffies");
        assert_that_a_spin_lets_others_run();
    }
}
