#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0
#
# Takes the place of each program that tells install-debs about the board, and of apt-get. The file $APT
# has a line with the name and the version of each package that apt knows.
case ${0##*/}:$1 in
id:*) echo "${USER_ID:-0}" ;;
uname:-r) echo "$RELEASE" ;;
uname:-m) echo aarch64 ;;
dpkg:--print-architecture) echo "${ARCHITECTURE:-arm64}" ;;
dpkg:*) exec /usr/bin/dpkg "$@" ;;
apt-cache:policy) sed -n "s/^$2 /  Candidate: /p" "$APT" ;;
apt-cache:show)
	for package in "${@:2}"; do
		! grep -qF "${package/=/ }" "$APT" ||
			printf 'Size: %s\nInstalled-Size: %s\n' 31457280 "${SIZE:-102400}"
	done
	;;
apt-get:*)
	[[ $2 != --simulate ]] || exec echo 'Inst rustc (1.85.0 Debian:13 [arm64])'
	echo "apt-get $*"
	[[ $1 == update ]]
	;;
esac
