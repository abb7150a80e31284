// SPDX-License-Identifier: GPL-2.0

//! The guest's side of `make bench`. `Documentation/performance.md` explains the figures.

mod commands;

use guest::{
    chips::{Chip, GN1628, GN1637, MAIN, TM1638},
    cpu::IdleCpu,
    panel::Panel,
    setup::Setup,
    shared_bus::{child, pins, SharedBus},
    sleep_ms,
    slow_bus::{on_expander, overload, presses_seen, presses_seen_by_all, slow_1637, PRESSES},
    socket::Socket,
    tool::{set_time, Tool},
    wiring::Wiring,
};
use nix::time::{clock_gettime, ClockId};
use std::{
    fs::{self, File},
    io::Write,
    time::Duration,
};

/// What a GPIO call is to take, in nanoseconds.
const CALL: u64 = 330;

const RUNS: usize = 21;

fn now() -> u64 {
    Duration::from(clock_gettime(ClockId::CLOCK_MONOTONIC).unwrap()).as_nanos() as u64
}

/// Returns the least padding that makes a call take [`CALL`], and what one takes then.
fn calibrate() -> (u64, u64) {
    let socket = Socket(0);
    let measure = |pad| {
        socket.wire("gn1628");
        socket.tell("tape");
        socket.tell(&format!("pad {pad}"));
        socket.tell("blast 10");
        (pad, socket.state().number("mean-period") / 3)
    };
    let found = (0..).map(measure).find(|&(_, call)| call >= CALL).unwrap();
    socket.wire("none");
    found
}

/// Prints the median cost of writing `new` to a file that holds `old`.
fn row(title: &str, panel: &Panel, file: &str, [old, new]: [&str; 2], floor_clocks: u64) {
    let mut handle = File::create(panel.path(file)).unwrap();
    let mut runs = [(); RUNS].map(|()| {
        panel.set(file, old);
        let mut began = 0;
        let state = panel.record(|| {
            began = now();
            handle.write_all(new.as_bytes()).unwrap();
            // Reading the emulator's state now would take the one CPU from the driver.
            sleep_ms(50);
        });
        (state.number("last-byte").saturating_sub(began), state)
    });
    runs.sort_by_key(|run| run.0);

    let (time, state) = &runs[RUNS / 2];
    let shortest_clock = if panel.chip.has_stb { 1 } else { 2 };
    println!(
        "  {title:27}{:7}{floor_clocks:7}{:10.1}{:7}{:10.2}{shortest_clock:7}{:12}",
        state.number("clocks"),
        *time as f64 / 1000.0,
        floor_clocks * shortest_clock,
        state.number("mean-period") as f64 / 1000.0,
        runs.iter()
            .flat_map(|run| run.1.counters().into_values())
            .sum::<u32>(),
    );
}

fn heading(title: &str) {
    println!("\n{title:29} clocks  floor   time µs  floor  clock µs  floor  violations");
}

/// The clocks of one transfer: eight a byte, and on two wires one for each ACK and for the stop.
fn floor(chip: Chip, bytes: u64) -> u64 {
    if chip.has_stb {
        8 * bytes
    } else {
        9 * bytes + 1
    }
}

/// The title of each clock, and its property.
const CLOCKS: [(&str, &str); 2] = [
    ("at the default clock", ""),
    ("at 1 MHz", "clock-frequency = <1000000>;"),
];

fn bench(chip: Chip, pad: &str, (title, clock): (&str, &str)) {
    heading(&format!("{} {title}", chip.name().to_uppercase()));
    let setup = Setup::new(chip).with(clock).told(pad).told("tape");
    let panel = setup.bind_quiet();
    let four = floor(chip, if chip.has_stb { 8 } else { 5 });
    row(
        "one digit",
        &panel,
        "message",
        ["1234", "1235"],
        floor(chip, 2),
    );
    row("four digits", &panel, "message", ["1234", "5678"], four);
    row("the same text", &panel, "message", ["1234", "1234"], 0);
    row(
        "brightness",
        &panel,
        "brightness",
        ["8", "3"],
        floor(chip, 1),
    );
    drop(panel);

    if chip.modes.last().unwrap().0 >= 7 {
        let panel = setup.wired(Wiring::common_anode(4)).bind_quiet();
        row(
            "four digits, common anode",
            &panel,
            "message",
            ["    ", "8888"],
            floor(chip, 14),
        );
    }
}

fn slow_lines(pad: &str, idle: &IdleCpu) {
    heading("GN1637, open drain");
    for rise in [1200, 120_000] {
        let panel = Setup::new(GN1637)
            .open_drain()
            .told(pad)
            .told("tape")
            .told(&format!("rise {rise}"))
            .bind_quiet();
        let title = format!("four digits, {} µs rise", f64::from(rise) / 1000.0);
        row(
            &title,
            &panel,
            "message",
            ["1234", "5678"],
            floor(GN1637, 5),
        );

        if rise > 100_000 {
            // Text that scrolls faster than the bus can follow keeps it sending all the time.
            panel.set("scroll_step_ms", "3");
            panel.set("message", "01234567890123456789012");
            println!("  CPU while it sends: {:.1}%", idle.load());
        }
    }
}

fn shortest_presses() {
    println!("\nThe shortest key press that arrives {PRESSES} times of {PRESSES}, on a busy bus");
    let row = |title: &str, panel: Panel| {
        overload(&panel);
        let mut lengths = (40..).step_by(20);
        let shortest = lengths.find(|&ms| presses_seen(&panel, ms) == PRESSES);
        println!("  {title:27}{:4} ms", shortest.unwrap());
    };
    row("GN1637, 1 µs rise", slow_1637(1));
    row("GN1637, 120 µs rise", slow_1637(120));
    row("GN1637, 330 µs rise", slow_1637(330));
    row("GN1637, expander", on_expander(GN1637));
    row("GN1628, expander", on_expander(GN1628));

    for (title, count, rise_us) in [
        ("8 TM1638s", 8, None),
        ("4 GN1637s, 120 µs rise", 4, Some(120)),
    ] {
        let child = |n| match rise_us {
            Some(us) => child(n, GN1637).told(&format!("rise {}", us * 1000)),
            None => child(n, TM1638),
        };
        let children: Vec<Setup> = (0..count).map(|n| child(n).all_keys()).collect();
        let bus = SharedBus::apply(&pins(rise_us.is_some()), &children);
        bus.panels.iter().for_each(overload);
        let all_arrive = |&ms: &u64| {
            let seen = presses_seen_by_all(&bus.panels, PRESSES, ms);
            seen.iter().all(|&count| count == PRESSES)
        };
        let shortest = (40..).step_by(20).find(all_arrive);
        println!("  {title:27}{:4} ms", shortest.unwrap());
    }
}

fn scaling(pad: &str, idle: &IdleCpu, (title, clock): (&str, &str)) {
    println!("\nGN1628s that scroll ten steps and scan fifty times a second, {title}");
    let mut panels = Vec::new();
    for count in [1, 16] {
        while panels.len() < count {
            let panel = Setup::new(GN1628)
                .at(panels.len() as u32)
                .all_keys()
                .with(clock)
                .told(pad)
                .bind();
            panel.set("scroll_step_ms", "100");
            panel.set("message", "0123456789");
            panels.push((panel.open_keys(), panel));
        }
        let busy = idle.load();
        println!("  CPU for {count:2}: {busy:.2}%");
    }
    while panels.pop().is_some() {}
}

fn service() {
    const MINUTES: u64 = 10;
    println!("\nThe service, with a clock and an icon");
    let _panel = Setup::new(GN1628).with_lan_icon().bind_quiet();
    let night = "[night]\nfrom = '22:00'\nto = '07:00'\nbrightness = 1";
    for (title, config) in [
        ("no configuration", String::new()),
        (
            "blinking, dimmed at night",
            format!("[[page]]\nclock = '%H:%M'\nblink = true\n{night}"),
        ),
    ] {
        fs::write("/tmp/gn16xx.toml", config).unwrap();
        set_time("12:00:01");
        let service = Tool::start(&["run", "/tmp/gn16xx.toml"]);
        sleep_ms(2200);
        let before = service.wakeups();
        sleep_ms(MINUTES * 60_000);
        let each_minute = (service.wakeups() - before) as f64 / MINUTES as f64;
        println!(
            "  {title:27}{each_minute:6.1} wake-ups a minute, {} KiB resident at most",
            service.peak_memory()
        );
    }
}

fn main() {
    let (pad, call) = calibrate();
    println!("A GPIO call takes {call} ns. Times are medians of {RUNS} runs.");
    let pad = format!("pad {pad}");
    let idle = IdleCpu::measure();
    for clock in CLOCKS {
        MAIN.into_iter().for_each(|chip| bench(chip, &pad, clock));
        scaling(&pad, &idle, clock);
    }
    slow_lines(&pad, &idle);
    shortest_presses();
    service();
    commands::all();
    println!(
        "\nThe stripped module has {} bytes.",
        fs::metadata("/modules/stripped/gn16xx.ko").unwrap().len()
    );
}
