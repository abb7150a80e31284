// SPDX-License-Identifier: GPL-2.0

use super::Config;
use std::fs;

#[test]
fn a_wrong_file_is_refused_with_its_name_the_line_and_the_cause() {
    let night = "[night]\nfrom = '22:00'\nto = '07:00'\nbrightness = 1";
    let long = format!("shutdown = '{}'", "8".repeat(1025));
    let cases: &[(&str, &str)] = &[
        ("\nfnot = 1", "line 3: unknown field `fnot`"),
        ("font = 1", "line 2: invalid type: integer `1`"),
        (
            "font = 'redable'",
            "line 2: a font is `kernel`, `readable` or a file",
        ),
        ("shutdown = off", "line 2: "),
        (&long, "line 2: the text has 1025 bytes"),
        (
            "[page]\nclock = '%H'",
            "line 2: begin each page with [[page]]",
        ),
        (
            "[page]\nclock = '%H'\n[page]\ndate = '%d'",
            "begin each page with [[page]]",
        ),
        (
            &night.replace("[night]", "[[night]]"),
            "line 2: write [night]",
        ),
        (
            &night.replace("'07:00'", "7:00"),
            "line 4: write a time of day in quotes",
        ),
        (
            &night.replace("'07:00'", "7"),
            "line 4: expected a time of day",
        ),
        (
            &night.replace("'07:00'", "2027-01-01T07:00:00"),
            "line 4: expected a time of day",
        ),
        (
            "[[page]]\nclock = '%H'\nsecond = 3",
            "line 4: unknown field `second`",
        ),
        (
            "[[page]]\nclock = '%H'\nseconds = '3'",
            "line 4: invalid type: string",
        ),
        (
            "[[page]]\nclock = '%H'\nseconds = 0",
            "line 4: expected a number of seconds",
        ),
        (
            "[[page]]\nclock = '%H:%'",
            "line 3: expected a format for strftime",
        ),
        (
            "[[page]]\nclock = '%H'\n[[page]]\nseconds = 1",
            "line 4: a page needs exactly one",
        ),
        (
            "[[page]]\nclock = '%H'\nfile = 'x'",
            "line 2: a page needs exactly one",
        ),
        (
            "[[page]]\nfile = 'x'\nblink = true",
            "line 2: only a page with `clock`",
        ),
        (
            &night.replace("22:00", "25:00"),
            "line 3: expected a time of day",
        ),
        (
            &night.replace("22:00", "07:00"),
            "line 2: the night's `from` and `to` are the same",
        ),
        (&night.replace("= 1", "= 9"), "from 0 to 8"),
        ("[night]\nfrom = '22:00'", "missing field `to`"),
        (
            "[icons]\nlan = { link = 1 }",
            "line 3: an icon needs a `trigger`",
        ),
        (
            "[icons]\nlan = { trigger = 'none', link = [1] }",
            "line 3: `link` must be",
        ),
        (
            "[icons]\nlan = { trigger = 'none', 'device/driver_override' = 1 }",
            "not the name of an icon's file",
        ),
        (
            "[icons]\nlan = { file = '/run/a', link = 1 }",
            "or else only a `file`",
        ),
        (
            "[[page]]\ntext = 'a'\nfile = 'b'",
            "line 2: a page needs exactly one",
        ),
        (
            "[icons]\nplay = '/run/a'",
            "line 3: write an icon as { file",
        ),
        (
            "[[page]]\ntext = '23\u{fffd}C'",
            "line 3: this text is not UTF-8",
        ),
        (&"#".repeat(65536), "over 64 KiB"),
        (&format!("font = {}", "[".repeat(9999)), "line 2: "),
    ];
    let file = tempfile::NamedTempFile::new().unwrap();
    for (text, cause) in cases {
        fs::write(&file, format!("# The first line\n{text}")).unwrap();
        let said = format!("{:#}", Config::read(Some(file.path())).err().expect(cause));
        assert!(
            said.starts_with(file.path().to_str().unwrap()) && said.contains(cause),
            "expected {cause:?} in: {said}"
        );
    }
}

#[test]
fn a_time_of_day_needs_no_quotes() {
    let file = tempfile::NamedTempFile::new().unwrap();
    for time in ["'22:30'", "22:30", "22:30:00", "'22:30:00'"] {
        let night = format!("[night]\nfrom = {time}\nto = 07:00\nbrightness = 1");
        fs::write(&file, night).unwrap();
        let night = Config::read(Some(file.path())).unwrap().night.unwrap().0;
        assert_eq!([night.from.0, night.to.0], [81_000, 25_200], "{time}");
    }
}
