// SPDX-License-Identifier: GPL-2.0

//! `gn16xxctl overlay` and `import`, on the trees of real boards from the kernel's source.

mod bad_input;
mod holders;
mod import;
mod pins;
mod raspberry_pi;

use crate::{
    cases,
    job::{expect, run, Job, Output, Verdict},
    needs,
};
use std::{
    fs,
    process::Command,
    sync::atomic::{AtomicU32, Ordering},
};

const TOOL: &str = "/tmp/gn16xxctl";

const RASPBERRY_PI_4: &str = "arm64/boot/dts/broadcom/bcm2711-rpi-4-b";
const X96_MAX: &str = "arm64/boot/dts/amlogic/meson-g12a-x96-max";
const TANIX_TX6: &str = "arm64/boot/dts/allwinner/sun50i-h6-tanix-tx6";
const ROCK64: &str = "arm64/boot/dts/rockchip/rk3328-rock64";

/// The node that the tool's overlays add.
const NODE: &str = "/gn16xx-display";

fn new_file(extension: &str) -> String {
    static COUNT: AtomicU32 = AtomicU32::new(0);
    let number = COUNT.fetch_add(1, Ordering::Relaxed);
    format!("/tmp/board{number}.{extension}")
}

/// A `.dtb` file.
struct Tree(String);

impl Tree {
    fn of(board: &str) -> Result<Self, String> {
        Self::compile(board, "", &["-@"])
    }

    /// Compiles a board's source with `more` after it.
    fn compile(board: &str, more: &str, options: &[&str]) -> Result<Self, String> {
        let (source, file) = (new_file("dts"), new_file("dtb"));
        let text = format!("#include \"/cache/linux/arch/{board}.dts\"\n{more}\n");
        fs::write(&source, text).unwrap();
        run(&[
            &["scripts/compile-devicetree", &source, "-q", "-o", &file],
            options,
        ]
        .concat())?;
        Ok(Self(file))
    }

    /// Returns this tree with the overlay whose source is `text`.
    fn with(&self, text: &str) -> Result<Self, String> {
        let [source, overlay, merged] = ["dts", "dtbo", "dtb"].map(new_file);
        fs::write(&source, text).unwrap();
        run(&["dtc", "-q", "-@", "-o", &overlay, &source])?;
        run(&["fdtoverlay", "-i", &self.0, "-o", &merged, &overlay])?;
        Ok(Self(merged))
    }

    /// Runs the tool for this board and applies the overlay that it prints. Returns the new tree,
    /// and what the tool said.
    fn apply(&self, arguments: &str) -> Result<(Self, String), String> {
        let (overlay, said) = tool(&format!("{arguments} --board {}", self.0))?;
        Ok((self.with(&overlay)?, said))
    }

    fn get(&self, node: &str, property: &str) -> Output {
        Ok(run(&["fdtget", &self.0, node, property])?.trim().into())
    }

    /// Insists that a property of [`NODE`] has a controller's label and cells, such as `pio 7 6 0`.
    fn has_pin(&self, property: &str, expected: &str) -> Verdict {
        let (label, cells) = expected.split_once(' ').unwrap();
        let phandle = self.get(&self.get("/__symbols__", label)?, "phandle")?;
        same(&self.get(NODE, property)?, &format!("{phandle} {cells}"))
            .map_err(|error| format!("{property} is not {expected}: {error}"))
    }
}

fn same(found: &str, expected: &str) -> Verdict {
    match found == expected {
        true => Ok(()),
        false => Err(format!("found: {found}\nexpected: {expected}")),
    }
}

/// Returns what the tool prints and what it says, or what it says as the error if it fails.
fn tool(arguments: &str) -> Result<(String, String), String> {
    let output = Command::new(TOOL)
        .args(arguments.split_whitespace())
        .output()
        .unwrap();
    let [printed, said] =
        [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
    match output.status.success() {
        true => Ok((printed, said)),
        false if printed.is_empty() => Err(said),
        false => panic!("{arguments} failed, but printed: {printed}"),
    }
}

/// Takes STB away from `node` in the first of `trees`, and insists that our binding finds only that
/// wrong with all of them. The boards' own nodes are not judged.
fn only_stb_is_missed(trees: &[&str], node: &str, options: &[&str]) -> Verdict {
    run(&["fdtput", "-d", trees[0], node, "stb-gpios"])?;
    let said = run(&[&["scripts/validate"], options, trees].concat())?;
    match said
        .lines()
        .filter(|line| line.contains("gn16xx"))
        .collect::<Vec<_>>()[..]
    {
        [only] => expect(only, &[trees[0], "'stb-gpios' is a required property"]),
        _ => Err(said),
    }
}

pub fn jobs() -> Vec<Job> {
    type Test = fn() -> Verdict;
    let tests: [(&str, Test); 16] = [
        ("fit real boards and the schema", pins::real_boards),
        ("number Amlogic pins as the kernel does", pins::amlogic),
        ("fit a tree without symbols", pins::without_symbols),
        ("give a second panel", pins::second_panel),
        ("are imported for a board", pins::import),
        ("are imported from a tree", pins::import_tree),
        ("are imported from an I2C controller", import::hardware_i2c),
        ("are imported from doubtful nodes", import::doubtful_nodes),
        ("are imported with their notes", import::notes),
        ("are refused on the pins of a disk", bad_input::disks),
        ("take a Raspberry Pi's parameters", raspberry_pi::parameters),
        ("disable a spare bus", holders::spare_bus),
        ("warn of a pin's other users", holders::other_users),
        ("are refused for bad names", bad_input::names),
        ("are refused for other files", bad_input::files),
        ("survive damaged trees", bad_input::damaged_trees),
    ];
    let job = |(name, test)| {
        Job::single(format!("overlays: {name}"), test)
            .needing(needs::LINUX)
            .needing(needs::TOOL)
    };
    tests
        .map(job)
        .into_iter()
        .chain(cases::of("overlays"))
        .collect()
}
