# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Helpers that every script sources.

# shellcheck source=compat/kernel.sh
. "$(dirname "${BASH_SOURCE[0]}")/../compat/kernel.sh"

say() { printf '==> %s\n' "$*" >&2; }

die() {
	printf 'error: %s\n' "$*" >&2
	exit 1
}

cache_directory() { echo "${GN16XX_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/gn16xx}"; }

# Prints where the tarballs of the kernel's source are kept. All build roots share them.
sources_directory() { realpath -m "$(cache_directory)/sources"; }

# Prints where the build root has the unpacked source of a Linux series.
linux_source() { echo "$(cache_directory)/linux$([[ $1 == 7.3 ]] || echo "-$1")"; }

# Prints the address of this machine's Debian mirror. Raspberry Pi's archive only looks like one.
debian_mirror() {
	# shellcheck disable=SC2016 # This is apt's variable.
	apt-get indextargets --no-release-info --format '$(REPO_URI)' 'Component: main' |
		awk '/\/debian\/$/ && !/raspberrypi/ && !found++; END { exit !found }'
}

# Runs apt-get or apt-cache on lists in the current directory, so that the machine's stay as they are.
# Whatever the machine's settings allow, it takes only what has a good signature.
own_apt() {
	"apt-$1" -q -o Dir::Etc::SourceList="$PWD/sources.list" -o Dir::Etc::SourceParts=/dev/null \
		-o Dir::State::Lists="$PWD/lists" -o Dir::State::status=/dev/null -o Dir::Cache="$PWD" \
		-o APT::Sandbox::User="$(id -un)" -o Acquire::Retries=5 -o Acquire::Languages=none \
		-o Acquire::AllowInsecureRepositories=false -o APT::Get::AllowUnauthenticated=false "${@:2}"
}

# Makes those lists from one line of a sources.list.
use_debian() { echo "$1" >sources.list && mkdir -p lists/partial && own_apt get update --error-on=any; }

# Prints a path of the build root's cache as the host knows it.
host_path() {
	local path=${1/#\/cache\/sources/${GN16XX_HOST_SOURCES:-/cache/sources}}
	echo "${path/#\/cache/${GN16XX_HOST_CACHE:-/cache}}"
}

# Holds the lock file $1 until the calling (sub)shell exits.
lock() {
	exec 9>"$1"
	flock -n 9 && return
	say "waiting for another run to release $(host_path "$1")"
	flock 9
}

# step TITLE LOG COMMAND...
#
# Runs a long command with its output in LOG, and reports every 15 seconds that it is alive.
# Only a failure shows the end of the log.
#
# GN16XX_STEPS can list the steps to come, each as the name of its log, a colon, and the lines that the
# log has at the end. The report then says which step this is, and how far along.
step() {
	local title=$1 log=$2 ticker status=0 steps index lines=0 progress
	shift 2
	read -ra steps <<<"${GN16XX_STEPS:-}"
	for index in "${!steps[@]}"; do
		[[ ${steps[index]} == "${log##*/}":* ]] || continue
		title="Step $((index + 1)) of ${#steps[@]}: $title" lines=${steps[index]#*:}
	done
	say "$title"
	: >"$log"
	(
		start=$SECONDS
		while sleep 1 && kill -0 $$ 2>/dev/null; do
			(((SECONDS - start) % 15 == 0)) || continue
			progress=$(tail -n 1 "$log")
			if ((lines)); then
				progress=$(($(wc -l <"$log") * 100 / lines))
				progress="about $((progress < 99 ? progress : 99))% of this step"
			fi
			printf '    %4d s  %.68s\n' $((SECONDS - start)) "$progress" >&2
		done
	) >/dev/null 9>&- &
	ticker=$!
	"$@" >"$log" 2>&1 </dev/null || status=$?
	kill "$ticker" 2>/dev/null || true
	wait "$ticker" 2>/dev/null || true
	if ((status)); then
		tail -n 40 "$log" >&2
		die "$title: failed; the whole log is $(host_path "$log")"
	fi
}

# Prints the arguments of make for a test kernel that has the options in the file $1.
#
# GCC is the faster compiler, but Rust code can have KASAN, CFI or RISC-V only beside Clang.
toolchain() {
	case $(grep -E '^CONFIG_(ARM|CFI|KASAN|RISCV|X86_64)=y' "$1") in
	*ARM=*) echo ARCH=arm CROSS_COMPILE=arm-linux-gnueabihf- ;;
	*RISCV=*) echo ARCH=riscv LLVM=1 ;;
	*X86_64=*) echo ARCH=x86_64 ;;
	*CFI=* | *KASAN=*) echo ARCH=arm64 LLVM=1 ;;
	*) echo ARCH=arm64 CROSS_COMPILE=aarch64-linux-gnu- ;;
	esac
}

# Prints the ARCH among those.
kernel_architecture() { toolchain "$1" | sed 's/^ARCH=//; s/ .*//'; }

# Prints the arguments for a build from that kernel's headers. Debian's ask for a GCC of their own version.
headers_toolchain() { toolchain "$1" | sed -E 's/CROSS_COMPILE=(.*)/& CC=\1gcc/'; }

# kbuild KERNEL MAKE-ARGUMENTS...
#
# Runs Kbuild for one of the test kernels.
kbuild() {
	local arguments
	read -ra arguments < <(toolchain "$1/.config")
	make -C "$@" "${arguments[@]}"
}

# Each prints another name of an architecture that is given as the kernel's ARCH, or as armv6.
#
# Raspberry Pi OS calls ARMv6 armhf. Debian has no Rust library for it, but a static program for ARMv5
# runs on it.
debian_architecture() {
	case $1 in
	arm | armv6) echo armhf ;;
	x86_64) echo amd64 ;;
	host) dpkg --print-architecture ;;
	*) echo "$1" ;;
	esac
}
rust_target() {
	case $1 in
	arm) echo armv7-unknown-linux-gnueabihf ;;
	armv6) echo armv5te-unknown-linux-gnueabi ;;
	arm64) echo aarch64-unknown-linux-gnu ;;
	x86_64) echo x86_64-unknown-linux-gnu ;;
	host) rustc -vV | sed -n 's/^host: //p' ;;
	*) die "ARCH is arm64, arm, armv6, x86_64 or host; for $1, run cargo build -p gn16xxctl" ;;
	esac
}

# Packs the tree $1 as an initramfs, to standard output.
initramfs() { (cd "$1" && find . | cpio --quiet -o -H newc -R 0:0); }

# Runs the C preprocessor on a devicetree source.
preprocess() {
	cpp -nostdinc -undef -D__DTS__ -x assembler-with-cpp -I . -I /cache/linux/include \
		-I /cache/linux/scripts/dtc/include-prefixes "$1"
}

# Changes to the cache's copy of the checkout, and keeps other runs out of it.
#
# The copy is brought up to date by content, so make and cargo rebuild exactly what differs from the
# last run, whichever checkout that was in and whatever the files' dates are.
enter_build_copy() {
	lock /cache/src.lock
	rsync -rlpc --delete --exclude=.git --exclude-from=/src/.gitignore /src/ /cache/src/
	cd /cache/src || exit
	export CARGO_TARGET_DIR=/cache/target
}

# Builds a program for the build root itself, as /tmp/NAME.
build_host_program() (
	enter_build_copy
	cargo build --locked --profile testing --bin "$1" && cp "/cache/target/testing/$1" /tmp
)
