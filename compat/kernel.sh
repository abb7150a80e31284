# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034 # The scripts that source this use its variables.
#
# What the scripts here know about the kernel that they build for.

compat=$(realpath "$(dirname "${BASH_SOURCE[0]}")")

# The series that the driver is written for, and that the pinned files come from.
PINNED_SERIES=7.3

OLDEST_LINUX=5.10
OLDEST_RUSTC=1.85
OLDEST_BINDGEN=0.71

# The exit statuses of two refusals, for which a package manager has its own advice.
TOOL_IS_TOO_OLD=3 NO_LIBRARY_SOURCE=4

refuse() { refuse_with 1 "$@"; }
refuse_with() {
	echo "gn16xx: ${*:2}" >&2
	exit "$1"
}

is_before() { [[ $1 != "$2" && $(printf '%s\n' "$1" "$2" | sort -V | head -n 1) == "$1" ]]; }

# Prints a short key for whatever arrives on standard input.
key() { sha256sum | cut -c1-12; }

# Prints one checksum of the names and contents of all files below a directory.
checksum() { (cd "$1" && find . ! -type d -print0 | LC_ALL=C sort -z | xargs -0 sha256sum | sha256sum | cut -c-64); }

# Prints the value of one of the kernel's options, or nothing.
option() { sed -n "s/^CONFIG_$1=//p" "$kdir/include/config/auto.conf"; }

# Prints the version in the Makefile of a kernel's source, such as 7.3.8.
source_version() { sed -nE 's/^(VERSION|PATCHLEVEL|SUBLEVEL) = //p' "$1/Makefile" | xargs | tr ' ' .; }

# Sets kdir and release. Some of Debian's headers have the true release only in utsrelease.h.
read_kernel() {
	[[ -f $1/include/config/auto.conf && -f $1/include/generated/utsrelease.h ]] ||
		refuse "$1 is not a built kernel tree or a kernel's headers: build it, or name its O= directory"
	kdir=$(realpath "$1")
	release=$(sed -n 's/^#define UTS_RELEASE "\(.*\)"/\1/p' "$kdir/include/generated/utsrelease.h")
}

# Whether the kernel is a whole tree of the driver's own series, with Rust. Plain Kbuild builds for that.
has_own_crates() {
	local header=drivers/auxdisplay/line-display.h
	[[ $release == "$PINNED_SERIES".* && $(option RUST) && -f $kdir/rust/libkernel.rmeta ]] &&
		[[ -f $kdir/$header || -f $kdir/source/$header ]]
}

# Prints how many MiB a new process can have, with swap. Swap on zram is in the same memory, so it does
# not count. The argument is the directory of procfs.
free_memory() {
	grep -hs '' "$1"/{meminfo,swaps} | awk '$1 == "MemAvailable:" { room += $2 }
		$1 ~ /^\// && $1 !~ /^\/dev\/zram/ { room += $3 - $4 }
		END { print int(room / 1024) }' || true
}

# check_room PROC DIRECTORY MEMORY DISK
#
# Refuses a build that needs more MiB of memory, or of disk in that directory, than there are.
check_room() {
	local memory disk
	memory=$(free_memory "$1")
	((memory >= $3)) || refuse "the build needs $3 MiB of memory, and $memory are free, not counting zram:" \
		"add a swap file, or run 'make deb KDIR=' on a PC"
	disk=$(($(stat -fc '%a * %S' "$2") >> 20))
	((disk >= $4)) || refuse "the build needs $4 MiB in $2, and $disk are free: make room"
}
