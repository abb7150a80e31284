// SPDX-License-Identifier: GPL-2.0

//! `make deb`: what the package says of kernels that it cannot build for, and a real Debian.

use crate::job::{expect, judge, run_within, Job, Output, Report, Verdict};

const CROSS: &str = "ARCH=arm64 CROSS_COMPILE=aarch64-linux-gnu-";

fn sh(command: &str) -> Output {
    sh_within(900, command)
}

fn sh_within(seconds: u32, command: &str) -> Output {
    let script = format!(". tests/host/cases/lib.sh; {command}");
    run_within(seconds, &["bash", "-c", &script])
}

/// Takes the place of DKMS, which the group `debian` has for real. It fails as DKMS does, with the
/// output of the build in a log.
const DKMS: &str = r#"#!/bin/bash
    [[ $1 == install ]] || exit 0
    build=$DPKG_ROOT/var/lib/dkms/$2/build kernel_source_dir=$DPKG_ROOT/lib/modules/$4/build
    mkdir -p $build; cp -r $DPKG_ROOT/usr/src/gn16xx-*/* $build; cd $build; . ./dkms.conf
    ${MAKE[0]} $ARGUMENTS >make.log 2>&1 || { echo "Error! Bad return status for module build"; exit 10; }"#;

/// A Debian system with one kernel, which is Debian's own unless these say otherwise.
#[derive(Clone, Copy, Default)]
struct System {
    /// A command for sed, which changes the kernel's configuration.
    edit: &'static str,
    /// Shell commands, which run in the headers' directory.
    setup: &'static str,
}

/// Runs the package's script for new kernels, which must succeed, and returns what it says.
fn build_modules(system: System, root: &str) -> Output {
    let modules = format!("{root}/lib/modules/6.18.43-current-meson64");
    sh(&format!(
        "cp -r /tmp/deb {root}; mkdir -p {modules} {root}/{{bin,var/log,var/lib/dpkg/info}}"
    ))?;
    sh(&format!("headers_like {modules}/build '{}'", system.edit))?;
    std::fs::write(format!("{root}/bin/dkms"), DKMS).unwrap();
    sh(&format!(
        r#"export DPKG_ROOT={root} DPKG_ADMINDIR={root}/var/lib/dpkg PATH={root}/bin:$PATH ARGUMENTS='{CROSS}'
           chmod +x {root}/bin/dkms; touch {modules}/modules.order
           for package in 'rustc 1.86.0-2' 'linux-image-current-meson64 26.8.1'; do
               printf 'Package: %s\nVersion: %s\n' $package
               printf 'Status: install ok installed\nArchitecture: all\nMaintainer: none\nDescription: none\n\n'
           done >$DPKG_ADMINDIR/status
           echo /boot/vmlinuz-6.18.43-current-meson64 >$DPKG_ADMINDIR/info/linux-image-current-meson64.list
           cd {modules}/build; {}
           cd /; {root}/usr/lib/gn16xx/build-modules; tail -v {root}/var/log/* 2>/dev/null || true"#,
        system.setup
    ))
}

fn cases() -> [(System, &'static [&'static str]); 8] {
    let after = |setup| System {
        setup,
        ..System::default()
    };
    [
        (
            after("rm -r ../build"),
            &["to build it: apt install linux-headers-current-meson64\n"],
        ),
        (
            after("install -D /dev/null $DPKG_ROOT/etc/dkms/no-autoinstall"),
            &["no-autoinstall forbids it", "dkms install gn16xx/"],
        ),
        (after("rm scripts"), &["its headers are not set up yet"]),
        (
            after("export RUST_LIB_SRC=/none"),
            &[
                "has no source for its library",
                "apt install --reinstall rust-src=1.86.0-2\n",
            ],
        ),
        (
            after("echo 'echo rustc 1.63.0' | install /dev/stdin old; export RUSTC=$PWD/old"),
            &["rustc 1.63.0 is too old.", "to build it: move to a system"],
        ),
        (
            System {
                edit: "s/^CONFIG_OF=y/&\\nCONFIG_RANDSTRUCT=y/",
                ..System::default()
            },
            &["CONFIG_RANDSTRUCT"],
        ),
        (
            after("export KCFLAGS=-mstrict-align"),
            &[
                "the build failed",
                "first error is: the kernel is compiled with -mstrict-align",
            ],
        ),
        (
            after("echo '#error It has changed.' >>include/generated/autoconf.h"),
            &[
                "first error is: ",
                "autoconf.h:",
                "error: #error It has changed.\n",
                "/var/log/gn16xx-6.18.43-current-meson64.log. To try again",
                "Bad return status",
            ],
        ),
    ]
}

/// The copies of the overlays come back after the firmware's directory is rewritten, and go with
/// the package.
fn keeps_the_firmwares_overlays() -> Verdict {
    sh("export DPKG_ROOT=/tmp/deb
        script=/tmp/deb/usr/lib/gn16xx/firmware-overlays firmware=/tmp/deb/boot/firmware/overlays
        $script copy; [[ ! -e /tmp/deb/boot ]]
        mkdir -p $firmware; echo old >$firmware/gn16xx-tm1637-clock.dtbo
        $script copy; diff -r $firmware /tmp/deb/usr/lib/gn16xx/overlays
        [[ $(ls $firmware | wc -l) == $(ls dt-bindings/overlays | wc -l) ]]
        mkdir -p /tmp/deb/boot/firmware/new/overlays
        $script copy; diff -r $firmware /tmp/deb/boot/firmware/new/overlays
        touch $firmware/gn16xx-mine.dtbo
        $script remove; [[ $(ls $firmware) == gn16xx-mine.dtbo ]]")
    .map(drop)
}

fn package() -> Report {
    let unpacked =
        sh("make -s deb DIST=/tmp/packed; dpkg-deb -x /tmp/packed/gn16xx-dkms_*_all.deb /tmp/deb");
    let dark = "not built for 6.18.43-current-meson64, so a panel stays dark";
    let decisions = cases().into_iter().enumerate().map(|(n, (system, texts))| {
        let said = build_modules(system, &format!("/tmp/system{n}"))?;
        expect(&said, &[&[dark], texts].concat())
    });
    let mut verdicts = vec![unpacked.map(drop), keeps_the_firmwares_overlays()];
    verdicts.extend(decisions);
    Report {
        tests: verdicts.iter().map(Result::is_ok).collect(),
        output: verdicts.into_iter().filter_map(Result::err).collect(),
    }
}

pub fn jobs() -> Vec<Job> {
    vec![
        Job::new("the DKMS package says why a panel stays dark", package)
            .needing("unpack-debian-kernel debian"),
    ]
}

pub fn lintian() -> Vec<Job> {
    let judge = || {
        sh("unpack_with_shared_crates /tmp/judging")?;
        sh(&format!("make -s deb DIST=/tmp/judged
            scripts/debian/pack gn16xxctl $(dpkg-deb -f /tmp/judged/*.deb Version) /tmp/judged arm64
            make -sC /tmp/judging deb DIST=/tmp/judged KDIR=$(scripts/unpack-debian-kernel debian)/headers {CROSS}
            lintian --allow-root --fail-on error,warning /tmp/judged/*.deb"))
        .map(drop)
    };
    vec![Job::single("lintian accepts the packages", judge).needing("unpack-debian-kernel debian")]
}

pub fn guest() -> Vec<Job> {
    let boots = || {
        let boot = "scripts/boot --kernel debian-installed --real-time --disk /cache/debian.disk \
                    --overlay tv-box-with-keys debian --color=never";
        // The guest compiles the module on emulated CPUs, which can take more than an hour.
        let output = sh_within(14400, &format!("{boot} install::; {boot} rebooted::"));
        Report::of_lines(output, judge)
    };
    vec![Job::new("debian: install, reboot and use", boots).needing("build-debian-image")]
}
