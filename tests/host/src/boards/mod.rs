// SPDX-License-Identifier: GPL-2.0

//! `gn16xxctl overlay` and `import`, on the trees of real boards from the kernel's source.

mod bad_input;
mod holders;
mod pins;
mod raspberry_pi;

use crate::job::{sh, Job, Output, Verdict};
use std::{
    fs,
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
        Self::compile(board, "", "-@")
    }

    /// Compiles a board's source with `more` after it.
    fn compile(board: &str, more: &str, options: &str) -> Result<Self, String> {
        let (source, file) = (new_file("dts"), new_file("dtb"));
        let text = format!("#include \"/cache/linux/arch/{board}.dts\"\n{more}\n");
        fs::write(&source, text).unwrap();
        sh(&format!(
            "cpp -nostdinc -undef -x assembler-with-cpp -I /cache/linux/scripts/dtc/include-prefixes \
             {source} | dtc -q {options} -o {file}"
        ))?;
        Ok(Self(file))
    }

    /// Runs the tool for this board and applies the overlay that it prints. Returns the new tree,
    /// and what the tool said.
    fn apply(&self, arguments: &str) -> Result<(Self, String), String> {
        let (base, source, merged) = (&self.0, new_file("dts"), new_file("dtb"));
        let said = sh(&format!(
            "{TOOL} {arguments} --board {base} >{source}
             dtc -q -@ {source} | fdtoverlay -i {base} -o {merged} -"
        ))?;
        Ok((Self(merged), said))
    }

    fn get(&self, node: &str, property: &str) -> Output {
        let value = sh(&format!("fdtget {} {node} {property}", self.0))?;
        Ok(value.trim().into())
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

/// The tool expands the sources' macros itself, so the C preprocessor is the judge of that.
fn ready_overlays_match_their_sources() -> Verdict {
    sh(&format!(
        r#". scripts/lib.sh
           work=$(mktemp -d)
           dtc -q -@ -o $work/base tests/board/schema-base.dts
           apply() {{ fdtoverlay -i $work/base -o $work/$1 $work/overlay; }}
           for source in dt-bindings/overlays/*.dtso; do
               preprocess $source | sed 's/^\s*display {{/gn16xx-display {{ label = "display";/' |
                   dtc -o $work/overlay
               apply expected
               stb=$(sed -n 's/.*stb-gpios.*/--stb GPIO22/p' $source)
               {TOOL} overlay $(basename $source .dtso) --clk GPIO17 --dio GPIO27 $stb |
                   dtc -o $work/overlay
               apply found
               diff <(dtc -qs $work/expected -I dtb) <(dtc -qs $work/found -I dtb)
           done"#
    ))
    .and_then(|said| same(&said, ""))
}

pub fn jobs() -> Vec<Job> {
    type Test = fn() -> Verdict;
    let tests: [(&str, Test); 14] = [
        ("match their sources", ready_overlays_match_their_sources),
        ("fit real boards and the schema", pins::real_boards),
        ("number Amlogic pins as the kernel does", pins::amlogic),
        ("are printed without a tree", pins::without_a_tree),
        ("fit a tree without symbols", pins::without_symbols),
        ("give a second panel", pins::second_panel),
        ("are imported for a board", pins::import),
        ("are imported from a tree", pins::import_tree),
        ("take a Raspberry Pi's parameters", raspberry_pi::parameters),
        ("disable a spare bus", holders::spare_bus),
        ("warn of a pin's other users", holders::other_users),
        ("are refused for bad names", bad_input::names),
        ("are refused for other files", bad_input::files),
        ("survive damaged trees", bad_input::damaged_trees),
    ];
    let job = |(name, test)| Job::single(format!("overlays {name}"), test);
    tests.map(job).into()
}
