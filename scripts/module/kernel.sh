# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034 # The scripts that source this use its variables.
#
# What the scripts here know about the kernel in $kdir, and about the compiler.

ALL_SERIES=(6.18 6.19 7.0 7.1 7.2 7.3)
OLDEST=${ALL_SERIES[0]}
NEWEST=${ALL_SERIES[-1]}

# The versions of rustc that build those kernels' crates.
OLDEST_RUSTC=1.85
NEWEST_RUSTC=1.99

# The first bindgen that can write Rust 1.85.
OLDEST_BINDGEN=0.71

# The memory of the largest compiler run, and the size of the work directory, in MiB.
MEMORY_NEEDED=700
SPACE_NEEDED=250

refuse() {
	echo "gn16xx: $*" >&2
	exit 1
}

is_before() { [[ $1 != "$2" && $(printf '%s\n' "$1" "$2" | sort -V | head -n 1) == "$1" ]]; }

# Prints the value of one of the kernel's options, or nothing.
option() { sed -n "s/^CONFIG_$1=//p" "$kdir/include/config/auto.conf"; }

# Sets kdir, release, series and route.
#
# The route is "kbuild" if the driver compiles as it is against the kernel's own Rust crates, "adapted"
# if it needs sys/compat for that, and "private" if the module must bring its own crates.
read_kernel() {
	[[ -f $1/include/config/auto.conf ]] ||
		refuse "$1 is not a built kernel tree or a kernel's headers: build it, or name its O= directory"
	kdir=$(realpath "$1")
	release=$(cat "$kdir/include/config/kernel.release")
	series=$(grep -oE '^[0-9]+\.[0-9]+' <<<"$release")

	if [[ ! $(option RUST) || ! -f $kdir/rust/libkernel.rmeta || ! $(own_source) ]]; then
		route=private
	elif is_before "$series" "$NEWEST"; then
		route=adapted
	else
		route=kbuild
	fi
}

# Prints the directory of the kernel's source, if the tree has it or leads to it.
own_source() {
	local directory
	for directory in "$kdir" "$kdir/source"; do
		[[ ! -f $directory/drivers/auxdisplay/line-display.h ]] || { echo "$directory" && return; }
	done
}

# Whether scripts/module/build filled the directory $1 for this kernel.
is_for_this_kernel() { [[ -f $1/inputs && $(<"$1/inputs") == "$kdir $release "* ]]; }

# Whether a rustc of this version, such as 1.85.1, can build the crates.
is_usable_rustc() { ! is_before "${1%.*}" $OLDEST_RUSTC && ! is_before $NEWEST_RUSTC "${1%.*}"; }

# Prints the version of rustc as Kconfig writes it, such as 108501.
rustc_version() { ${RUSTC:-rustc} --version | awk -F '[ .-]' '{ print $2 * 100000 + $3 * 100 + $4 }'; }

# Prints how many MiB a new process can have, with swap.
free_memory() { LC_ALL=C free -m | awk '/^(Mem|Swap):/ { sum += $NF } END { print sum }'; }
