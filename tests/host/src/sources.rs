// SPDX-License-Identifier: GPL-2.0

//! Getting the pinned files, and only from a source that can be verified.

use crate::job::{expect, sh, Job, Verdict};

/// Makes a mirror of Debian that has no signature, and a site whose release has the pinned files.
const PLACES: &str = r#"
    pinned=$(scripts/fetch-pinned) work=$(mktemp -d) lists=debian/dists/trixie-backports/main/source
    read -r release checksum < <(grep -v '^#' compat/pinned/release)
    mkdir -p $work/{$lists,site/v7.x,etc/apt/{apt.conf.d,preferences.d}}
    cp -r $pinned $work/linux
    publish() { tar -cf $work/site/v7.x/linux-$release.tar.xz -C $work linux; }

    file=linux_$release.orig.tar.xz; echo unsigned >$work/debian/$file
    printf '%s\n' 'Package: linux' "Version: $release-1" 'Directory: .' 'Checksums-Sha256:' \
        " $(sha256sum <$work/debian/$file | cut -c -64) 9 $file" >$work/$lists/Sources
    echo "deb copy:$work/debian trixie main" >$work/etc/apt/sources.list
    echo "Dir \"$work\"; Acquire::AllowInsecureRepositories true;
          APT::Get::AllowUnauthenticated true;" >$work/apt.conf
    export APT_CONFIG=$work/apt.conf GN16XX_CACHE=$work GN16XX_KERNEL_MIRROR=copy:$work/site"#;

/// The cache may have a later release than the pinned one, so the test pins that.
fn a_download_is_verified() -> Verdict {
    let output = sh(&format!(
        r#"{PLACES}
           . compat/kernel.sh
           [[ $(source_version $pinned) != "$release" || $(checksum $pinned) == "$checksum" ]]
           mkdir $work/clone; cp -r compat scripts $work/clone; cd $work/clone
           echo $release $(checksum $pinned) >compat/pinned/release

           echo '// changed' >>$work/linux/rust/ffi.rs; publish
           install -D $work/site/v7.x/* $work/sources/linux-7.3.tar.xz
           scripts/fetch-pinned && exit 1
           [[ ! -e $work/sources/linux-$release.tar.xz ]]
           cp $pinned/rust/ffi.rs $work/linux/rust; publish
           diff -r $(scripts/fetch-pinned) $pinned
           rm -r $work/site; scripts/fetch-pinned"#
    ))?;
    expect(
        &output,
        &[
            "does not have the checksum",
            "Name its source with CRATE_SRC=",
        ],
    )
}

fn the_package_is_whole_or_not_made() -> Verdict {
    let output = sh(&format!(
        r#"{PLACES}
           make -s deb DIST=$work/out && exit 1
           mkdir $work/bin; ln -s /usr/bin/* $work/bin; rm $work/bin/dtc
           PATH=$work/bin make -s deb DIST=$work/out CRATE_SRC=$work/linux && exit 1
           [[ ! -e $work/out ]]
           tar -cf $work/linux.tar -C $work linux; make -s deb DIST=$work/out CRATE_SRC=$work/linux.tar
           dpkg-deb -x $work/out/*.deb $work/deb; diff -r $pinned $work/deb/usr/src/*/compat/pinned/linux"#
    ))?;
    expect(&output, &["could not be downloaded", "there is no dtc"])
}

pub fn jobs() -> Vec<Job> {
    vec![
        Job::single(
            "a download of the source is verified",
            a_download_is_verified,
        ),
        Job::single(
            "make deb packs everything or fails",
            the_package_is_whole_or_not_made,
        ),
    ]
}
