################################################################################
#
# gn16xx-emulator
#
################################################################################

GN16XX_EMULATOR_VERSION = $(GN16XX_PROJECT_VERSION)
GN16XX_EMULATOR_SITE = $(GN16XX_TOP)
GN16XX_EMULATOR_SITE_METHOD = local
GN16XX_EMULATOR_OVERRIDE_SRCDIR_RSYNC_EXCLUSIONS = $(GN16XX_NOT_SOURCE)
GN16XX_EMULATOR_LICENSE = $(GN16XXCTL_LICENSE)
GN16XX_EMULATOR_LICENSE_FILES = LICENSE
GN16XX_EMULATOR_DEPENDENCIES = gn16xx

define GN16XX_EMULATOR_LINUX_CONFIG_FIXUPS
	$(call KCONFIG_ENABLE_OPT,CONFIG_DEBUG_FS)
endef

# The module shares the crates that the driver's package has built.
define GN16XX_EMULATOR_BUILD_CMDS
	$(LINUX_MAKE_ENV) $(@D)/compat/build $(LINUX_DIR) $(GN16XX_PINNED_FILES) $(GN16XX_DIR)/build/shared \
		$(@D)/build $(@D)/tools/emulator/module/led_chip.rs $(GN16XX_KBUILD_OPTS)
	$(call gn16xx-cargo,demo,$(RUSTC_TARGET_NAME),$(TARGET_CC))
endef

define GN16XX_EMULATOR_INSTALL_TARGET_CMDS
	$(INSTALL) -D -m 0644 -t $(TARGET_DIR)/lib/modules/$(LINUX_VERSION_PROBED)/updates $(@D)/build/led_chip.ko
	$(INSTALL) -D -m 0755 -t $(TARGET_DIR)/usr/bin $(@D)/target/$(RUSTC_TARGET_NAME)/release/demo
endef

define GN16XX_EMULATOR_INSTALL_INIT_SYSV
	$(INSTALL) -D -m 0755 -t $(TARGET_DIR)/etc/init.d $(GN16XX_EMULATOR_PKGDIR)/S19gn16xx-emulator
endef

$(eval $(generic-package))

gn16xx-emulator-source: $(GN16XX_VENDOR)
$(GN16XX_EMULATOR_TARGET_RSYNC): | $(GN16XX_VENDOR)
$(GN16XX_EMULATOR_TARGET_BUILD): $(LINUX_TARGET_BUILD)
