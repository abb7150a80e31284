################################################################################
#
# gn16xx-overlay
#
################################################################################

GN16XX_OVERLAY_VERSION = $(GN16XX_PROJECT_VERSION)
GN16XX_OVERLAY_SITE = $(GN16XX_TOP)
GN16XX_OVERLAY_SITE_METHOD = local
GN16XX_OVERLAY_OVERRIDE_SRCDIR_RSYNC_EXCLUSIONS = $(GN16XX_NOT_SOURCE)
GN16XX_OVERLAY_LICENSE = GPL-2.0 or BSD-2-Clause
GN16XX_OVERLAY_LICENSE_FILES = LICENSE
GN16XX_OVERLAY_DEPENDENCIES = host-dtc linux
GN16XX_OVERLAY_INSTALL_TARGET = NO
GN16XX_OVERLAY_INSTALL_IMAGES = YES

ifneq ($(call qstrip,$(BR2_PACKAGE_GN16XX_OVERLAY_FILE)),)
define GN16XX_OVERLAY_PRINT
	$(HOSTCPP) -nostdinc -undef -D__DTS__ -x assembler-with-cpp -I $(@D) -I $(LINUX_DIR)/include \
		$(call gn16xx-quote,$(BR2_PACKAGE_GN16XX_OVERLAY_FILE))
endef
else
GN16XX_OVERLAY_DEPENDENCIES += host-gn16xxctl
define GN16XX_OVERLAY_PRINT
	$(HOST_DIR)/bin/gn16xxctl overlay $(call gn16xx-quote,$(BR2_PACKAGE_GN16XX_OVERLAY_READY)) \
		--clk $(call gn16xx-quote,$(BR2_PACKAGE_GN16XX_OVERLAY_CLK)) \
		--dio $(call gn16xx-quote,$(BR2_PACKAGE_GN16XX_OVERLAY_DIO)) \
		$(if $(call qstrip,$(BR2_PACKAGE_GN16XX_OVERLAY_STB)),--stb $(call gn16xx-quote,$(BR2_PACKAGE_GN16XX_OVERLAY_STB))) \
		--board $(LINUX_ARCH_PATH)/boot/dts/$(firstword $(GN16XX_OVERLAY_TREES))
endef
endif

GN16XX_OVERLAY_TREES = $(filter %.dtb,$(LINUX_DTBS))

define GN16XX_OVERLAY_BUILD_CMDS
	$(GN16XX_OVERLAY_PRINT) >$(@D)/panel.dts
	$(HOST_DIR)/bin/dtc -@ -q -I dts -O dtb -o $(@D)/panel.dtbo $(@D)/panel.dts
endef

define GN16XX_OVERLAY_INSTALL_IMAGES_CMDS
	$(INSTALL) -D -m 0644 $(@D)/panel.dtbo $(BINARIES_DIR)/gn16xx-panel.dtbo
endef

# This runs at the end of every build, because a kernel that is built again installs its own trees again.
ifeq ($(BR2_PACKAGE_GN16XX_OVERLAY_MERGE),y)
define GN16XX_OVERLAY_MERGE
	$(foreach directory,$(BINARIES_DIR) $(if $(BR2_LINUX_KERNEL_INSTALL_TARGET),$(TARGET_DIR)/boot), \
		$(foreach tree,$(GN16XX_OVERLAY_TREES), \
			$(HOST_DIR)/bin/fdtoverlay -i $(LINUX_ARCH_PATH)/boot/dts/$(tree) \
				-o $(directory)/$(if $(BR2_LINUX_KERNEL_DTB_KEEP_DIRNAME),$(tree),$(notdir $(tree))) \
				$(BINARIES_DIR)/gn16xx-panel.dtbo
		)
	)
endef
GN16XX_OVERLAY_TARGET_FINALIZE_HOOKS += GN16XX_OVERLAY_MERGE
endif

$(eval $(generic-package))
