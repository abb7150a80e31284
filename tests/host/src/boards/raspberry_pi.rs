// SPDX-License-Identifier: GPL-2.0

//! The compiled overlays, and the parameters that a Raspberry Pi's `config.txt` can give them.
//!
//! Debian does not have the Raspberry Pi's `dtmerge`, so [`set`] follows its documented rules.

use super::{new_file, only_stb_is_missed, same, Tree, RASPBERRY_PI_4};
use crate::job::{run, Verdict};
use std::fs;

/// Applies one parameter to the panel in an overlay, and changes `name` if that renames its node.
fn set(overlay: &Tree, node: &str, name: &mut String, parameter: &str) -> Verdict {
    let (parameter, value) = parameter.split_once('=').unwrap_or((parameter, "on"));
    let file = &overlay.0;
    let bytes = run(&["fdtget", "-t", "bu", file, "/__overrides__", parameter])?;
    let bytes: Vec<u8> = bytes.split_whitespace().flat_map(str::parse).collect();
    let panel = overlay.get(node, "phandle")?;

    // Each target is a phandle and a string: a property, and for a number its offset in bytes, or for a flag `?`.
    let mut rest = &bytes[..];
    while let Some((phandle, after)) = rest.split_first_chunk() {
        same(&u32::from_be_bytes(*phandle).to_string(), &panel)?;
        let target = after.split(|&byte| byte == 0).next().unwrap();
        rest = &after[target.len() + 1..];

        let target = String::from_utf8_lossy(target);
        match target.split_once(':') {
            Some(("reg", "0")) => {
                let base = name.split_once('@').unwrap().0;
                *name = format!("{base}@{:x}", value.parse::<u32>().unwrap());
            }
            Some((property, offset)) => {
                let old = overlay.get(node, property).unwrap_or("0".into());
                let mut cells: Vec<&str> = old.split(' ').collect();
                cells[offset.parse::<usize>().unwrap() / 4] = value;
                run(&[
                    &["fdtput", "-t", "i", file, node, property, "--"],
                    &cells[..],
                ]
                .concat())?;
            }
            None if target.ends_with('?') => {
                _ = run(&["fdtput", file, node, target.trim_end_matches('?')])?
            }
            None => _ = run(&["fdtput", "-t", "s", file, node, &target, value])?,
        }
    }
    Ok(())
}

/// Applies a line of `config.txt` to `tree`.
fn dtoverlay(tree: &Tree, directory: &str, line: &str) -> Result<Tree, String> {
    let mut words = line.split(',');
    let overlay = Tree(new_file("dtbo"));
    let (file, parent) = (&overlay.0, "/fragment@0/__overlay__");
    fs::copy(format!("{directory}/{}.dtbo", words.next().unwrap()), file).unwrap();
    let old_name = run(&["fdtget", "-l", file, parent])?;
    let old_name = old_name.trim();

    let mut name = old_name.to_string();
    for parameter in words {
        set(
            &overlay,
            &format!("{parent}/{old_name}"),
            &mut name,
            parameter,
        )?;
    }
    let source = run(&["dtc", "-q", "-I", "dtb", "-O", "dts", file])?;
    tree.with(&source.replace(old_name, &name))
}

pub fn parameters() -> Verdict {
    let directory = new_file("d");
    run(&["scripts/build-overlays", "/cache/linux/include", &directory])?;
    let mut tree = Tree::of(RASPBERRY_PI_4)?;
    for line in [
        "gn16xx-tm1637-clock,clk=17,dio=27",
        "gn16xx-tm1637-clock,clk=23,dio=24,label=right,brightness=3,clock_frequency=20000",
        "gn16xx-gn1628,clk=5,dio=6,stb=13,label=third,rotation=180,autorepeat",
    ] {
        tree = dtoverlay(&tree, &directory, line)?;
    }

    let gpio = tree.get(&tree.get("/__symbols__", "gpio")?, "phandle")?;
    for (address, property, expected) in [
        ("11", "label", "display".into()),
        ("11", "clk-gpios", format!("{gpio} 17 6")),
        ("17", "label", "right".into()),
        ("17", "clk-gpios", format!("{gpio} 23 6")),
        ("17", "dio-gpios", format!("{gpio} 24 6")),
        ("17", "default-brightness", "3".into()),
        ("17", "clock-frequency", "20000".into()),
        ("5", "rotation", "180".into()),
        ("5", "autorepeat", "".into()),
        ("5", "stb-gpios", format!("{gpio} 13 1")),
    ] {
        let found = tree.get(&format!("/gn16xx-display@{address}"), property)?;
        same(&found, &expected)?;
    }

    // Only our binding judges. The general rules want a `reg` for each unit address, which a
    // Raspberry Pi's overlays leave out.
    only_stb_is_missed(&[&tree.0], "/gn16xx-display@5", &["-l", "gn,"])
}
