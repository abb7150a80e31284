################################################################################
#
# gn16xx
#
################################################################################

GN16XX_VERSION = $(GN16XX_PROJECT_VERSION)
GN16XX_SITE = $(GN16XX_TOP)
GN16XX_SITE_METHOD = local
GN16XX_OVERRIDE_SRCDIR_RSYNC_EXCLUSIONS = $(GN16XX_NOT_SOURCE)
GN16XX_LICENSE = GPL-2.0, MIT or Apache-2.0 (the core library of Rust)
GN16XX_LICENSE_FILES = LICENSE
GN16XX_DEPENDENCIES = gn16xx-pinned linux

# The kernel-module infrastructure would call Kbuild, which needs a kernel with Rust.
GN16XX_KBUILD_OPTS = \
	$(LINUX_MAKE_FLAGS) \
	RUSTC=$(GN16XX_RUSTC) \
	BINDGEN=$(GN16XX_BINDGEN)

GN16XX_MAKE_OPTS = \
	$(GN16XX_KBUILD_OPTS) \
	KDIR=$(LINUX_DIR) \
	CRATE_SRC=$(GN16XX_PINNED_FILES)

define GN16XX_LINUX_CONFIG_FIXUPS
	$(call KCONFIG_ENABLE_OPT,CONFIG_OF)
	$(call KCONFIG_ENABLE_OPT,CONFIG_SYSFS)
	$(call KCONFIG_ENABLE_OPT,CONFIG_GPIOLIB)
	$(call KCONFIG_ENABLE_OPT,CONFIG_INPUT)
	$(call KCONFIG_ENABLE_OPT,CONFIG_INPUT_EVDEV)
	$(call KCONFIG_ENABLE_OPT,CONFIG_NEW_LEDS)
	$(call KCONFIG_ENABLE_OPT,CONFIG_LEDS_CLASS)
	$(call KCONFIG_DISABLE_OPT,CONFIG_TRIM_UNUSED_KSYMS)
endef

define GN16XX_BUILD_CMDS
	$(LINUX_MAKE_ENV) $(BR2_MAKE) -C $(@D) $(GN16XX_MAKE_OPTS) modules
endef

define GN16XX_INSTALL_TARGET_CMDS
	$(LINUX_MAKE_ENV) $(BR2_MAKE) -C $(@D) $(GN16XX_MAKE_OPTS) modules_install
endef

define GN16XX_INSTALL_INIT_SYSV
	$(INSTALL) -D -m 0755 $(GN16XX_PKGDIR)/S20gn16xx $(TARGET_DIR)/etc/init.d/S20gn16xx
endef

# With systemd, udev loads the module for the panel's node.

$(eval $(generic-package))

# Buildroot would keep the old module for a kernel that is built again, whose structures may have changed.
$(GN16XX_TARGET_BUILD): $(LINUX_TARGET_BUILD)
