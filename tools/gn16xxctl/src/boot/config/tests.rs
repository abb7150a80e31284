// SPDX-License-Identifier: GPL-2.0

use super::*;

fn config(text: &str) -> Config {
    Config::of_text("/card", "file", text)
}

fn text(config: &Config) -> String {
    String::from_iter(config.bytes().into_iter().map(char::from))
}

fn restored(edited: &str) -> String {
    text(&config(edited).without_ours().unwrap())
}

#[test]
fn each_edit_of_a_random_file_is_undone_to_the_byte() {
    let lines = [
        "",
        " ",
        "# caf\u{e9}\u{a0}\u{85}",
        "[pi4]",
        "[all]",
        "dtoverlay=",
        "user_overlays=",
        "user_overlays= ",
        "user_overlays=a  b ",
        "\tFDTOVERLAYS\t/a.dtbo",
        "  fdt /dtb/a.dtb\t",
    ];
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..5000 {
        let mut original = String::from(["", BYTE_ORDER_MARK][random.usize(..2)]);
        for left in (0..random.usize(..6)).rev() {
            original += lines[random.usize(..lines.len())];
            original += ["\n", "\r\n", ""][random.usize(..if left == 0 { 3 } else { 2 })];
        }
        let mut edited = config(&original);
        let chosen = random.choice(Vec::from_iter(edited.settings()));
        match chosen {
            Some((number, line)) if line.starts_with("fdt ") => {
                edited.replace(number, &format!("fdt /{MERGED}"))
            }
            Some((number, line)) if line.starts_with("user_") || line.starts_with("FDTO") => {
                edited.extend(number, &format!("{PREFIX}a /x/{PREFIX}b.dtbo"))
            }
            Some(_) => edited.append(&["[all]".into(), format!("dtoverlay={PREFIX}a")]),
            None => edited.append(&[format!("user_overlays={PREFIX}a {PREFIX}b")]),
        }
        assert!(edited.has_ours() && !config(&original).has_ours());
        assert_eq!(restored(&text(&edited)), original, "{:?}", text(&edited));
    }
}

#[test]
fn later_edits_are_kept() {
    for (edited, expected) in [
        (
            format!("{ADDED}\nuser_overlays={PREFIX}a mine\n"),
            "user_overlays=mine\n",
        ),
        (
            format!("user_overlays={PREFIX}a,mine\n"),
            "user_overlays=mine\n",
        ),
        (
            format!("user_overlays=mine,{PREFIX}a\n"),
            "user_overlays=mine\n",
        ),
        (
            format!("{ADDED}\ndtoverlay={PREFIX}a,clk=5 # clock\n"),
            "# clock\n",
        ),
        (
            format!("\tFDTOVERLAYS /x/{PREFIX}a.dtbo # /mine.dtbo\n"),
            "# /mine.dtbo\n",
        ),
        (
            format!("[cm5]\n{ADDED}\n[all]\ndtoverlay={PREFIX}a\nhdmi=1\n"),
            "[cm5]\n[all]\nhdmi=1\n",
        ),
        (
            format!("a=1\n{ADDED}{AND_AN_ENDING}\ndtoverlay={PREFIX}a\nb=2\n"),
            "a=1\nb=2\n",
        ),
        (
            format!("{REPLACED}FDT=/a.dtb\nFDT=/b.dtb\n"),
            "FDT=/b.dtb\n",
        ),
        (format!("{REPLACED}FDT=/a.dtb\nB=1\n"), "#FDT=/a.dtb\nB=1\n"),
        (
            format!("{REPLACED}FDT=/a.dtb\n# mine\nFDT=/{MERGED}\n"),
            "FDT=/a.dtb\n# mine\n",
        ),
        (
            format!("{REPLACED}fdt /a\nfdt /{MERGED}\n").repeat(2),
            "fdt /a\nfdt /a\n",
        ),
        (
            format!(
                "label a\n{REPLACED}fdt /a\nfdt /b\nlabel c\n{REPLACED}fdt /c\nfdt /{MERGED}\n"
            ),
            "label a\nfdt /b\nlabel c\nfdt /c\n",
        ),
        (
            format!("label a\nfdt /{MERGED}\nlabel b\n{REPLACED}fdt /b\nfdt /{MERGED}\n"),
            "label a\nfdt /b\nlabel b\nfdt /b\n",
        ),
        (
            format!("{ADDED}, for the clock\ndtoverlay={PREFIX}a\n"),
            "# Added by gn16xxctl apply, for the clock\n",
        ),
    ] {
        assert_eq!(restored(&edited), expected);
    }
}

#[test]
fn the_merged_tree_stays_if_nothing_says_what_it_replaces() {
    for comment in [
        "",
        "/a.dtb",
        "#FDT=/a.dtb",
        "fdt=/a.dtb",
        "fdt /a.dtb",
        "FDT=/gn16xx/merged.dtb",
    ] {
        let start = if comment.is_empty() { "" } else { REPLACED };
        let edited = format!("FDT=/other.dtb\n{start}{comment}\nFDT=/{MERGED}\n");
        let error = config(&edited).without_ours().err().expect(comment);
        assert!(error.to_string().contains("Put that devicetree"));
    }
}

#[test]
fn nothing_follows_the_name_of_the_merged_tree() {
    for (old, new) in [
        ("label a\n\tfdtdir /dtb \t\n", "\tfdt /m\n"),
        ("label a\nfdtdir /dtb\r\n", "fdt /m\n"),
        ("label a\r\nfdtdir /dtb \r\n", "fdt /m\r\n"),
        ("label a\nfdtdir /dtb ", "fdt /m"),
    ] {
        let mut edited = config(old);
        edited.replace(1, "fdt /m");
        assert_eq!(edited.lines[2], new);
    }
}
