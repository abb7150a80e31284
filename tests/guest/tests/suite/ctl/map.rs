// SPDX-License-Identifier: GPL-2.0

use super::fails;
use crate::random_wiring::random_panel;
use fastrand::Rng;
use guest::{
    busybox,
    chips::{Chip, GN1628},
    eventually,
    overlay::Overlay,
    panel::Panel,
    setup::Setup,
    sleep_ms,
    tool::Tool,
    wiring::{Digit, Leds, Wiring},
};
use std::{
    collections::BTreeMap,
    fs::{self, File},
    io::{BufRead, BufReader, Read, Write},
    process::{Child, Command, Stdio},
};

/// A person who sits before a panel that is wired as `wiring` says, and answers the tool.
struct Person {
    tool: Child,
    panel: Panel,
    wiring: Wiring,
    questions: u32,
}

impl Person {
    fn new(chip: Chip, wiring: Wiring) -> Self {
        let mut setup = Setup::bare(chip).children("digits {};");
        if let Some(&key) = chip.keys().first() {
            setup = setup.keymap(&[(key, 1)]);
        }
        Self::before(setup.bind(), wiring)
    }

    fn before(panel: Panel, wiring: Wiring) -> Self {
        let mut command = Command::new("gn16xxctl");
        command
            .arg("map")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        Self {
            tool: command.spawn().unwrap(),
            panel,
            wiring,
            questions: 0,
        }
    }

    /// Returns what the tool says until it waits or ends.
    fn listen(&mut self) -> String {
        let mut said = Vec::new();
        let mut byte = [0];
        while self.tool.stderr.as_mut().unwrap().read(&mut byte).unwrap() == 1 {
            said.extend(byte);
            if said.ends_with(b"\n> ") || said.ends_with(b"Press it now.\n") {
                break;
            }
        }
        String::from_utf8(said).unwrap()
    }

    fn say(&mut self, answer: &str) -> String {
        self.questions += 1;
        writeln!(self.tool.stdin.as_mut().unwrap(), "{answer}").unwrap();
        self.listen()
    }

    fn describe(&self, lit: &Leds) -> String {
        let word = |digit: &Digit| {
            let segments = digit.segments.iter().map(Some).zip('a'..);
            let marks = [
                (digit.dot.first(), '.'),
                (digit.colon.first(), '\''),
                (digit.colon.last(), ','),
            ];
            let parts = segments
                .chain(marks)
                .filter(|(led, _)| led.is_some_and(|led| lit.contains(led)));
            parts.map(|(_, c)| c).chain(['-']).collect::<String>()
        };
        let icons = self
            .wiring
            .icons
            .iter()
            .filter(|icon| lit.contains(&icon.0));
        let words = self
            .wiring
            .digits
            .iter()
            .map(word)
            .chain(icons.map(|icon| format!("+{}", icon.1)));
        words.collect::<Vec<_>>().join(" ")
    }

    /// Answers truly until the tool has no more questions about LEDs.
    fn answer_all(&mut self, mut heard: String) -> String {
        while heard.contains("What is lit") {
            let lit = self.panel.socket.settle().lit();
            let is_whole = self
                .wiring
                .clone()
                .leds_mut()
                .iter()
                .all(|led| lit.contains(led));
            let answer = if heard.contains("`no`") && !is_whole {
                "no".into()
            } else {
                self.describe(&lit)
            };
            heard = self.say(&answer);
            assert!(!heard.contains("Sorry"), "{answer}: {heard}");
        }
        heard
    }

    fn press(&mut self, name: &str, key: (u32, u32)) {
        assert_eq!(self.say(name), "Press it now.\n");
        self.panel.press(key);
        assert!(self
            .listen()
            .contains(&format!("is row {}, column {}", key.0, key.1)));
        self.panel.release(key);
        sleep_ms(100);
    }

    /// Boots the overlay that the tool has printed, and checks that it has the true wiring.
    fn finish(mut self) -> Panel {
        let chip = self.panel.chip;
        if !chip.k_pins.is_empty() {
            self.say("");
        }
        let output = self.tool.wait_with_output().unwrap();
        assert!(output.status.success());
        assert_eq!(self.panel.socket.settle().lit(), Leds::new());
        drop(self.panel);

        let source = String::from_utf8(output.stdout).unwrap();
        let panel = Panel::from_source(&source, "display", chip.name());
        self.wiring.icons.sort();
        assert_eq!(panel.wiring, self.wiring);
        panel
    }
}

#[test]
fn any_wiring_is_found_in_a_dozen_questions() {
    for seed in 100..125 {
        let rng = &mut Rng::with_seed(seed);
        let (chip, wiring) = random_panel(rng);
        let mut person = Person::new(chip, wiring);
        let heard = person.listen();
        person.answer_all(heard);
        assert!(
            person.questions <= 11,
            "seed {seed}: {} questions",
            person.questions
        );

        let key = rng
            .choice(chip.keys())
            .inspect(|&key| person.press("power", key));
        let panel = person.finish();
        if panel.path("map_seg7").exists() {
            let text = &"0123456789012345"[..panel.wiring.digits.len()];
            panel.displays(text, text);
        }
        if let Some(key) = key {
            let keys = panel.open_keys();
            panel.press(key);
            eventually([116], || keys.held());
        }
    }
}

#[test]
fn the_last_key_is_found_in_a_matrix_of_any_shape() {
    for chip in ["tm1629", "tm1639", "pt6961", "tm1650"].map(Chip::named) {
        let mut person = Person::new(chip, Setup::new(chip).panel().wiring.clone());
        let heard = person.listen();
        person.answer_all(heard);
        let key = chip.keys().pop().unwrap();
        person.press("power", key);
        assert_eq!(person.finish().mapped_keys(), [(key, 116)]);
    }
}

#[test]
fn a_common_anode_clock_takes_short_answers() {
    let mut wiring = Wiring::common_anode(4).with_icon((0, 4), "usb");
    wiring.digits[1].colon = vec![(1, 4)];
    let mut person = Person::new(GN1628, wiring);
    person.listen();
    for answer in [
        "88:88+USB",
        "all bdf:",
        "all cdg",
        "all efg",
        "-8-8",
        "- - 8 8",
        ": +usb",
    ] {
        if person
            .say(answer)
            .contains("Sorry, that is 1 digits, and the panel has 4")
        {
            person.say("- : - - +usb");
        }
    }
    assert!(person.say("-").contains("Name a key"));
    person.finish().displays("12:34", "12:34");
}

#[test]
fn slips_are_caught_and_can_be_taken_back() {
    let mut person = Person::new(GN1628, Wiring::standard());
    person.listen();
    assert!(person.say("no").contains("mode 6x11"));
    assert!(person.say("back").contains("mode 7x10"));
    assert!(person.say("8. 8. abc").contains("digit 3 is not whole"));
    assert!(person.say("abcdefgabcdefg").contains("as in: ab ab - 8"));
    assert!(person.say("8,8,8,8").contains("as in: 8 8: 8 8"));
    assert!(person.say("1234").contains("looks like: 8 8: 8 8"));
    assert!(person
        .say("8. 8. 8. 8. +a\";b")
        .contains("an icon's name is"));
    assert!(person.say("8.8.8.8.").contains("Digits: 4. Icons: 0."));
    assert!(person
        .say("- 8: - 8.")
        .contains("of digit 2 was not in the first answer"));

    let mut heard = String::new();
    for _ in 0..7 {
        heard = person.say("-");
    }
    assert!(
        heard.contains("have lit together every time") && heard.contains("7 of 7"),
        "{heard}"
    );
    for _ in 0..6 {
        heard = person.say("back");
    }
    assert!(heard.contains("1 of 7"));
    person.answer_all(heard);

    assert!(person.say("nonsense").contains("there is no KEY_NONSENSE"));
    person.press("KEY_UP", (0, 0));
    person.press("BTN_0", (1, 9));
    person.press("down", (0, 1));
    assert!(person.say("back").contains("KEY_DOWN is forgotten"));
    assert_eq!(
        person.finish().mapped_keys(),
        [((0, 0), 103), ((1, 9), 256)]
    );
}

#[test]
fn the_first_question_is_short_and_help_has_the_rest() {
    let mut person = Person::new(GN1628, Wiring::standard());
    let first = person.listen();
    assert!(first.contains("|_|") && first.contains("8 8: 8 8. +usb"));
    assert!(first.lines().count() <= 7 && !first.contains("upper dot"));
    let help = person.say("help");
    assert!(help.contains("upper dot") && help.contains("What is lit?"));
    assert!((first + &help).lines().all(|line| line.len() < 80));
    assert!(person.say("8888").contains("Digits: 4."));
    person.tool.kill().unwrap();
}

#[test]
fn a_byte_that_is_not_utf_8_costs_only_its_own_answer() {
    let mut person = Person::new(GN1628, Wiring::standard());
    person.listen();
    person.say("\u{feff}8. 8. 8. 8.\r");
    let input = person.tool.stdin.as_mut().unwrap();
    input.write_all(b"8\xb0 - - -\n").unwrap();
    let heard = person.listen();
    assert!(
        heard.contains("Sorry") && heard.contains("1 of 7"),
        "{heard}"
    );
    person.answer_all(heard);
    person.finish();
}

/// Returns a panel on which everything is in use.
fn busy_panel() -> Panel {
    let icons = Wiring::standard().with_icon((0, 8), "lan");
    let setup = Setup::new(GN1628).wired(icons.with_icon((1, 8), "usb"));
    let panel = setup.bind();
    panel.try_set("message", b"1\xff.3\r\r\n").unwrap();
    for (file, value) in [
        ("raw", "2000"),
        ("brightness", "2"),
        ("usb/brightness", "1"),
        ("lan/trigger", "timer"),
        ("lan/delay_off", "123"),
    ] {
        panel.set(file, value);
    }
    panel
}

#[track_caller]
fn assert_is_put_back(panel: &Panel) {
    assert_eq!(fs::read(panel.path("message")).unwrap(), b"1\xff.3\r\n");
    assert_eq!(panel.get("lan/delay_off"), "123");
    panel.shows("1 .3  +0,13 +usb");
    panel.shows("1 .3  +lan +0,13 +usb");
    panel.has_duty(2);
}

#[test]
fn a_panel_that_has_digits_and_icons_is_mapped_and_put_back() {
    let wiring = Wiring::common_anode(3).with_icon((0, 8), "lan");
    let mut person = Person::before(busy_panel(), wiring.clone());
    let heard = person.listen();
    person.answer_all(heard);
    let output = person.tool.wait_with_output().unwrap();
    assert_is_put_back(&person.panel);
    drop(person.panel);

    let source = String::from_utf8(output.stdout).unwrap();
    assert_eq!(
        Panel::from_source(&source, "display", "gn1628").wiring,
        wiring
    );
}

#[test]
fn every_property_that_it_does_not_change_is_kept() {
    let properties = r#"autorepeat; gn,boot-message = "a \"b\""; poll-interval = <30>; retain-state-shutdown;
        pinctrl-names = "spare", ""; pinctrl-5 = <&gpio1>, <&gpio2>; other = [01 02 03]; linux,keymap = <1 0x10002>;"#;
    let icon =
        "leds { led@0,8 { reg = <0 8>; function = \"lan\"; color = <1>; led-pattern = <10 20>;
                trigger-sources = <&gpio1>; }; };";
    let read = |node: &str| {
        let files = fs::read_dir(format!("/proc/device-tree/display/{node}")).unwrap();
        let files = files.map(|file| file.unwrap().path());
        BTreeMap::from_iter(files.map(|file| (file.clone(), fs::read(file).ok())))
    };
    let setup = Setup::bare(GN1628).with(properties).children(
        "digits { digit@0 { reg = <0>; segments = <0 0>, <0 1>, <0 2>, <0 3>, <0 4>, <0 5>, <0 6>; }; };",
    );
    let wiring = Wiring::standard().with_icon((0, 8), "lan");
    let panel = setup.children(icon).bind();
    panel.set("message", "\n");
    let mut person = Person::before(panel, wiring);
    let before = ["", "leds/led@0,8"].map(read);
    let heard = person.listen();
    person.answer_all(heard);
    let _panel = person.finish();
    assert_eq!(["", "leds/led@0,8"].map(read), before);
}

#[test]
fn giving_up_leaves_the_panel_as_it_was() {
    let panel = busy_panel();
    let open = |path| Stdio::from(File::options().read(true).write(true).open(path).unwrap());
    for (input, expected) in [
        ("/dev/null", "the answers ended early"),
        ("/dev/zero", "over 64 KiB"),
    ] {
        let output = map().stdin(open(input)).output().unwrap();
        assert!(
            String::from_utf8_lossy(&output.stderr).contains(expected),
            "{output:?}"
        );
        assert_is_put_back(&panel);
    }

    let status = map()
        .stdin(Stdio::null())
        .stderr(open("/dev/full"))
        .status()
        .unwrap();
    assert_eq!(status.code(), Some(1));
    assert_is_put_back(&panel);

    // The answers never end, but whoever reads the questions leaves after three lines.
    let mut yes = Command::new("busybox")
        .arg("yes")
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let mut tool = map()
        .stdin(yes.stdout.take().unwrap())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let questions = BufReader::new(tool.stderr.take().unwrap()).lines();
    assert!(questions.take(3).any(|line| line.unwrap().contains("|_|")));
    tool.wait().unwrap();
    yes.wait().unwrap();
    assert_is_put_back(&panel);
}

fn map() -> Command {
    let mut command = Command::new("gn16xxctl");
    command.arg("map");
    command
}

mod with_file_locks {
    use super::*;

    #[test]
    fn the_service_has_to_stop_first_if_it_has_icons() {
        let panel = Setup::new(GN1628).with_lan_icon().bind();
        let _service = Tool::start(&["run"]);
        eventually(true, || !panel.get("message").is_empty());
        sleep_ms(100);
        fails(&["map"], &["systemctl stop gn16xx"]);
    }
}

#[test]
fn a_full_disk_does_not_lose_the_answers() {
    let _panel = Setup::new(GN1628).bind();
    fs::write("/tmp/answers", format!("+a\n{}", "-\n".repeat(7))).unwrap();
    let (answers, full) = (
        File::open("/tmp/answers").unwrap(),
        File::create("/dev/full").unwrap(),
    );
    let said = map().stdin(answers).stdout(full).output().unwrap().stderr;
    let said = String::from_utf8_lossy(&said);
    assert!(
        said.contains("led@0,0") && said.contains("No space"),
        "{said}"
    );
}

#[test]
fn ctrl_c_puts_the_leds_and_the_keys_back() {
    let mut person = Person::new(GN1628, Wiring::standard());
    let heard = person.listen();
    person.answer_all(heard);
    busybox(&format!("kill -INT {}", person.tool.id()));
    assert_eq!(person.listen(), "");
    assert_eq!(person.tool.wait().unwrap().code(), Some(1));

    assert_eq!(person.panel.get("raw"), "0000 0000 0000 0000");
    let mut keys = person.panel.open_keys();
    person.panel.press((0, 0));
    keys.expect(&["scan 0", "down 1"]);
}

#[test]
fn answers_that_end_among_the_keys_still_give_the_overlay() {
    let mut person = Person::new(GN1628, Wiring::standard());
    let heard = person.listen();
    person.answer_all(heard);
    let output = person.tool.wait_with_output().unwrap();
    assert!(output.status.success());
    assert!(String::from_utf8(output.stdout)
        .unwrap()
        .contains("digit@3"));
}

#[test]
fn a_bus_that_names_the_pins_stays_disabled() {
    let _bus = Overlay::with(
        "spi { compatible = \"spi-gpio\"; status = \"disabled\"; sck-gpios = <&gpio0 17 0>; };",
    );
    let mut person = Person::new(GN1628, Wiring::standard());
    let heard = person.listen();
    person.answer_all(heard);
    let source = String::from_utf8(person.tool.wait_with_output().unwrap().stdout).unwrap();
    assert!(
        source.ends_with("&{/spi} {\n\tstatus = \"disabled\";\n};\n"),
        "{source}"
    );
}
