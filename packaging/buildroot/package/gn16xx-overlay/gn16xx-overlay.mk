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
	$(HOSTCPP) -nostdinc -undef -D__DTS__ -x assembler-with-cpp -I $(@D) -I $(@D)/dt-bindings/overlays \
		-I $(LINUX_DIR)/include $(call gn16xx-quote,$(BR2_PACKAGE_GN16XX_OVERLAY_FILE))
endef
else
GN16XX_OVERLAY_DEPENDENCIES += host-gn16xxctl
ifeq ($(BR2_PACKAGE_GN16XX_OVERLAY)$(BR_BUILDING),yy)
ifeq ($(and $(call qstrip,$(BR2_PACKAGE_GN16XX_OVERLAY_CLK)),$(call qstrip,$(BR2_PACKAGE_GN16XX_OVERLAY_DIO))),)
$(error The ready overlay needs its pins. Set BR2_PACKAGE_GN16XX_OVERLAY_CLK and BR2_PACKAGE_GN16XX_OVERLAY_DIO)
endif
endif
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

ifeq ($(BR2_PACKAGE_GN16XX_OVERLAY_MERGE),y)
define GN16XX_OVERLAY_MERGE
	$(foreach tree,$(GN16XX_OVERLAY_TREES), \
		$(HOST_DIR)/bin/fdtoverlay -i $(LINUX_ARCH_PATH)/boot/dts/$(tree) \
			-o $(1)/$(if $(BR2_LINUX_KERNEL_DTB_KEEP_DIRNAME),$(tree),$(notdir $(tree))) \
			$(BINARIES_DIR)/gn16xx-panel.dtbo
	)
endef
endif

# This runs at the end of every build. A kernel that is built again installs its own trees again, and an
# earlier build may have merged a panel that is no longer wanted.
define GN16XX_OVERLAY_INSTALL_TREES
	$(foreach directory,$(BINARIES_DIR) $(if $(BR2_LINUX_KERNEL_INSTALL_TARGET),$(TARGET_DIR)/boot), \
		$(call LINUX_INSTALL_DTB,$(directory))
		$(call GN16XX_OVERLAY_MERGE,$(directory))
	)
endef
GN16XX_OVERLAY_TARGET_FINALIZE_HOOKS += GN16XX_OVERLAY_INSTALL_TREES

$(eval $(generic-package))

# The pins of a ready overlay are looked up in the kernel's devicetree.
$(GN16XX_OVERLAY_TARGET_BUILD): $(LINUX_TARGET_BUILD)
