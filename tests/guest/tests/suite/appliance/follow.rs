// SPDX-License-Identifier: GPL-2.0

//! Pages and icons that follow a file.

use super::{serve, sh, shaped, watch};
use guest::{chips::GN1628, setup::Setup, sleep_ms};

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
