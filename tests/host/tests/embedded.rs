// SPDX-License-Identifier: GPL-2.0

//! What the Buildroot tree and the Yocto layer say about the project is true.

use std::{collections::BTreeSet, env, fmt::Write, fs, path::PathBuf, process::Command};

const RECIPES: &str = "packaging/yocto/recipes-gn16xx/gn16xx";

fn path(name: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "../..", name].iter().collect()
}

fn read(name: &str) -> String {
    fs::read_to_string(path(name)).expect(name)
}

#[test]
fn the_layer_lists_the_crates_of_the_lock_file() {
    let (mut addresses, mut checksums) = (String::new(), String::new());
    for package in read("Cargo.lock").split("[[package]]") {
        let field = |key: &str| {
            let mut lines = package.lines();
            let value = lines.find_map(|line| line.strip_prefix(key)?.strip_prefix(" = "));
            value.map(|value| value.trim_matches('"'))
        };
        if let [Some(name), Some(version), Some(sum)] = ["name", "version", "checksum"].map(field) {
            writeln!(addresses, "    crate://crates.io/{name}/{version} \\").unwrap();
            writeln!(checksums, "SRC_URI[{name}-{version}.sha256sum] = \"{sum}\"").unwrap();
        }
    }
    let file = format!("{RECIPES}/gn16xxctl-crates.inc");
    let found = read(&file);
    let comment = found.lines().next().unwrap();
    let expected = format!("{comment}\n\nSRC_URI += \"\\\n{addresses}\"\n\n{checksums}");
    if found != expected {
        let new = format!("{}/gn16xxctl-crates.inc", env!("CARGO_TARGET_TMPDIR"));
        fs::write(&new, expected).unwrap();
        panic!("Cargo.lock has changed. Copy {new} to {file}.");
    }
}

#[test]
fn the_recipes_have_the_projects_version_licence_and_files() {
    for name in ["gn16xx", "gn16xx-overlay", "gn16xxctl"] {
        let recipe = read(&format!(
            "{RECIPES}/{name}_{}.bb",
            env!("CARGO_PKG_VERSION")
        ));
        for after in recipe.split("file://").skip(1) {
            let file = after.split([' ', '"']).next().unwrap();
            assert!(path(file).exists(), "{name}: {file}");
        }
    }
    let sum = Command::new("md5sum")
        .arg(path("LICENSE"))
        .output()
        .unwrap();
    let sum = String::from_utf8(sum.stdout[..32].into()).unwrap();
    assert!(read(&format!("{RECIPES}/gn16xx.inc")).contains(&format!("LICENSE;md5={sum}")));
}

/// Returns the kernel's options that a text names.
fn options(text: &str) -> BTreeSet<&str> {
    let words = text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
    words
        .filter_map(|word| word.strip_prefix("CONFIG_"))
        .collect()
}

#[test]
fn both_set_the_options_that_the_build_asks_for() {
    let package = |name| read(&format!("packaging/buildroot/package/{name}/{name}.mk"));
    // Buildroot has a symbol of its own for modules.
    let buildroot = package("gn16xx") + &package("gn16xxctl") + " CONFIG_MODULES";
    let yocto = read("packaging/yocto/recipes-kernel/linux/files/gn16xx.cfg");
    assert_eq!(options(&buildroot), options(&yocto));

    let check = read("compat/check");
    let list = check.split_once("for name in ").unwrap().1;
    for needed in list.split_once(';').unwrap().0.split(' ') {
        assert!(options(&yocto).contains(needed), "{needed}");
    }
}

/// Buildroot's `make legal-info` puts each between single quotes in a shell command.
#[test]
fn no_licence_of_a_package_has_a_quote() {
    for package in fs::read_dir(path("packaging/buildroot/package")).unwrap() {
        let name = package.unwrap().file_name().into_string().unwrap();
        let rules = read(&format!("packaging/buildroot/package/{name}/{name}.mk"));
        let licence = rules.lines().find(|line| line.contains("_LICENSE = "));
        assert!(!licence.unwrap().contains(['\'', '"']), "{name}");
    }
}
