// SPDX-License-Identifier: GPL-2.0

use super::{serve, shaped, watch, Modules, CONFIG};
use guest::{
    chips::GN1628,
    eventually, load_driver, run,
    setup::Setup,
    sleep_ms,
    tool::{set_time, Tool},
    wiring::Wiring,
    write,
};
use std::{fs, process::Command};

#[test]
fn without_a_configuration_it_is_a_clock_that_wakes_once_a_minute() {
    for (shape, text) in [("-:--", "09:03"), ("----", "0903"), ("..:...", " 09:03 ")] {
        let panel = shaped(shape);
        set_time("09:00:01");
        let service = Tool::start(&["run"]);
        sleep_ms(2000);
        let before = service.wakeups();
        sleep_ms(185_000);
        assert_eq!((panel.text(), service.wakeups() - before), (text.into(), 3));
        assert_eq!(service.log(), [""; 0]);
        drop(service);
        panel.shows(&" ".repeat(shape.len()));
    }
}

#[test]
fn pages_take_turns_and_a_missing_source_is_skipped_with_one_line() {
    let panel = shaped("....");
    let _ = fs::remove_file("/tmp/volume");
    set_time("2027-03-14 12:34:00");
    let service = serve(
        r#"shutdown = "−−"
           [[page]]
           clock = "%H:%M"
           seconds = 1
           [[page]]
           temperature = "test-battery"
           seconds = 1
           [[page]]
           file = "/tmp/volume"
           align = "right"
           seconds = 0.5
           [[page]]
           date = "%d.%m"
           seconds = 1"#,
    );
    panel.shows("12.34");
    assert_eq!(
        watch(&panel, 4500),
        ["12.34", "14.03", "12.34", "14.03", "12.34"]
    );
    let log = service.log();
    assert!(
        log[0].contains("page 2: there is no temperature sensor test-battery"),
        "{log:?}"
    );
    assert!(
        log[1].contains("page 3: /tmp/volume: No such file"),
        "{log:?}"
    );

    let _battery = Modules::load(&["test_power"]);
    fs::write("/tmp/volume", "\u{feff}42\r\nignored\r\n").unwrap();
    panel.shows("14.03");
    assert_eq!(
        watch(&panel, 4000),
        ["14.03", "12.34", "3°[39] ", "  42", "14.03"]
    );
    assert_eq!(service.log().len(), 2);
    drop(service);
    panel.shows("--  ");
}

#[test]
fn a_temperature_drops_its_unit_to_fit() {
    let (panel, _battery) = (shaped("...."), Modules::load(&["test_power"]));
    let service = serve("[[page]]\ntemperature = 'thermal_zone0'\nseconds = 1");
    panel.shows("3°[39] ");
    drop(service);

    let _service = serve("[[page]]\ntemperature = 'test_battery'\nseconds = 1");
    for (thousandths, text) in [
        (47_600, "48°C"),
        (-12_000, "-12°"),
        (-400, "0°C"),
        (1_200_000, "1200"),
    ] {
        write(
            "/sys/class/thermal/thermal_zone0/emul_temp",
            thousandths.to_string(),
        );
        eventually(text, || panel.get("message"));
    }
}

#[test]
fn seconds_tick_and_colons_blink_in_place() {
    let panel = shaped("-:-:--");
    set_time("09:05:00");
    let _service = serve("[[page]]\nclock = '%-H:%M:%S'\nblink = true");
    panel.shows(" 9:05:01");
    assert_eq!(watch(&panel, 1200), [" 9:05:01", " 90501", " 9:05:02"]);
}

#[test]
fn a_long_line_is_not_written_again_and_a_pipe_does_not_block() {
    let panel = shaped("....");
    nix::unistd::mkfifo("/tmp/pipe", nix::sys::stat::Mode::S_IRWXU).unwrap();
    fs::write("/tmp/line", "0123456789\n").unwrap();
    let service = serve("[[page]]\nfile = '/tmp/pipe'\n[[page]]\nfile = '/tmp/line'\nseconds = 1");
    panel.shows("6789");
    assert_eq!(
        service.log(),
        ["gn16xxctl: skipping page 1: /tmp/pipe: it is not a regular file"]
    );
}

#[test]
fn a_file_that_blocks_is_skipped_and_the_rest_goes_on() {
    let panel = shaped("-:--");
    set_time("21:59:50");
    let service = serve(
        "[[page]]\nfile = '/proc/kmsg'\n[[page]]\nclock = '%H:%M'\nseconds = 1
         [night]\nfrom = 22:00\nto = 07:00\nbrightness = 1",
    );
    // The file first gives what is left of the kernel's log, and blocks after that.
    eventually(true, || {
        set_time("21:59:50");
        service
            .log()
            .concat()
            .contains("/proc/kmsg: reading it does not end")
    });
    panel.shows("22:00");
    panel.has_duty(1);
    assert_eq!(service.log().len(), 1);
    drop(service);
    panel.shows("    ");
}

#[test]
fn a_full_log_stops_nothing() {
    let panel = shaped("-:--");
    let (_reader, writer) = nix::unistd::pipe().unwrap();
    nix::unistd::write(&writer, &[b'x'; 65536]).unwrap();
    fs::write(
        CONFIG,
        "[[page]]\nfile = '/missing'\n[[page]]\nclock = '%H:%M'",
    )
    .unwrap();
    set_time("12:34:00");
    let mut command = Command::new("gn16xxctl");
    let mut service = command
        .args(["run", CONFIG])
        .stderr(writer)
        .spawn()
        .unwrap();
    panel.shows("12:34");
    guest::busybox(&format!("kill {}", service.id()));
    panel.shows("    ");
    assert!(service.wait().unwrap().success());
}

#[test]
fn a_page_lasts_until_its_text_has_scrolled_through() {
    let panel = shaped("-:--");
    fs::write("/tmp/title", "1".repeat(35) + "2345").unwrap();
    set_time("2027-12-30 12:00:00");
    let _service = serve("[[page]]\nfile = '/tmp/title'\n[[page]]\ndate = '%d.%m'");
    panel.shows("1111");
    let seen = watch(&panel, 25_000);
    assert!(seen.contains(&"2345".into()), "{seen:?}");
    assert_eq!(seen.last().unwrap(), "3012");

    // So does one whose long text arrives in the middle of its turn.
    fs::write("/tmp/title", "7").unwrap();
    panel.shows("7   ");
    sleep_ms(2000);
    fs::write("/tmp/title", "1".repeat(35) + "2345").unwrap();
    assert!(watch(&panel, 22_000).contains(&"2345".into()));
}

#[test]
fn it_waits_for_the_panel_and_survives_the_driver_being_reloaded() {
    set_time("12:34:00");
    let service = serve("font = 'readable'\n[[page]]\ndate = 'B%H'");
    sleep_ms(9000);
    let panel = Setup::new(GN1628).with_lan_icon().bind();
    panel.shows("[7c]12 ");

    run("rmmod", &["gn16xx"]);
    load_driver();
    panel.shows("[7c]12 ");
    panel.unbind();
    panel.rebind();
    panel.shows("[7c]12 ");
    let log = service.log();
    let is_found = |line: &String| line.contains("found the panel");
    let is_expected = |line| is_found(line) || line.contains("waiting for a panel");
    assert!(log.iter().all(is_expected), "{log:?}");
    assert!(log.last().is_some_and(is_found), "{log:?}");
}

#[test]
fn of_several_panels_it_takes_the_one_that_is_named() {
    let panels = [Setup::new(GN1628).bind(), Setup::new(GN1628).at(1).bind()];
    set_time("12:34:00");
    let undecided = serve("");
    eventually(true, || {
        undecided
            .log()
            .concat()
            .contains("--panel: display, display1")
    });
    drop(undecided);
    let _service = serve("panel = 'display1'");
    panels[1].shows("12.34");
    assert_eq!(panels[0].text(), "    ");
}

#[test]
fn the_clock_and_the_service_do_not_fight() {
    let panel = shaped("-:--");
    set_time("21:05:00");
    let clock = Tool::start(&["clock", "--12h"]);
    panel.shows(" 9:05");
    let leaving = serve("shutdown = '1'");
    eventually(true, || {
        leaving.log().concat().contains("waiting for the other")
    });
    drop(leaving);
    let _service = serve("");
    assert_eq!(watch(&panel, 2000), [" 9:05"]);
    drop(clock);
    panel.shows("21:05");

    let _clock = Tool::start(&["clock", "--12h"]);
    assert_eq!(watch(&panel, 2000), ["21:05"]);
}

#[test]
fn under_nohup_a_hangup_stops_nothing() {
    let panel = shaped("-:--");
    for command in ["clock", "run"] {
        set_time("21:05:00");
        let tool = Tool::spawn(Command::new("nohup").args(["gn16xxctl", command]));
        panel.shows("21:05");
        tool.signal("HUP");
        sleep_ms(500);
        set_time("22:06:00");
        panel.shows("22:06");
    }
}

#[test]
fn it_finds_the_last_of_many_icons_and_the_digits_of_a_new_overlay() {
    let mut wiring = Wiring::shaped("....");
    for n in 0..15 {
        wiring = wiring.with_icon(
            (n / 4, [8, 9, 11, 12][n as usize % 4]),
            &format!("other{n}"),
        );
    }
    set_time("12:34:00");
    let _service = serve("[[page]]\ndate = '%H'\nalign = 'right'");
    shaped("---").shows(" 12");

    // With the lowest priority, the probe is interrupted whenever the service wakes up.
    guest::set_nice(19);
    let panel = Setup::new(GN1628)
        .wired(wiring.with_icon((3, 12), "power"))
        .bind();
    for _ in 0..3 {
        panel.shows("  12 +power");
        panel.unbind();
        panel.rebind();
    }
    guest::set_nice(0);
}
