# SPDX-License-Identifier: GPL-2.0

SUMMARY = "Tool and service for GN16xx and TM16xx LED panels"
DESCRIPTION = "It shows texts and the time, reads the keys, and says why a panel is dark."
SECTION = "console/utils"

require gn16xx.inc

# The rest are those of the crates.
LICENSE = "Apache-2.0 & BSD-3-Clause & GPL-2.0-only & MIT"

# Cargo reads every member of the workspace, and the tests are among them.
SRC_URI += "\
    file://Cargo.lock \
    file://Cargo.toml \
    file://dt-bindings \
    file://packaging/system \
    file://tests \
    file://tools \
"

require gn16xxctl-crates.inc

inherit cargo systemd update-rc.d useradd

CARGO_BUILD_FLAGS += "-p gn16xxctl"

# BitBake strips the program itself, and keeps the symbols.
export CARGO_PROFILE_RELEASE_STRIP = "false"

USERADD_PACKAGES = "${PN}"
GROUPADD_PARAM:${PN} = "--system gn16xx"
SYSTEMD_SERVICE:${PN} = "gn16xx.service"
INITSCRIPT_NAME = "gn16xxctl"

do_install:append:class-target() {
    cd ${S}/packaging/system
    install -D -m 0644 -t ${D}${nonarch_base_libdir}/udev/rules.d 70-gn16xx.rules
    install -D -m 0644 -t ${D}${systemd_system_unitdir} gn16xx.service
    install -D -m 0644 gn16xx.modules ${D}${nonarch_libdir}/modules-load.d/gn16xx.conf
    install -D -m 0755 S21gn16xxctl ${D}${sysconfdir}/init.d/gn16xxctl
}

FILES:${PN} += "${nonarch_libdir}/modules-load.d ${systemd_system_unitdir}"
RDEPENDS:${PN}:append:class-target = " acl"

BBCLASSEXTEND = "native"
