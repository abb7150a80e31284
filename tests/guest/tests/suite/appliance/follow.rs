// SPDX-License-Identifier: GPL-2.0

//! Pages and icons that follow a file.

use super::{serve, sh, shaped, watch, CONFIG};
use guest::{chips::GN1628, setup::Setup, sleep_ms, tool::Tool};
use std::{fs, os::unix::process::CommandExt, process::Command};

#[test]
fn a_page_follows_its_file_at_once_and_without_polling() {
    let panel = shaped("....");
    sh("rm -rf /tmp/a; mkdir /tmp/a");
    let service = serve("[[page]]\nfile = '/tmp/a/b/text'\nseconds = 1");
    sleep_ms(500);
    for (script, text) in [
        ("mkdir b; echo 1 > b/text", "1   "),
        ("echo 2 > b/text", "2   "),
        ("echo 3 > new; mv new b/text", "3   "),
        ("echo 4 > real; ln -sf ../real b/text", "4   "),
        ("echo 5 > new; mv new real", "5   "),
        ("rm b/text", "    "),
        ("echo 6 > b/text", "6   "),
        (": > b/text", "    "),
        ("mkdir c; echo 7 > c/text; mount -o bind c b", "7   "),
        ("umount b; mv b old; mv c b; echo 8 > b/text", "8   "),
    ] {
        sh(&format!("cd /tmp/a; {script}"));
        sleep_ms(100);
        assert_eq!(panel.text(), text, "{script}");
        let before = service.wakeups();
        sleep_ms(5000);
        assert_eq!(service.wakeups(), before, "{script}");
    }

    // The file is empty between its opening and the write.
    let writer = super::start("{ sleep 0.3; echo 9; sleep 1; } > /tmp/a/b/text");
    assert_eq!(watch(&panel, 800), ["8   ", "9   "]);
    writer.finish();
}

#[test]
fn a_file_of_the_kernel_is_read_at_each_turn() {
    let panel = shaped("....");
    let _service = serve("[[page]]\nfile = '/proc/uptime'\nseconds = 1");
    sleep_ms(500);
    let first = panel.get("message");
    sleep_ms(1100);
    assert_ne!(panel.get("message"), first);
}

#[test]
fn a_text_page_takes_its_turn_and_alone_it_never_wakes() {
    let panel = shaped("....");
    let page = |text| format!("[[page]]\ntext = '{text}'\nalign = 'right'\nseconds = 1\n");
    let service = serve(&(page("1") + &page("−2")));
    panel.shows("   1");
    assert_eq!(watch(&panel, 2500), ["   1", "  -2", "   1"]);
    drop(service);

    let service = serve(&page("3"));
    sleep_ms(1000);
    let before = service.wakeups();
    sleep_ms(30_000);
    assert_eq!((panel.text(), service.wakeups()), ("   3".into(), before));
}

#[test]
fn an_icon_is_lit_while_its_file_says_so() {
    let panel = Setup::new(GN1628).with_lan_icon().bind();
    panel.set("lan/trigger", "timer");
    sh("rm -f /tmp/playing");
    let service = serve("[[page]]\ntext = '7'\n[icons]\nlan = { file = '/tmp/playing' }");
    sleep_ms(500);
    for (line, is_lit) in [
        ("1", true),
        ("0\\r", false),
        ("play", true),
        ("", false),
        (" 00", true),
    ] {
        sh(&format!("printf '{line}\\n1\\n' > /tmp/playing"));
        sleep_ms(100);
        assert_eq!(panel.text().ends_with("+lan"), is_lit, "{line}");
    }
    sh("rm /tmp/playing");
    sleep_ms(100);
    assert_eq!((panel.text(), service.log()), ("7   ".into(), vec![]));
}

#[test]
fn a_file_that_is_being_written_keeps_its_text_when_another_changes() {
    let panel = Setup::new(GN1628).with_lan_icon().bind();
    sh("cd /tmp; echo 1 > first; echo 2 > second; echo 1 > playing");
    let _service = serve(
        "[[page]]\nfile = '/tmp/first'\n[[page]]\nfile = '/tmp/second'
         [icons]\nlan = { file = '/tmp/playing' }\nabsent = { file = '/tmp/second' }",
    );
    panel.shows("1    +lan");
    let writers = super::start(
        "cd /tmp; { sleep 0.6; echo 3; } > first & { sleep 0.6; echo 1; } > playing &
         sleep 0.3; echo 4 > second; wait",
    );
    assert_eq!(watch(&panel, 1000), ["1    +lan", "3    +lan"]);
    writers.finish();
}

#[test]
fn a_file_that_was_unreadable_is_followed_again() {
    let panel = shaped("....");
    sh("cd /tmp; echo 1 > secret; chmod 600 secret; cd /sys/class/leds/display; chmod a+w message brightness");
    fs::write(CONFIG, "[[page]]\nfile = '/tmp/secret'\nseconds = 5").unwrap();
    let _service = Tool::spawn(
        Command::new("gn16xxctl")
            .args(["run", CONFIG])
            .uid(901)
            .gid(901),
    );
    sleep_ms(1000);
    sh("chmod 644 /tmp/secret");
    sleep_ms(5000);
    assert_eq!(panel.text(), "1   ");
    sh("echo 2 > /tmp/secret");
    sleep_ms(100);
    assert_eq!(panel.text(), "2   ");
}

#[test]
fn an_icon_does_not_wait_for_a_page_that_blocks() {
    let panel = Setup::new(GN1628).with_lan_icon().bind();
    sh("rm -f /tmp/playing");
    let _service = serve(
        "[[page]]\nfile = '/sys/kernel/tracing/trace_pipe'\n[icons]\nlan = { file = '/tmp/playing' }",
    );
    sleep_ms(500);
    sh("echo 1 > /tmp/playing");
    sleep_ms(100);
    assert!(panel.text().ends_with("+lan"));
}
