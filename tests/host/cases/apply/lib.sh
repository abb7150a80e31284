# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034 # The cases use the variables.
#
# Boot partitions as the systems lay them out, with the devicetrees of the kernel's source.
. tests/host/cases/lib.sh

PATH=$PATH:/tmp
card=$work/card

# compile BOARD FILE [OPTION]
compile() {
	env -C /src scripts/compile-devicetree "/cache/linux/arch/arm64/boot/dts/$1.dts" -q -O dtb "${@:3}" >"$2"
}

# put FILE FORMAT...
put() {
	mkdir -p "$(dirname "$1")"
	printf '%b' "${@:2}" >"$1"
}

# Starts an empty card, and changes to it.
new_card() { cd "$work" && rm -rf "$card" && mkdir "$card" && cd "$card" || exit; }

remember() { rm -rf "$work/before" && cp -a "$card" "$work/before"; }
is_unchanged() { succeeds diff -r --no-dereference "$work/before" "$card"; }

# panel NAME BOARD CLK DIO [OPTION...]
#
# Writes an overlay as $work/NAME.dts.
panel() { gn16xxctl overlay tm1637-clock --board "$2" --clk "$3" --dio "$4" "${@:5}" >"$work/$1.dts" 2>/dev/null; }

applies() { succeeds gn16xxctl apply --boot "$card" "$@"; }

# is_refused REASON ARGUMENT...
is_refused() {
	remember
	fails gn16xxctl apply --boot "$card" "${@:2}"
	says "$1"
	is_unchanged
}

# has FILE FORMAT...
#
# Insists on the exact contents of a file.
has() { succeeds diff "$1" <(printf '%b' "${@:2}"); }

# Insists that the devicetree $1 has exactly the panels that follow.
has_panels() { succeeds diff <(fdtget -l "$1" / | sed -n 's/^gn16xx-//p' | sort | xargs) <(echo "${*:2}"); }

ADDED='# Added by gn16xxctl apply'
x96=$work/x96.dtb pi=$work/pi.dtb
compile amlogic/meson-g12a-x96-max "$x96" -@
compile broadcom/bcm2711-rpi-4-b "$pi" -@
panel box "$x96" GPIOA_14 GPIOA_15
panel clock "$pi" 17 27

tv_box() {
	new_card
	install -D "$x96" dtb/amlogic/box.dtb
	put uEnv.txt 'LINUX=/zImage\nFDT=/dtb/amlogic/box.dtb\nAPPEND=root=LABEL=ROOTFS\n'
	put extlinux/extlinux.conf.bak 'LABEL a\n  FDT /dtb/amlogic/box.dtb\n'
}
