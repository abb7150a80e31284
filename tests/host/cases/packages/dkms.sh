#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0
#
# Takes the place of DKMS, which the Debian guest has for real. It fails as DKMS does, with the output
# of the build in a log.
[[ $1 == install ]] || exit 0
# shellcheck disable=SC2034 # dkms.conf uses it.
build=$DPKG_ROOT/var/lib/dkms/$2/build kernel_source_dir=$DPKG_ROOT/lib/modules/$4/build
mkdir -p "$build" && cp -r "$DPKG_ROOT"/usr/src/gn16xx-*/* "$build" && cd "$build" || exit
# shellcheck source=packaging/debian/local/dkms.conf
. ./dkms.conf
${MAKE[0]} ARCH=arm64 CROSS_COMPILE=aarch64-linux-gnu- &>make.log && exit
echo "Error! Bad return status for module build"
exit 10
