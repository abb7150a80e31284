# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # lib.sh sets the variables.

# compiles FLAVOUR MACHINE MAKE-ARGUMENT...
#
# Builds and installs as a user would, and then builds from the headers, which lend their flags for
# rustc. Any warning fails, and so does a symbol that the kernel lacks.
compiles() {
	local kernel arguments=("${@:3}" INSTALL_MOD_PATH="$work/root")
	kernel=$(scripts/build-kernel "$1")
	unpack "$work"

	quietly make -C "$kernel" "${arguments[@]}" modules_install
	quietly make -C "$work" KDIR="$kernel" "${arguments[@]}" KRUSTFLAGS=-Dwarnings
	quietly make -C "$work" KDIR="$kernel" "${arguments[@]}" modules_install
	quietly llvm-readelf -h "$work"/root/lib/modules/*/updates/"$module"
	says Machine: "$2"

	quietly make -C "$work" KDIR="$kernel/headers" "${arguments[@]}" KRUSTFLAGS=-Dwarnings
	quietly llvm-readelf -h "$work/build/gn16xx.ko"
	says Machine: "$2"
}

quietly() {
	succeeds "$@"
	[[ ${said,,} != *warning:* ]] || die "$said"
}
