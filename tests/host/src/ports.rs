// SPDX-License-Identifier: GPL-2.0

//! Other architectures, and a kernel with `CONFIG_CFI`.

use crate::{
    boot::Boot,
    boots::shutdown,
    job::{expect, run, Job, Verdict},
};

const OBJECT: &str = "/tmp/image/armv7/kernel/modules/driver/drivers/auxdisplay/gn16xx/gn16xx.o";

/// The kernel's 64-bit division for Rust is a panic here, and printing such a number divides. This
/// covers the paths that no other test takes.
fn divides_no_wide_number(_: &Boot) -> Verdict {
    let imports = run(&["llvm-nm", "--undefined-only", "--demangle", OBJECT])?;
    expect(&imports, &["<u32 as core::fmt::Display>"])?;
    let is_wide = |line: &&str| {
        ["ldivmod", "<u64 as", "<i64 as"]
            .iter()
            .any(|name| line.contains(name))
    };
    imports
        .lines()
        .find(is_wide)
        .map_or(Ok(()), |line| Err(line.into()))
}

/// The stack has 8 KiB, and nothing guards its end on many boards. The kernel's build warns of large
/// frames in C, but not in Rust.
fn has_no_large_stack_frame(_: &Boot) -> Verdict {
    const LIMIT: u32 = 2048;
    let code = run(&["llvm-objdump", "--disassemble", "--demangle", OBJECT])?;
    expect(&code, &["sub\tsp, sp, #"])?;
    for function in code.split("\n\n") {
        let steps = function.split("sub\tsp, sp, #").skip(1);
        let sizes = steps.filter_map(|rest| rest.split_whitespace().next()?.parse::<u32>().ok());
        let size: u32 = sizes.sum();
        if size > LIMIT {
            let name = function.lines().next().unwrap_or_default();
            return Err(format!("{name} has a frame of {size} bytes"));
        }
    }
    Ok(())
}

pub fn armv7() -> Vec<Job> {
    let boot = Boot::on("armv7");
    let slow = ["chips::", "healing::", "lines::", "slow_bus::", "ctl::"];
    let mut jobs = Vec::from(slow.map(|part| boot.suite(&format!("armv7: {part}"), part, &[])));
    jobs.extend([
        boot.suite("armv7: the rest of the suite", "", &slow),
        boot.append("highres=off").suite(
            "armv7: timers without high resolution",
            "timers::without_high_resolution:: timers::without_preemption::with_a_fine",
            &[],
        ),
        boot.append("highres=off nohz=off").suite(
            "armv7: a clock of jiffies",
            "timers::without_preemption::with_a_clock_of_jiffies",
            &[],
        ),
        boot.test("armv7: no 64-bit division", divides_no_wide_number),
        boot.test("armv7: no large stack frame", has_no_large_stack_frame),
        boot.modules("kunit").kunit("armv7: kunit"),
        shutdown(&boot, "armv7: shutdown", false),
    ]);
    jobs
}

/// Between them, these have the kernel make each kind of call into the driver.
pub fn cfi() -> Vec<Job> {
    let boot = Boot::on("cfi");
    let parts = "icons:: keys:: lifecycle:: power:: supply:: sysfs:: text:: controllers::";
    vec![
        boot.suite("cfi: every callback", parts, &[]),
        boot.modules("pinned")
            .suite("cfi: with lent flags", parts, &[]),
        boot.modules("kunit").kunit("cfi: kunit"),
        shutdown(&boot, "cfi: shutdown", false),
    ]
}
