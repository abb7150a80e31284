// SPDX-License-Identifier: GPL-2.0

//! The module as users build and install it.

use crate::job::{boot, expect, is_refused, sh, Job, Output, Verdict};

pub const CROSS: &str = "ARCH=arm64 CROSS_COMPILE=aarch64-linux-gnu-";
pub const HEADERS: &str = "/tmp/image/debian/kernel/headers";
pub const MODULE: &str = "drivers/auxdisplay/gn16xx/gn16xx.ko";

/// Makes `tree` look like the plain kernel's, with `edit` applied to what describes it.
pub fn kernel_like(tree: &str, edit: &str) -> Output {
    sh(&format!(
        "real=$(realpath /tmp/image/plain/kernel); cp -rs $real {tree}; cd {tree}
         sed -i \"s|$real|{tree}|\" Makefile
         sed -i '{edit}' Module.symvers include/config/auto.conf"
    ))
}

/// Makes `tree` look like the headers of Debian's own kernel, in the same way.
pub fn headers_like(tree: &str, edit: &str) -> Output {
    sh(&format!(
        "cp -a $(realpath {HEADERS}) {tree}; cd {tree}
         ln -sfT $(realpath {HEADERS}/scripts) scripts; ln -sfT $(realpath {HEADERS}/tools) tools
         sed -i '{edit}' Module.symvers include/config/auto.conf include/generated/utsrelease.h"
    ))
}

/// Unpacks the tarball of `make dist` in `directory`.
pub fn unpack(directory: &str) -> Output {
    sh(&format!(
        "make -s dist DIST={directory}; cd {directory}
         tar -xf gn16xx-*.tar.gz --strip-components=1"
    ))
}

/// The same, with the shared crates that the test images were built with.
pub fn unpack_with_shared_crates(directory: &str) -> Output {
    unpack(directory)?;
    sh(&format!(
        "mkdir {directory}/build; ln -s /cache/shared {directory}/build"
    ))
}

/// Clones a repository of the checkout's files, committed or not, as `directory`.
fn clone(directory: &str) -> Output {
    sh(&format!(
        "git init -q --bare -b main {directory}.git
         at='--git-dir={directory}.git --work-tree=.'
         git $at add --all
         git $at -c user.name=Test -c user.email=test@example.com commit -q -m all
         git clone -q file://{directory}.git {directory}"
    ))
}

fn builds_and_cleans() -> Verdict {
    unpack("/tmp/building")?;
    let make = format!("make -C /tmp/building KDIR=/tmp/image/plain/kernel {CROSS}");
    let module = format!("/tmp/building/{MODULE}");
    sh(&format!(
        "{make}; [ -e {module} ]; {make} clean; [ ! -e {module} ]"
    ))
    .map(drop)
}

fn installs_without_linedisp() -> Verdict {
    kernel_like("/tmp/no-linedisp", "/LINEDISP/d")?;
    // A package of headers has none, and Kbuild then does not index what it installs.
    sh("rm /tmp/no-linedisp/System.map")?;
    clone("/tmp/installing")?;
    let make = format!("make -C /tmp/installing KDIR=/tmp/no-linedisp {CROSS}");
    sh(&format!(
        "{make}; {make} modules_install INSTALL_MOD_PATH=/tmp/installed"
    ))?;
    boot("--add /tmp/installed --overlay gn1628 autoload").map(drop)
}

fn refusals() -> Verdict {
    unpack("/tmp/refusing")?;
    let refuses = |arguments: &str, reason: &str| {
        is_refused(
            &format!("make -sC /tmp/refusing {CROSS} KDIR={arguments}"),
            reason,
        )
    };
    let with = |option: &str| format!("s/^CONFIG_OF=y/&\\nCONFIG_{option}=y/");
    let cases = [
        (
            r"/UTS_RELEASE/ s/6\.12\.[0-9]*/5.4.9/".into(),
            "Linux 5.4.9+deb13-arm64 is too old",
        ),
        ("/CONFIG_LEDS_CLASS=/d".into(), "lacks CONFIG_LEDS_CLASS"),
        (
            "/EXPORT_SYMBOL/d".into(),
            "has no list of the kernel's exports",
        ),
        (with("RANDSTRUCT"), "has CONFIG_RANDSTRUCT"),
        (with("TRIM_UNUSED_KSYMS"), "has CONFIG_TRIM_UNUSED_KSYMS"),
        (with("CPU_BIG_ENDIAN"), "is compiled with -mbig-endian"),
    ];
    for (n, (edit, reason)) in cases.into_iter().enumerate() {
        headers_like(&format!("/tmp/unfit{n}"), &edit)?;
        refuses(&format!("/tmp/unfit{n}"), reason)?;
    }
    kernel_like("/tmp/other-rustc", r"s/=rustc 1\../=rustc 1.9/")?;
    refuses("/tmp/other-rustc", "the kernel was built with rustc 1.9")?;
    refuses("/tmp", "/tmp is not a built kernel tree")?;

    sh("echo 'echo rustc 1.84.1' | install /dev/stdin /tmp/old-rustc
        echo 'echo bindgen 0.66.1' | install /dev/stdin /tmp/old-bindgen
        mkdir -p /tmp/refusing/build/linux /tmp/linux-6.18
        sed 's/^VERSION = .*/VERSION = 6/; s/^PATCHLEVEL = .*/PATCHLEVEL = 18/' /cache/linux/Makefile \
            >/tmp/linux-6.18/Makefile")?;
    for (arguments, reason) in [
        ("CRATE_SRC=/none", "there is no /none"),
        ("CRATE_SRC=/etc", "/etc is not the source of Linux 7.3"),
        (
            "CRATE_SRC=/etc/passwd",
            "/etc/passwd is not the source of Linux 7.3",
        ),
        ("CRATE_SRC=/tmp/linux-6.18", "is the source of Linux 6.18."),
        ("CRATE_SRC=build/linux clean", "which the build owns"),
        ("modules_install", "has not been built"),
        ("RUSTC=none", "there is no rustc"),
        ("RUSTC=/tmp/old-rustc", "rustc 1.84.1 is too old"),
        ("RUST_LIB_SRC=/none", "install rust-src"),
        ("BINDGEN=none", "there is no bindgen"),
        ("BINDGEN=../old-bindgen", "bindgen 0.66.1 is too old"),
    ] {
        refuses(&format!("{HEADERS} {arguments}"), reason)?;
    }
    Ok(())
}

/// Asks on a small board, which has a swap file and more swap on zram.
fn lack_of_room() -> Verdict {
    sh(r"mkdir /tmp/board; cd /tmp/board
         printf 'MemTotal: 430000 kB\nMemAvailable: 204800 kB\nSwapFree: 999999 kB\n' >meminfo
         printf 'Filename Type Size Used Priority\n' >swaps
         printf '/dev/zram0 partition 430000 0 100\n/var/swap file 204800 102400 -2\n' >>swaps")?;
    let check = |needs| {
        sh(&format!(
            ". compat/kernel.sh; check_room /tmp/board /tmp {needs}"
        ))
    };
    let refuses = |needs, reason| expect(&check(needs).err().ok_or("no refusal")?, &[reason]);
    refuses("510 1", "510 MiB of memory, and 300 are free")?;
    refuses("230 999999999", "needs 999999999 MiB in /tmp")?;
    check("300 1")?;
    // A kernel without swap has no such file.
    sh("rm /tmp/board/swaps")?;
    refuses("230 1", "230 MiB of memory, and 200 are free")
}

/// Does what the manual says for a PC, with two arguments that an earlier release needed. The kernel
/// claims to be newer than any that we know.
fn builds_from_headers() -> Verdict {
    unpack_with_shared_crates("/tmp/pc")?;
    headers_like("/tmp/newer", r"/UTS_RELEASE/ s/6\.12\.[0-9]*/7.30.1/")?;
    let make = format!(
        "GN16XX_CACHE=/none make -C /tmp/pc KDIR=/tmp/newer {CROSS} KSRC=/none SERIES=6.18"
    );
    let output = sh(&format!(
        r#"before=$(find /tmp/newer -printf '%p %T@\n')
           {make}; {make} deb DIST=/tmp/pc/out; [[ $(find /tmp/newer -printf '%p %T@\n') == "$before" ]]
           dpkg-deb -f /tmp/pc/out/*.deb Package Depends; dpkg-deb -c /tmp/pc/out/*.deb
           modinfo /tmp/pc/build/gn16xx.ko
           {make} clean; [[ ! -e /tmp/pc/build && -d /cache/shared ]]"#
    ))?;
    if output.matches("gn16xx: building for 7.30.1").count() != 1 {
        return Err(format!("{output}\nexpected one build"));
    }
    expect(
        &output,
        &["gn16xx-modules-7.30.1+deb13-arm64\nDepends: kmod\n"],
    )?;
    expect(
        &output,
        &["/lib/modules/7.30.1+deb13-arm64/updates/gn16xx.ko"],
    )?;
    expect(
        &output,
        &["/overlays/gn16xx-tm1637-clock.dtbo", "Cgn,gn1628"],
    )
}

/// Installs the module that the image has, and has it loaded by its alias.
fn installs_for_headers() -> Verdict {
    unpack("/tmp/placing")?;
    sh(&format!(
        "cp -r /tmp/image/debian/kernel/modules/pinned-driver /tmp/placing/build; cd /tmp/placing
         sed -i \"s|/cache/[^ ]*/pinned-driver|$PWD/build|\" build/{{Kbuild,modules.order}}
         make KDIR={HEADERS} {CROSS} INSTALL_MOD_PATH=../placed modules_install; rm build/gn16xx.ko"
    ))?;
    is_refused(
        &format!("make -sC /tmp/placing KDIR={HEADERS} {CROSS} modules_install"),
        "has not been built",
    )?;
    boot("--kernel debian --add /tmp/placed --overlay gn1628 autoload").map(drop)
}

pub fn jobs() -> Vec<Job> {
    let stripped = || boot("--append MODULES=stripped --overlay gn1628 demo tour").map(drop);
    vec![
        Job::single(
            "make KDIR builds a module, and cleans up",
            builds_and_cleans,
        ),
        Job::single(
            "make KDIR installs from a clone, on a kernel without linedisp",
            installs_without_linedisp,
        ),
        Job::single(
            "make KDIR and make deb KDIR try a newer kernel",
            builds_from_headers,
        ),
        Job::single(
            "make KDIR installs for a package of headers",
            installs_for_headers,
        ),
        Job::single("make KDIR says why a kernel cannot work", refusals),
        Job::single("make KDIR checks for memory and space", lack_of_room),
        Job::single("the stripped module works", stripped),
    ]
}
