# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034 # The cases use the variables.
#
# What every case sources. A case runs in the build root, from the top of the checkout, and stops at
# the first command that fails. `! command` never stops it, so use `fails`.
set -Eeuo pipefail
shopt -s inherit_errexit
trap 'echo "${BASH_SOURCE[0]:-}:$LINENO: this failed: $BASH_COMMAND" >&2' ERR
. scripts/lib.sh

work=$(mktemp -d)
cross=(ARCH=arm64 CROSS_COMPILE=aarch64-linux-gnu-)
module=drivers/auxdisplay/gn16xx/gn16xx.ko

# Each runs one program, insists on how it ends, and leaves all that it printed in $said.
succeeds() { said=$("$@" 2>&1) || die "$said"$'\n'"this failed: $*"; }
fails() { if said=$("$@" 2>&1); then die "$said"$'\n'"this should have failed: $*"; fi; }

# Insists that $said has each argument, in this order.
says() {
	local rest=$said$'\n' text
	for text; do
		[[ $rest == *"$text"* ]] || die "$said"$'\n'"expected: $text"
		rest=${rest#*"$text"}
	done
}

# Insists that so many lines of $said have a text.
says_times() { [[ $(grep -cF -- "$2" <<<"$said" || true) == "$1" ]] || die "$said"$'\n'"expected $1 of: $2"; }

# make_refuses REASON ARGUMENT...
#
# Insists that make fails with one line of ours, which has REASON, and one of its own.
make_refuses() {
	fails make -s "${@:2}"
	says "$1"
	says_times 2 ''
}

# Prints the manual's blocks of commands that have a mark, such as test=install.
manual() {
	awk -v start='```sh '"$1" '/^```/ { inside = $0 == start; next } inside { print; found = 1 }
		END { exit !found }' /src/*.md /src/Documentation/*.md || die "no block is marked $1"
}

# follow MARK [PLACEHOLDER VALUE]...
#
# Runs those blocks, with each VALUE in the place of a path that only a reader's machine has.
follow() {
	local commands argument
	commands=$(manual "$1")
	for ((argument = 2; argument < $#; argument += 2)); do
		commands=${commands//"${*:argument:1}"/"${*:argument+1:1}"}
	done
	succeeds bash -euo pipefail -c "$commands"
}

# Unpacks the tarball of `make dist` in the directory $1.
unpack() {
	make -s dist DIST="$1" >/dev/null
	tar -xf "$1"/gn16xx-*.tar.gz -C "$1" --strip-components=1
	cp tests/host/cases/in-root "$1/scripts"
}

# The same, with the shared crates that the test images are built with.
unpack_with_shared_crates() {
	unpack "$1"
	mkdir -p "$1/build" /cache/shared
	ln -s /cache/shared "$1/build"
}

# Prints the directory of Debian's headers. This needs `unpack-debian-kernel debian`.
debian_headers() { echo "$(scripts/unpack-debian-kernel debian)/headers"; }

# Makes $1 look like those headers, with the sed script $2 applied to what describes the kernel.
headers_like() {
	local real
	real=$(realpath "$(debian_headers)")
	cp -a "$real" "$1"
	ln -sfT "$(realpath "$real/scripts")" "$1/scripts"
	ln -sfT "$(realpath "$real/tools")" "$1/tools"
	sed -i "$2" "$1"/{Module.symvers,include/config/auto.conf,include/generated/utsrelease.h}
}

# The same for the whole tree of the plain kernel. This needs `build-kernel plain`.
kernel_like() {
	local real
	real=$(scripts/build-kernel plain)
	cp -rs "$real/." "$1"
	sed -i "s|$real|$1|" "$1/Makefile"
	sed -i "$2" "$1"/{Module.symvers,include/config/auto.conf}
}

# Gives git somebody to commit as.
be_somebody() { export GIT_{AUTHOR,COMMITTER}_NAME=Test GIT_{AUTHOR,COMMITTER}_EMAIL=test@example.com; }
