# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034,SC2154 # The cases use the variables, and set $work.
#
# Gives a case an empty cache, a mirror of Debian that has no signature, and a site in place of
# kernel.org. The site is empty until `publish` puts $work/linux there.

pinned=$(scripts/fetch-pinned) lists=$work/debian/dists/trixie-backports/main/source
read -r release checksum < <(grep -v '^#' compat/pinned/release)
mkdir -p "$lists" "$work"/{site/v7.x,etc/apt/{apt.conf.d,preferences.d}}
cp -r "$pinned" "$work/linux"
publish() { tar -cf "$work/site/v7.x/linux-$release.tar.xz" -C "$work" linux; }

file=linux_$release.orig.tar.xz
echo unsigned >"$work/debian/$file"
printf '%s\n' 'Package: linux' "Version: $release-1" 'Directory: .' 'Checksums-Sha256:' \
	" $(sha256sum <"$work/debian/$file" | cut -c -64) 9 $file" >"$lists/Sources"
echo "deb copy:$work/debian trixie main" >"$work/etc/apt/sources.list"
echo "Dir \"$work\"; Acquire::AllowInsecureRepositories true; APT::Get::AllowUnauthenticated true;" >"$work/apt.conf"
export APT_CONFIG=$work/apt.conf GN16XX_CACHE=$work GN16XX_KERNEL_MIRROR=copy:$work/site
