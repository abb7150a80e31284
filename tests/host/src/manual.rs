// SPDX-License-Identifier: GPL-2.0

//! The manual: its commands are run, its overlays are booted, and its links lead somewhere.
//!
//! The opening line of each block of shell commands says how it is tested. `Documentation/testing.md`
//! lists those marks.

use crate::{
    demo,
    job::{expect, sh, Job, Verdict},
    module::unpack,
};
use std::{fs, path::Path};

const MARKS: [&str; 4] = ["sh board", "sh host", "sh other-test", "sh untested"];

const INCLUDES: &str = "/dts-v1/; /plugin/;\n#include <dt-bindings/auxdisplay/gn16xx.h>
#include <dt-bindings/gpio/gpio.h>\n#include <dt-bindings/input/input.h>
#include <dt-bindings/leds/common.h>\n";

const PANEL: &str = "panel { compatible = \"titanmec,tm1628\"; clk-gpios = <&gpio 1 0>;
    dio-gpios = <&gpio 2 0>; stb-gpios = <&gpio 3 1>;";

/// Makes the files that the manual's commands take for granted.
const FILES: &str = r#"
    board() {
        cpp -nostdinc -undef -x assembler-with-cpp -I /cache/linux/scripts/dtc/include-prefixes \
            /cache/linux/arch/arm64/boot/dts/$1.dts | dtc -q -@ -o $2
    }
    board broadcom/bcm2711-rpi-4-b board.dtb
    board amlogic/meson-g12a-x96-max meson-g12a-x96-max.dtb
    mkdir -p boot/firmware/overlays
    tar -cf linux.tar.xz -C /cache linux/arch/arm64/boot/dts/amlogic linux/include/dt-bindings \
        linux/include/uapi/linux/input-event-codes.h linux/scripts/dtc/include-prefixes
    cp dt-bindings/overlays/gn1628.dtso panel.dtso
    /tmp/gn16xxctl overlay gn1628 --clk GPIO17 --dio GPIO27 --stb GPIO22 >ready.dts
    printf '%s\n' vfd_gpio_clk=0,64,0 vfd_gpio_dat=0,63,0 vfd_gpio_stb=1,10,0 vfd_chars=0,1,2,3,4 \
        vfd_dot_bits=0,1,2,3,4,5,6 vfd_display_type=0x00,0x00,0x00,0x00 >vfd.conf
    echo options openvfd $(<vfd.conf) >openvfd.conf
"#;

struct Page {
    path: String,
    text: String,
}

impl Page {
    fn all() -> Vec<Self> {
        let files = fs::read_dir("Documentation").unwrap().flatten();
        let paths = files.map(|file| file.path().display().to_string());
        let read = |path: String| Self {
            text: fs::read_to_string(&path).unwrap(),
            path,
        };
        let pages = paths.filter(|path| path.ends_with(".md"));
        pages
            .chain(["README.md".into(), "CHANGELOG.md".into()])
            .map(read)
            .collect()
    }

    /// Returns each block, after the words on its opening line.
    fn blocks(&self) -> impl Iterator<Item = (&str, &str)> {
        let blocks = self.text.split("```").skip(1).step_by(2);
        blocks.flat_map(|block| block.split_once('\n'))
    }
}

/// Returns the blocks of all pages that open with `mark`, and fails if there is none.
fn marked(mark: &str) -> Result<Vec<String>, String> {
    let pages = Page::all();
    let blocks = pages.iter().flat_map(Page::blocks);
    let found = blocks.filter(|b| b.0 == mark).map(|b| b.1.into());
    Some(Vec::from_iter(found))
        .filter(|found| !found.is_empty())
        .ok_or(format!("no block is marked {mark}"))
}

fn every_block_is_marked() -> Verdict {
    let in_the_guest = fs::read_to_string("tests/guest/src/manual.rs").unwrap();
    for page in Page::all() {
        for (mark, block) in page.blocks().filter(|block| block.0.starts_with("sh")) {
            if !MARKS.contains(&mark) || mark == "sh board" && !in_the_guest.contains(&page.path) {
                return Err(format!("{}: no test knows this block:\n{block}", page.path));
            }
            // Whatever else is done with it, it has to be shell, and its targets have to exist.
            fs::write("/tmp/block.sh", block).unwrap();
            sh(r"bash -n /tmp/block.sh
                 sed -nE 's/^make ([a-z][-a-z]*)( .*)?$/\1/p' /tmp/block.sh | xargs -r make -n")?;
        }
    }
    Ok(())
}

fn commands_work() -> Verdict {
    unpack("/tmp/reader")?;
    sh(&format!("cd /tmp/reader; {FILES}"))?;
    for block in marked("sh host")? {
        let block = block
            .replace(" /boot/", " boot/")
            .replace("/etc/modprobe.d/", "");
        sh(&format!(
            "cd /tmp/reader; cp ready.dts panel.dts; sudo() {{ \"$@\"; }}
             export PATH=$PATH:/tmp CARGO_TARGET_DIR=/cache/target; KDIR=/cache/linux
             {block}
             dtc -q -o /dev/null panel.dts"
        ))?;
    }
    sh("cd /tmp/reader; ./gn16xxctl --version; dpkg-deb -c gn16xxctl_*.deb | grep gn16xx.service
        dpkg-deb -c gn16xx-dkms_*.deb | grep pinned/linux/rust/kernel/lib.rs
        fdtget board-with-panel.dtb /gn16xx-display compatible; ls boot/firmware/overlays/panel.dtbo")
    .map(drop)
}

/// A block is a whole overlay, a node for the root, or the inside of a panel's node.
fn overlays_boot() -> Verdict {
    for block in marked("dts")? {
        let source = match () {
            () if block.starts_with("/dts-v1/") => block,
            () if block.contains("compatible") => format!("{INCLUDES}&{{/}} {{ {block} }};"),
            () if block.starts_with('&') => format!("{INCLUDES}{block}&{{/}} {{ {PANEL} }}; }};"),
            () => format!("{INCLUDES}&{{/}} {{ {PANEL} {block} }}; }};"),
        };
        expect(
            &sh(&demo::for_overlay("manual", source))?,
            &["no violation"],
        )?;
    }
    Ok(())
}

/// Returns the name by which a link refers to a heading.
fn anchor(heading: &str) -> String {
    let words = heading.trim_start_matches('#').trim().to_lowercase();
    let kept = |c: &char| c.is_alphanumeric() || " -_".contains(*c);
    words
        .chars()
        .filter(kept)
        .collect::<String>()
        .replace(' ', "-")
}

fn links_lead_somewhere() -> Verdict {
    let mut broken = Vec::new();
    for page in Page::all() {
        let targets = page
            .text
            .split("](")
            .skip(1)
            .flat_map(|rest| rest.split(')').next());
        for target in targets.filter(|target| !target.starts_with("https:")) {
            let (file, heading) = target.split_once('#').unwrap_or((target, ""));
            let text = match file {
                "" => Ok(page.text.clone()),
                _ => fs::read_to_string(Path::new(&page.path).with_file_name(file)),
            };
            let is_it = |line: &str| line.starts_with('#') && anchor(line) == heading;
            if !text.is_ok_and(|text| heading.is_empty() || text.lines().any(is_it)) {
                broken.push(format!("{}: {target}", page.path));
            }
        }
    }
    broken.is_empty().then_some(()).ok_or(broken.join("\n"))
}

pub fn jobs() -> Vec<Job> {
    vec![
        Job::single("manual: the commands work", commands_work),
        Job::single("manual: the overlays boot", overlays_boot),
        Job::single("manual: every block is marked", every_block_is_marked),
        Job::single("manual: the links lead somewhere", links_lead_somewhere),
    ]
}
