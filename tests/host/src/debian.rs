// SPDX-License-Identifier: GPL-2.0

//! `make deb`: what the package says of kernels that it cannot build for, and a real Debian.

use crate::{
    job::{expect, sh, sh_within, Job, Output, Report, Verdict},
    module::kernel_like,
    suites::judge,
};

const RELEASE: &str = "7.3.4+deb13-rt-arm64";

/// A Debian system, as far as dpkg and apt tell of it.
#[derive(Clone, Copy)]
struct System {
    release: &'static str,
    /// A package on each line, with its version.
    installed: &'static str,
    /// The same for those that apt can fetch.
    offered: &'static str,
    /// What makes the kernel's configuration differ from the plain kernel's.
    edit: &'static str,
    /// What is removed from the plain kernel's tree to make the headers.
    lacks: &'static str,
    environment: &'static str,
}

const FIT: System = System {
    release: RELEASE,
    installed: "",
    offered: "",
    edit: "",
    lacks: "rust source",
    environment: "",
};

/// Writes what the real dpkg-query and apt-cache need to tell of `system`, and returns the
/// environment that leads them there.
fn describe(system: System, root: &str) -> Output {
    let headers = format!("linux-headers-{RELEASE} 7.3.4-1");
    let (installed, offered) = (system.installed, system.offered);
    sh(&format!(
        r#"mkdir -p {root}/{{etc/apt/{{apt.conf.d,preferences.d}},repo,var/lib/{{dpkg,apt/lists/partial}}}}
           cd {root}
           stanzas() {{
               awk -v more="$1" 'NF && !seen[$1 (more ~ /^Status/ ? "" : $2)]++ {{
                   printf "Package: %s\nVersion: %s\n", $1, $2
                   print "Architecture: all\nMaintainer: none\nDescription: none\n" more "\n" }}'
           }}
           printf '%s\n' '{installed}' '{headers}' | stanzas 'Status: install ok installed' >var/lib/dpkg/status
           echo '{offered}' | stanzas 'Filename: none' >repo/Packages
           echo 'deb [trusted=yes] copy:{root}/repo ./' >etc/apt/sources.list
           echo 'Dir "{root}"; APT::Sandbox::User root;' >apt.conf
           APT_CONFIG={root}/apt.conf apt-get -qq update"#
    ))?;
    Ok(format!(
        "APT_CONFIG={root}/apt.conf DPKG_ADMINDIR={root}/var/lib/dpkg DPKG_ROOT={root}"
    ))
}

/// Reads the package's `dkms.conf` as DKMS does, and returns what that says and decides.
fn decide(system: System, root: &str) -> Output {
    let environment = describe(system, root)?;
    kernel_like(&format!("{root}/headers"), system.edit)?;
    let System { release, lacks, .. } = system;
    sh(&format!(
        r#"cd {root}/headers; rm -rf {lacks}
           install -D /dev/null {root}/usr/src/linux-source-7.3.tar.xz
           export {environment} {}
           dkms_tree={root} kernelver={release} kernel_source_dir={root}/headers
           . /tmp/deb/usr/src/gn16xx-*/dkms.conf
           [[ $kernelver =~ ${{BUILD_EXCLUSIVE_KERNEL:-.}} ]] || {{ echo skips; exit; }}
           echo builds ${{BUILT_MODULE_NAME[@]}} from \
               $(/tmp/deb/usr/src/gn16xx-*/scripts/debian/source $kernelver $kernel_source_dir)"#,
        system.environment
    ))
}

fn cases() -> [(System, &'static [&'static str]); 11] {
    let packed = &["builds gn16xx from /tmp/deb/", "/linux/linux-7.3.tar.xz"];
    [
        (FIT, packed),
        (
            System {
                installed: "linux-source-7.3 7.3.8-1",
                edit: "/CONFIG_RUST=/d; /LINEDISP/d",
                ..FIT
            },
            packed,
        ),
        (
            System {
                installed: "linux-source-7.3 7.3.4-1",
                ..FIT
            },
            &["builds gn16xx from ", "/usr/src/linux-source-7.3.tar.xz"],
        ),
        (
            System {
                lacks: "",
                edit: "/LINEDISP/d",
                ..FIT
            },
            &["builds gn16xx line-display from ", "/headers/source"],
        ),
        (
            System {
                release: "6.18.39+rpt-rpi-v8",
                edit: "s/^7\\.3\\..*/6.18.39/; /CONFIG_RUST=/d",
                ..FIT
            },
            &["builds gn16xx from ", "/linux/linux-6.18.tar.xz"],
        ),
        (
            System {
                installed: "cargo 1.85.1+dfsg1-1",
                offered: "rustc 1.100.0+dfsg1-1\nrustc 1.86.0+dfsg1-2\nrustc 1.63.0+dfsg1-2",
                environment: "RUST_LIB_SRC=/none",
                ..FIT
            },
            &[
                "has no source for its library",
                "apt install --allow-downgrades rustc=1.86.0+dfsg1-2 rust-src=1.86.0+dfsg1-2 \
                 libstd-rust-dev=1.86.0+dfsg1-2 cargo=1.86.0+dfsg1-2\nskips",
            ],
        ),
        (
            System {
                offered: "rustc 1.75.0+dfsg0ubuntu1-0ubuntu7",
                environment: "RUST_LIB_SRC=/none",
                ..FIT
            },
            &["to build it: move to a system with newer Rust", "skips"],
        ),
        (
            System {
                lacks: "rust source scripts/mod/modpost",
                ..FIT
            },
            &["its headers are not set up yet", "skips"],
        ),
        (
            System {
                edit: "s/^CONFIG_OF=y/&\\nCONFIG_RANDSTRUCT=y/",
                ..FIT
            },
            &["stays dark", "CONFIG_RANDSTRUCT", "skips"],
        ),
        (
            System {
                release: "6.12.9+deb13-arm64",
                ..FIT
            },
            &["stays dark", "is for Linux 6.18 to 7.3", "skips"],
        ),
        (
            System {
                release: "7.30.1-arm64",
                ..FIT
            },
            &["stays dark", "is for Linux 6.18 to 7.3", "skips"],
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

fn names_armbians_headers() -> Verdict {
    let armbian = System {
        installed: "linux-image-current-meson64 26.8.1",
        ..FIT
    };
    let environment = describe(armbian, "/tmp/armbian")?;
    let output = sh(&format!(
        "export {environment}; release=6.18.43-current-meson64
         echo /boot/vmlinuz-$release |
             install -D /dev/stdin $DPKG_ADMINDIR/info/linux-image-current-meson64.list
         ! /tmp/deb/usr/src/gn16xx-*/scripts/debian/check $release /none"
    ))?;
    expect(&output, &["apt install linux-headers-current-meson64\n"])
}

fn package() -> Report {
    let unpacked =
        sh("make -s deb DIST=/tmp/packed; dpkg-deb -x /tmp/packed/gn16xx-dkms_*_all.deb /tmp/deb");
    let decisions = cases()
        .into_iter()
        .enumerate()
        .map(|(n, (system, texts))| expect(&decide(system, &format!("/tmp/system{n}"))?, texts));
    let mut verdicts = vec![
        unpacked.map(drop),
        keeps_the_firmwares_overlays(),
        names_armbians_headers(),
    ];
    verdicts.extend(decisions);
    Report {
        tests: verdicts.iter().map(Result::is_ok).collect(),
        output: verdicts.into_iter().filter_map(Result::err).collect(),
    }
}

pub fn jobs() -> Vec<Job> {
    vec![Job::new(
        "make deb picks a source, or says what to do",
        package,
    )]
}

pub fn lintian() -> Vec<Job> {
    let judge = || {
        sh("make -s deb DIST=/tmp/judged
            scripts/debian/pack gn16xxctl $(dpkg-deb -f /tmp/judged/*.deb Version) /tmp/judged arm64
            lintian --allow-root --fail-on error,warning /tmp/judged/*.deb")
        .map(drop)
    };
    vec![Job::single("lintian accepts both packages", judge)]
}

pub fn guest() -> Vec<Job> {
    let boots = || {
        let boot = "scripts/boot --kernel debian --real-time --disk /cache/debian.disk \
                    --overlay tv-box-with-keys debian --color=never";
        // The guest compiles the kernel's Rust crates on emulated CPUs, which can take two hours.
        let output = sh_within(14400, &format!("{boot} install::; {boot} rebooted::"));
        Report::of_lines(output, judge)
    };
    vec![Job::new("debian: install, reboot and use", boots)]
}
