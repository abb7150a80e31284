// SPDX-License-Identifier: GPL-2.0

//! Getting the kernel's source when the first place to look no longer has it.

use crate::job::{expect, sh, Job, Verdict};

/// Makes a mirror of Debian whose backports have only Linux 7.30, and a site that has Linux 7.3.
const PLACES: &str = r#"
    work=$(mktemp -d) lists=debian/dists/trixie-backports/main/source
    mkdir -p $work/{$lists,site/v7.x,etc/apt/{apt.conf.d,preferences.d}}
    echo release >$work/site/v7.x/linux-7.3.tar.xz
    file=linux_7.30.1.orig.tar.xz; echo backport >$work/debian/$file
    printf '%s\n' 'Package: linux' 'Version: 7.30.1-1' 'Directory: .' 'Checksums-Sha256:' \
        " $(sha256sum <$work/debian/$file | cut -c -64) 9 $file" >$work/$lists/Sources
    echo "deb copy:$work/debian trixie main" >$work/etc/apt/sources.list
    echo "Dir \"$work\"; Acquire::AllowInsecureRepositories true;
          APT::Get::AllowUnauthenticated true;" >$work/apt.conf
    export APT_CONFIG=$work/apt.conf GN16XX_CACHE=$work GN16XX_KERNEL_MIRROR=copy:$work/site"#;

fn each_place_is_tried() -> Verdict {
    let output = sh(&format!(
        "{PLACES}
         cat $(scripts/fetch-linux 7.30) $(scripts/fetch-linux 7.3)
         ! scripts/fetch-linux 7.2
         echo mine >$work/sources/linux-7.2.tar.xz; cat $(scripts/fetch-linux 7.2)"
    ))?;
    let advice = ["Save its source as ", "/sources/linux-7.2.tar.xz", "mine\n"];
    expect(&output, &[&["backport\nrelease\n"], &advice[..]].concat())
}

fn the_package_leaves_out_a_series() -> Verdict {
    let output = sh(&format!(
        "newest=$(scripts/debian/kernel-files 7.3)
         {PLACES}
         ! GN16XX_KERNEL_MIRROR=copy:/none make -s deb DIST=$work
         cp $newest $work/sources/linux-7.3.tar.xz
         make -s deb DIST=$work; dpkg-deb -x $work/*.deb $work/deb
         echo packed: $(ls $work/deb/usr/src/*/linux)
         ! $work/deb/usr/src/*/scripts/debian/check 6.18.2 /tmp"
    ))?;
    expect(
        &output,
        &[
            "the package would build for none",
            "left out Linux 6.18",
            "packed: linux-7.3.tar.xz\n",
            "made without the source of Linux 6.18",
            "to build it: ",
        ],
    )
}

pub fn jobs() -> Vec<Job> {
    vec![
        Job::single("sources come from the next place", each_place_is_tried),
        Job::single(
            "make deb leaves out a series without sources",
            the_package_leaves_out_a_series,
        ),
    ]
}
