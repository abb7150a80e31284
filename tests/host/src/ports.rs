// SPDX-License-Identifier: GPL-2.0

//! Other architectures, and a kernel with `CONFIG_CFI`.

use crate::{
    boots::shutdown,
    job::{expect, sh, Job, Verdict},
    module::{unpack, MODULE},
    suites::{kunit, suite, SKIP_SPECIAL},
};

/// The kernel's 64-bit division for Rust is a panic here, and printing such a number divides. This
/// covers the paths that no other test takes.
fn divides_no_wide_number() -> Verdict {
    let object = "/tmp/image/armv7/kernel/modules/driver/drivers/auxdisplay/gn16xx/gn16xx.o";
    let imports = sh(&format!("llvm-nm --undefined-only --demangle {object}"))?;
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

pub fn armv7() -> Vec<Job> {
    let slow = ["chips::", "healing::", "lines::", "slow_bus::", "ctl::"];
    let rest = format!("{SKIP_SPECIAL} --skip={}", slow.join(" --skip="));
    let mut jobs: Vec<Job> = slow
        .map(|part| {
            suite(
                &format!("armv7: {part}"),
                "--kernel armv7",
                &format!("{part} {SKIP_SPECIAL}"),
            )
        })
        .into();
    jobs.extend([
        suite("armv7: the rest of the suite", "--kernel armv7", &rest),
        suite(
            "armv7: timers without high resolution",
            "--kernel armv7 --append highres=off",
            "without_high_resolution::",
        ),
        suite(
            "armv7: a clock of jiffies",
            "--kernel armv7 --append 'highres=off nohz=off'",
            "on_a_clock_of_jiffies::a_spinning",
        ),
        Job::single("armv7: no 64-bit division", divides_no_wide_number),
        kunit("armv7: kunit", "--kernel armv7 --append MODULES=kunit"),
        Job::single("armv7: shutdown", || {
            shutdown("armv7", "tm1638-led-and-key", 0)
        }),
    ]);
    jobs
}

/// Between them, these have the kernel make each kind of call into the driver.
pub fn cfi() -> Vec<Job> {
    let parts = format!(
        "icons:: keys:: lifecycle:: power:: supply:: sysfs:: text:: controllers:: {SKIP_SPECIAL}"
    );
    vec![
        suite("cfi: every callback", "--kernel cfi", &parts),
        suite(
            "cfi: with lent flags",
            "--kernel cfi --append MODULES=pinned",
            &parts,
        ),
        kunit("cfi: kunit", "--kernel cfi --append MODULES=kunit"),
        Job::single("cfi: shutdown", || shutdown("cfi", "tm1638-led-and-key", 0)),
    ]
}

/// Builds and installs as a user would, and then builds from the headers, which lend their flags for
/// rustc. Any warning fails, and so does a symbol that the kernel lacks.
fn compiles(flavour: &str, toolchain: &str, machine: &str) -> Verdict {
    let directory = format!("/tmp/compile-{flavour}");
    unpack(&directory)?;
    let output = sh(&format!(
        "kernel=$(scripts/build-kernel {flavour}); install=INSTALL_MOD_PATH={directory}/root
         make -C $kernel {toolchain} $install modules_install
         make -C {directory} KDIR=$kernel {toolchain} KRUSTFLAGS=-Dwarnings
         make -C {directory} KDIR=$kernel {toolchain} $install modules_install
         llvm-readelf -h {directory}/root/lib/modules/*/updates/{MODULE}
         make -C {directory} KDIR=$kernel/headers {toolchain} KRUSTFLAGS=-Dwarnings
         llvm-readelf -h {directory}/build/gn16xx.ko"
    ))?;
    match output.to_lowercase().contains("warning:") {
        true => Err(output),
        false => expect(&output, &["Machine:", machine, "Machine:", machine]),
    }
}

pub fn compile() -> Vec<Job> {
    [
        ("riscv64", "ARCH=riscv LLVM=1", "RISC-V"),
        ("x86-64", "ARCH=x86_64", "X86-64"),
    ]
    .map(|(flavour, toolchain, machine)| {
        Job::single(format!("compile for {flavour}"), move || {
            compiles(flavour, toolchain, machine)
        })
    })
    .into()
}
