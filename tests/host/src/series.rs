// SPDX-License-Identifier: GPL-2.0

//! `make patches`, and the kernel that has them applied.

use crate::{
    job::{boot, expect, is_refused, sh, Job, Verdict},
    suites::{kunit, suite, SKIP_SPECIAL},
};

const BINDINGS: &str = "Documentation/devicetree/bindings";

fn applies_and_passes_checkpatch() -> Verdict {
    let output = sh(". scripts/lib.sh; lock /cache/applied.lock
         scripts/series/apply /cache/applied; cd /cache/applied
         scripts/checkpatch.pl --show-types .series/000[1-9]-*.patch
         scripts/get_maintainer.pl --no-git-fallback -f drivers/auxdisplay/gn16xx/gn16xx.rs
         grep -A1 ^maintainers: Documentation/devicetree/bindings/auxdisplay/gn,gn1628.yaml
         git log -1 --format='by %an <%ae>'
         diff -r -x '.*.cmd' -x '*.o' -x '*.ko' -x '*.mod*' -x '*.rmeta' -x '*_generated.rs' \
             -x modules.order drivers/auxdisplay/gn16xx /src/drivers/auxdisplay/gn16xx")?;
    // checkpatch.pl passes a licence that its helper has failed to check.
    if output.contains("Traceback") {
        return Err(output);
    }
    let identity = "Test Identity <test@example.com>";
    expect(&output, &["total: 0 errors, 0 warnings"; 3])?;
    expect(
        &output,
        &[identity, "(maintainer:GN16XX", identity, "by ", identity],
    )
}

/// Nothing of the caller's settings but the identity may shape the patches.
fn ignores_other_settings() -> Verdict {
    let output = sh(r#"export GIT_CONFIG_GLOBAL=/tmp/gitconfig
         git config --global user.name "Zoë #1: O'Test"; git config --global user.email z@example.com
         git config --global commit.gpgSign true; git config --global diff.noPrefix true
         make -s patches KDIR=/tmp/image/plain/kernel DIST=/tmp/settings
         cat /tmp/settings/series/0002-*"#)?;
    expect(
        &output,
        &[
            "Signed-off-by: Zoë #1: O'Test <z@example.com>",
            "+  - 'Zoë #1: O''Test <z@example.com>'",
            "+++ b/MAINTAINERS",
        ],
    )
}

fn refusals() -> Verdict {
    sh("mkdir /tmp/old /tmp/has; cd /cache/linux
        for tree in /tmp/old /tmp/has; do
            cp --parents Makefile MAINTAINERS drivers/auxdisplay/{Kconfig,Makefile} \
                Documentation/devicetree/bindings/vendor-prefixes.yaml $tree
        done
        sed -i 's/^PATCHLEVEL = 3/PATCHLEVEL = 2/' /tmp/old/Makefile
        echo '# GN16XX' >>/tmp/has/drivers/auxdisplay/Makefile")?;
    let someone = "GIT_AUTHOR_NAME=Test GIT_AUTHOR_EMAIL=test@example.com";
    for (identity, kdir, reason) in [
        ("", "/cache/linux", "git does not know who you are"),
        (someone, "/tmp", "/tmp is not a kernel's source tree"),
        (someone, "/tmp/old", "is not Linux 7.3"),
        (someone, "/tmp/has", "has the driver already"),
    ] {
        is_refused(
            &format!("{identity} make -s patches KDIR={kdir} DIST=/tmp/refused"),
            reason,
        )?;
    }
    sh("[ ! -e /tmp/refused ]").map(drop)
}

/// Debian's dt-schema, 2025.8, crashes on one of Linux 7.3's own bindings.
const DTSCHEMA: &str = "2026.9";

/// Kbuild prints what the schema tools find, but succeeds all the same.
fn passes_dt_binding_check() -> Verdict {
    let tools = format!("/cache/dtschema-{DTSCHEMA}");
    sh(&format!(
        "[ -d {tools} ] || pip install --no-deps --target {tools} dtschema=={DTSCHEMA}"
    ))?;
    let output = sh(&format!(
        "export PYTHONPATH={tools} PATH={tools}/bin:$PATH
         make -s -C /cache/in-tree O=/tmp/bindings dt_binding_check \
             DT_SCHEMA_FILES=gn,gn1628.yaml:gn,led-bus.yaml:vendor-prefixes.yaml
         ls /tmp/bindings/{BINDINGS}/auxdisplay/*.dtb"
    ))?;
    match output.lines().count() {
        2 => expect(
            &output,
            &["gn,gn1628.example.dtb", "gn,led-bus.example.dtb"],
        ),
        _ => Err(output),
    }
}

pub fn jobs() -> Vec<Job> {
    vec![
        Job::single(
            "make patches applies, and passes checkpatch",
            applies_and_passes_checkpatch,
        ),
        Job::single(
            "make patches takes only the identity",
            ignores_other_settings,
        ),
        Job::single("make patches says why it cannot", refusals),
    ]
}

pub fn in_tree() -> Vec<Job> {
    let parts = &format!("field:: icons:: keys:: text:: {SKIP_SPECIAL}");
    // Only a module has an `initstate`.
    let is_there = |kernel: &'static str, test: &'static str| {
        let files =
            format!("-d /sys/bus/platform/drivers/gn16xx -a {test} /sys/module/gn16xx/initstate");
        move || boot(&format!("--kernel {kernel} test {files}")).map(drop)
    };
    vec![
        Job::single("in-tree: dt_binding_check", passes_dt_binding_check),
        Job::single("in-tree: =y is built in", is_there("in-tree-y", "! -e")),
        Job::single("in-tree: =m is a module", is_there("in-tree-m", "-e")),
        suite("in-tree: =y works", "--kernel in-tree-y", parts),
        suite("in-tree: =m works", "--kernel in-tree-m", parts),
        kunit("in-tree: kunit", "--kernel in-tree-y"),
    ]
}
