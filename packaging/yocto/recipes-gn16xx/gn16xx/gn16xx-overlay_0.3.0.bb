# SPDX-License-Identifier: GPL-2.0

SUMMARY = "Devicetree overlay for a GN16xx or TM16xx LED panel"
DESCRIPTION = "It compiles a ready overlay or your own as gn16xx-panel.dtbo, for the bootloader to apply."
SECTION = "bsp"

require gn16xx.inc

LICENSE = "GPL-2.0-only"

# The full path of your own overlay's source
GN16XX_OVERLAY_FILE ?= ""

# Or else the arguments of `gn16xxctl overlay`, such as "tm1637-clock --clk PH6 --dio PH7"
GN16XX_OVERLAY_READY ?= ""

DEPENDS += "dtc-native ${@'' if d.getVar('GN16XX_OVERLAY_FILE') else 'gn16xxctl-native'}"

SRC_URI += "file://dt-bindings"

# The class devicetree would provide virtual/dtb, which the board may have a recipe for already.
inherit deploy

PACKAGE_ARCH = "${MACHINE_ARCH}"
B = "${WORKDIR}/build"

export GN16XX_OVERLAY_FILE
export GN16XX_OVERLAY_READY

do_compile[depends] += "virtual/kernel:do_shared_workdir"
do_compile[file-checksums] += "${@'${GN16XX_OVERLAY_FILE}:True' if d.getVar('GN16XX_OVERLAY_FILE') else ''}"
do_compile[vardeps] += "GN16XX_OVERLAY_FILE GN16XX_OVERLAY_READY"
do_compile() {
    if [ -n "$GN16XX_OVERLAY_FILE" ]; then
        ${BUILD_CPP} -nostdinc -undef -D__DTS__ -x assembler-with-cpp -I ${S} -I ${S}/dt-bindings/overlays \
            -I ${STAGING_KERNEL_DIR}/include "$GN16XX_OVERLAY_FILE" >panel.dts
    elif [ -n "$GN16XX_OVERLAY_READY" ]; then
        gn16xxctl overlay $GN16XX_OVERLAY_READY >panel.dts
    else
        bbfatal "Set GN16XX_OVERLAY_READY or GN16XX_OVERLAY_FILE."
    fi
    dtc -@ -q -I dts -O dtb -o gn16xx-panel.dtbo panel.dts
}

do_install() {
    install -D -m 0644 -t ${D}/boot gn16xx-panel.dtbo
}

do_deploy() {
    install -m 0644 ${B}/gn16xx-panel.dtbo ${DEPLOYDIR}
}
addtask deploy before do_build after do_compile

FILES:${PN} += "/boot"
