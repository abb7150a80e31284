// SPDX-License-Identifier: GPL-2.0

//! The module as users build and install it.

use crate::job::{boot, is_refused, sh, Job, Output, Verdict};

const CROSS: &str = "ARCH=arm64 CROSS_COMPILE=aarch64-linux-gnu-";
pub const MODULE: &str = "drivers/auxdisplay/gn16xx/gn16xx.ko";

/// Makes `tree` look like the plain kernel's, with `edit` applied to what describes it.
pub fn kernel_like(tree: &str, edit: &str) -> Output {
    sh(&format!(
        "real=$(realpath /tmp/image/plain/kernel); cp -rs $real {tree}; cd {tree}
         sed -i \"s|$real|{tree}|\" Makefile
         sed -i '{edit}' Module.symvers include/config/{{auto.conf,kernel.release}}"
    ))
}

/// Unpacks the tarball of `make dist` in `directory`.
pub fn unpack(directory: &str) -> Output {
    sh(&format!(
        "make -s dist DIST={directory}; cd {directory}
         tar -xf gn16xx-*.tar.gz --strip-components=1"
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
    clone("/tmp/installing")?;
    let make = format!("make -C /tmp/installing KDIR=/tmp/no-linedisp {CROSS}");
    sh(&format!(
        "{make}; {make} modules_install INSTALL_MOD_PATH=/tmp/installed"
    ))?;
    boot("--add /tmp/installed --overlay gn1628 autoload").map(drop)
}

fn refusals() -> Verdict {
    let cases = [
        ("/CONFIG_RUST=/d", "the kernel has no Rust"),
        ("s/^7\\.3\\..*/6.18.2/", "Linux 6.18.2 is too old"),
        ("s/^7\\.3\\..*/7.2.10/", "Linux 7.2.10 is too old"),
        (
            "s/=rustc 1\\../=rustc 1.9/",
            "the kernel was built with rustc 1.9",
        ),
        (
            "/CONFIG_LEDS_CLASS=/d",
            "the kernel lacks CONFIG_LEDS_CLASS",
        ),
    ];
    let refuses = |kdir: &str, reason| is_refused(&format!("make -s KDIR={kdir}"), reason);
    for (n, (edit, reason)) in cases.into_iter().enumerate() {
        kernel_like(&format!("/tmp/unfit{n}"), edit)?;
        refuses(&format!("/tmp/unfit{n}"), reason)?;
    }
    for (file, reason) in [
        ("source", "lacks drivers/auxdisplay/line-display.h"),
        ("rust", "lacks the kernel's Rust crates"),
    ] {
        let kdir = format!("/tmp/without-{file}");
        kernel_like(&kdir, "")?;
        sh(&format!("rm -r {kdir}/{file}"))?;
        refuses(&kdir, reason)?;
    }
    refuses(
        "/tmp/image/plain/kernel BINDGEN=none",
        "there is no bindgen",
    )?;
    refuses("/tmp", "/tmp is not a built kernel tree")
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
        Job::single("make KDIR says why a kernel cannot work", refusals),
        Job::single("the stripped module works", stripped),
    ]
}
