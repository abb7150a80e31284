# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Where a system gets the headers of a kernel.

installed_version() { dpkg-query -Wf '${Version}' "$1" 2>/dev/null; }

# Prints what to ask apt for, to get the headers of the release $1.
#
# Debian and Ubuntu name the package after the release. Armbian names it after the kernel's own package, and
# apt would take the headers of the newest kernel unless it is given the version.
headers_package() {
	local image
	image=$(dpkg-query -S "/boot/vmlinuz-$1" 2>/dev/null | grep -om1 '^linux-image-[^:, ]*') || image=$1
	if [[ $image == *"$1"* ]]; then
		echo "linux-headers-$1"
	else
		echo "${image/image/headers}=$(installed_version "$image")"
	fi
}

# Whether the release $1 is a 64-bit kernel on a 32-bit system, as 32-bit Raspberry Pi OS has on a Pi 4 or 5.
is_wider_than_the_system() {
	[[ $(dpkg --print-architecture) == armhf ]] || return
	[[ $1 =~ -(v8|v8\+|2712|arm64)$ || $1 == "$(uname -r)" && $(uname -m) == aarch64 ]]
}

# shellcheck disable=SC2034 # The scripts that source this use them.
WIDER_REASON='the kernel is a 64-bit one, and this 32-bit system has neither its headers nor a compiler for it.'
# shellcheck disable=SC2034
WIDER_ADVICE="install the 64-bit system, or run 'make deb KDIR=' on a PC."
