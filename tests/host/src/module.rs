// SPDX-License-Identifier: GPL-2.0

//! The module as users build and install it.

use crate::job::{boot, is_refused, sh, Job, Output, Verdict};

pub const CROSS: &str = "ARCH=arm64 CROSS_COMPILE=aarch64-linux-gnu-";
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
    let refuses = |kdir: &str, reason: &str| is_refused(&format!("make -s KDIR={kdir}"), reason);
    let without_rust = |more: &str| format!("/CONFIG_RUST=/d; {more}");
    let with = |option: &str| without_rust(&format!("s/^CONFIG_OF=y/&\\nCONFIG_{option}=y/"));
    let release = |release: &str| format!("s/^7\\.3\\..*/{release}/");
    let cases = [
        (release("6.12.9"), "Linux 6.12.9 is too old"),
        (release("6.9.1"), "Linux 6.9.1 is too old"),
        (without_rust(&release("7.10.1")), "newer than the driver"),
        (release("7.2.10"), "is the source of Linux 7.3."),
        (
            "s/=rustc 1\\../=rustc 1.9/".into(),
            "the kernel was built with rustc 1.9",
        ),
        ("/CONFIG_LEDS_CLASS=/d".into(), "lacks CONFIG_LEDS_CLASS"),
        (
            without_rust("/CONFIG_HAVE_RUST=/d"),
            "Linux has no Rust for",
        ),
        (without_rust("/CONFIG_ARM64=/d"), "only arm64 and ARMv7"),
        (with("RANDSTRUCT"), "has CONFIG_RANDSTRUCT"),
        (with("CFI"), "has CONFIG_CFI"),
        (with("KASAN"), "has CONFIG_KASAN"),
        (with("LTO"), "has CONFIG_LTO"),
        (
            with("GCC_PLUGIN_STACKLEAK"),
            "has CONFIG_GCC_PLUGIN_STACKLEAK",
        ),
        (with("TRIM_UNUSED_KSYMS"), "has CONFIG_TRIM_UNUSED_KSYMS"),
    ];
    unpack("/tmp/refusing")?;
    let refuses =
        |arguments: &str, reason| refuses(&format!("{arguments} -C /tmp/refusing"), reason);
    for (n, (edit, reason)) in cases.into_iter().enumerate() {
        kernel_like(&format!("/tmp/unfit{n}"), &edit)?;
        refuses(&format!("/tmp/unfit{n}"), reason)?;
    }
    refuses("/tmp", "/tmp is not a built kernel tree")?;
    refuses(
        "/tmp/image/plain/kernel BINDGEN=none",
        "there is no bindgen",
    )?;

    sh("for version in 1.84.1 1.100.0; do
            echo \"echo rustc $version\" | install /dev/stdin /tmp/rustc-$version
        done
        echo 'echo bindgen 0.66.1' | install /dev/stdin /tmp/old-bindgen
        mkdir -p /tmp/refusing/build/linux")?;
    let source = "KSRC=/cache/linux-6.18";
    for (arguments, reason) in [
        ("", "name that of Linux 6.18 with KSRC="),
        ("KSRC=/none", "there is no /none"),
        ("KSRC=/etc", "/etc is not the source of Linux"),
        ("KSRC=/etc/passwd", "/etc/passwd is not the source of Linux"),
        ("KSRC=/cache/linux", "is the source of Linux 7.3."),
        ("modules_install", "has not been built"),
        (&format!("{source} RUSTC=none"), "there is no rustc"),
        (
            &format!("{source} RUSTC=/tmp/rustc-1.84.1"),
            "1.84.1 cannot build",
        ),
        (
            &format!("{source} RUSTC=/tmp/rustc-1.100.0"),
            "1.100.0 cannot build",
        ),
        (&format!("{source} RUST_LIB_SRC=/none"), "install rust-src"),
        (
            &format!("{source} BINDGEN=../old-bindgen"),
            "bindgen 0.66.1 is too old",
        ),
        ("KSRC=build/linux clean", "which the build owns"),
    ] {
        refuses(
            &format!("/tmp/image/6.18/kernel/headers {arguments}"),
            reason,
        )?;
    }
    Ok(())
}

/// Runs the build with a `free` and a `df` that tell of a small board.
fn lack_of_room() -> Verdict {
    unpack("/tmp/cramped")?;
    for (program, answer, reason) in [
        (
            "free",
            r"Mem: 900 700 50 0 150 200\nSwap: 100 0 100",
            "300 are free: add swap",
        ),
        ("df", "/dev/root 900 860 40 96% /", "40 are free: make room"),
    ] {
        let directory = format!("/tmp/cramped/{program}");
        sh(&format!(
            r#"echo 'printf "%b\n" "{answer}"' | install -D /dev/stdin {directory}/{program}"#
        ))?;
        let kernel = "KDIR=/tmp/image/6.18/kernel/headers KSRC=/cache/linux-6.18";
        let make = format!("PATH={directory}:$PATH make -sC /tmp/cramped {kernel}");
        is_refused(&make, reason)?;
    }
    Ok(())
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
        Job::single("make KDIR checks for memory and space", lack_of_room),
        Job::single("the stripped module works", stripped),
    ]
}
