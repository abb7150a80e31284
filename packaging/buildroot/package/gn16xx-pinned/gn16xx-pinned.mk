################################################################################
#
# gn16xx-pinned
#
################################################################################

# The few files of Linux 7.3 that the module is built with, whatever the image's kernel is.
GN16XX_PINNED_VERSION = $(shell sed -n 's/^\([0-9.]*\) .*/\1/p' $(GN16XX_TOP)/compat/pinned/release)
GN16XX_PINNED_LICENSE = GPL-2.0, MIT or Apache-2.0 (pin-init)
GN16XX_PINNED_INSTALL_TARGET = NO

# The tarball of `make dist` has them already.
ifneq ($(wildcard $(GN16XX_TOP)/compat/pinned/linux),)
GN16XX_PINNED_SOURCE =
GN16XX_PINNED_FILES = $(GN16XX_TOP)/compat/pinned/linux
else
GN16XX_PINNED_SOURCE = linux-$(GN16XX_PINNED_VERSION).tar.xz
GN16XX_PINNED_SITE = $(BR2_KERNEL_MIRROR)/linux/kernel/v7.x
GN16XX_PINNED_DL_SUBDIR = linux
GN16XX_PINNED_FILES = $(GN16XX_PINNED_DIR)/files
GN16XX_PINNED_LICENSE_FILES = LICENSE

# The project's checksum is of these files, and not of the tarball, so there is no .hash file.
define GN16XX_PINNED_EXTRACT_CMDS
	rm -rf $(@D)/files
	$(GN16XX_TOP)/compat/pinned/take $(GN16XX_PINNED_DL_DIR)/$(GN16XX_PINNED_SOURCE) $(@D)/files
	$(GN16XX_RUST) check-pinned $(@D)/files
	cp $(GN16XX_TOP)/LICENSE $(@D)
endef
endif

$(eval $(generic-package))
