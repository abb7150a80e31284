// SPDX-License-Identifier: GPL-2.0

//! The checks that the build makes of itself, which are why it can try a kernel that it does not know.

use crate::{
    job::{expect, is_refused, sh, Job, Output, Verdict},
    module::{headers_like, unpack, unpack_with_shared_crates, CROSS, HEADERS},
};

/// The kernel's compiler sees a member that libclang does not.
fn a_wrong_layout_stops_the_build() -> Verdict {
    unpack_with_shared_crates("/tmp/layouts")?;
    headers_like("/tmp/odd", "")?;
    let output = sh(&format!(
        r"mkdir -p /tmp/odd/arch/arm64/include/generated/linux
          sed '/^struct led_classdev {{/a #ifndef __clang__\nlong hidden;\n#endif' \
              $(realpath {HEADERS})/../*-common/include/linux/leds.h >/tmp/odd/arch/arm64/include/generated/linux/leds.h
          ! make -sC /tmp/layouts KDIR=/tmp/odd {CROSS}; [[ ! -e /tmp/layouts/build/gn16xx.ko ]]"
    ))?;
    expect(
        &output,
        &["C and Rust differ in sizeof(struct led_classdev)"],
    )
}

fn an_edit_must_match() -> Verdict {
    unpack("/tmp/edited")?;
    sh("sed -i 's/uaccess::UserPtr/uaccess::Other/' /tmp/edited/compat/pinned/linux/rust/kernel/prelude.rs")?;
    is_refused(
        &format!("make -sC /tmp/edited KDIR={HEADERS} {CROSS}"),
        "rust/kernel/prelude.rs of Linux 7.3.",
    )
}

/// Returns rustc's flags for a kernel with these C flags, the first of which is its CPU.
fn rustc_flags(kernel: &str, c_flags: &str) -> Output {
    sh(&format!(
        "cd $(mktemp -d); printf '%s\n' {c_flags} >c-flags
         printf '%s\n' --edition=2021 -Wmissing_docs --target=lent -Zsanitizer=kcfi >lent-flags
         /src/compat/rustc-flags {kernel} . | xargs"
    ))
}

fn flags_are_derived_lent_or_refused() -> Verdict {
    for (c_flags, derived) in [
        (
            "arm64 -mgeneral-regs-only -fnew-warning",
            "aarch64-unknown-none-softfloat",
        ),
        (
            "arm64 -mbranch-protection=pac-ret+bti",
            "-Zbranch-protection=bti,pac-ret",
        ),
        (
            "arm64 -ffixed-x18 -fsanitize=shadow-call-stack",
            "-Zfixed-x18",
        ),
        (
            "arm -march=armv6k -marm -funwind-tables",
            "--target=arm-unknown-linux-gnueabi ",
        ),
        (
            "arm64 -fsanitize-coverage-stack-depth-callback-min=100",
            "aarch64-unknown-none-softfloat",
        ),
        ("arm -funwind-tables", "-Cforce-unwind-tables=y"),
        ("arm -march=armv7-a -mthumb", "-Ctarget-feature=+thumb-mode"),
    ] {
        expect(&rustc_flags(HEADERS, c_flags)?, &[derived])?;
    }
    for c_flags in [
        "arm64 -mnew-abi",
        "arm64 -ffixed-x19",
        "arm64 -fsanitize=kcfi",
        "arm64 -fsanitize=kernel-address",
        "arm64 -flto=thin",
        "arm64 -fplugin=new_plugin.so",
        "arm -march=armv5te",
        "arm -mabi=apcs-gnu",
        "arm -freg-struct-return",
        "x86",
    ] {
        let refusal = rustc_flags(HEADERS, c_flags).err().ok_or(c_flags)?;
        let culprit = c_flags.rsplit(' ').next().unwrap();
        expect(
            &refusal,
            &["gn16xx: the kernel is ", culprit, "CONFIG_RUST=y"],
        )?;

        let lent = rustc_flags("/tmp/image/plain/kernel", c_flags)?;
        if lent != "--target=lent -Zsanitizer=kcfi\n" {
            return Err(format!("{c_flags}: {lent}"));
        }
    }

    headers_like("/tmp/never-rust", "/HAVE_RUST=/d")?;
    let refusal = rustc_flags("/tmp/never-rust", "arm64 -flto=thin");
    expect(&refusal.err().ok_or("no refusal")?, &["use a newer kernel"])
}

/// Lints the program that checks layouts, and runs its unit tests.
fn layouts_program() -> Verdict {
    sh(r"macros=$(sed -n 's/^macros := //p' /tmp/image/debian/kernel/modules/pinned-driver/Kbuild)
         clippy-driver compat/layouts.rs --edition=2021 -L $macros --extern syn -Dwarnings --test -o /tmp/layouts-test
         /tmp/layouts-test | grep -E 'ok\. [1-9][0-9]* passed'")
    .map(drop)
}

pub fn jobs() -> Vec<Job> {
    vec![
        Job::single(
            "a wrong layout stops the build",
            a_wrong_layout_stops_the_build,
        ),
        Job::single("an edit of a pinned file must match", an_edit_must_match),
        Job::single(
            "rustc's flags are derived, lent or refused",
            flags_are_derived_lent_or_refused,
        ),
        Job::single("lint and test the check of layouts", layouts_program),
    ]
}
