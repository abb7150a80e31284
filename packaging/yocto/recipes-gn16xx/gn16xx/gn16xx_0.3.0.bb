# SPDX-License-Identifier: GPL-2.0

SUMMARY = "Driver for LED displays and keys on GN16xx and TM16xx chips"
DESCRIPTION = "A kernel module for any Linux from 5.10 on, with or without Rust."
SECTION = "kernel/modules"

require gn16xx.inc

# The module has Rust's core library in it.
LICENSE = "GPL-2.0-only & (Apache-2.0 | MIT)"

DEPENDS += "bindgen-cli-native clang-native rust-native"

SRC_URI += "\
    file://Cargo.toml \
    file://Kbuild \
    file://Makefile \
    file://compat \
    file://drivers \
"

# module-rust would skip this recipe for a kernel that has no Rust.
inherit module

EXTRA_OEMAKE += "KDIR=${STAGING_KERNEL_BUILDDIR} CRATE_SRC=${S}/compat/pinned/linux"
MAKE_TARGETS = "modules"
MODULES_MODULE_SYMVERS_LOCATION = "build"
KERNEL_MODULE_AUTOLOAD += "gn16xx"

do_configure() {
    if [ ! -d ${S}/compat/pinned/linux ]; then
        bbfatal "A clone lacks the files of Linux 7.3. Use the layer in the tarball of 'make dist'."
    fi
}

RRECOMMENDS:${PN} += "kernel-module-evdev"
