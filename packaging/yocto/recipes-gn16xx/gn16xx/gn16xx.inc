# SPDX-License-Identifier: GPL-2.0

LIC_FILES_CHKSUM = "file://LICENSE;md5=b234ee4d69f5fce4486a80fdaf4a4263"

# The recipes build the project that this layer is part of.
FILESEXTRAPATHS:prepend := "${THISDIR}/../../../..:"

SRC_URI = "file://LICENSE"
S = "${UNPACKDIR}"
