################################################################################
#
# gn16xxctl
#
################################################################################

GN16XXCTL_VERSION = $(GN16XX_PROJECT_VERSION)
GN16XXCTL_SITE = $(GN16XX_TOP)
GN16XXCTL_SITE_METHOD = local
GN16XXCTL_OVERRIDE_SRCDIR_RSYNC_EXCLUSIONS = $(GN16XX_NOT_SOURCE)
GN16XXCTL_LICENSE = GPL-2.0, MIT or Apache-2.0 (the library of Rust and most crates), BSD-3-Clause (deunicode, encoding_rs), MIT (other crates)
GN16XXCTL_LICENSE_FILES = LICENSE crate-notices
HOST_GN16XXCTL_LICENSE_FILES = LICENSE
HOST_GN16XXCTL_OVERRIDE_SRCDIR_RSYNC_EXCLUSIONS = $(GN16XX_NOT_SOURCE)

define GN16XXCTL_USERS
	- - gn16xx -1 * - - - Users of the front panel
endef

define GN16XXCTL_LINUX_CONFIG_FIXUPS
	$(call KCONFIG_ENABLE_OPT,CONFIG_FILE_LOCKING)
	$(call KCONFIG_ENABLE_OPT,CONFIG_INOTIFY_USER)
	$(call KCONFIG_ENABLE_OPT,CONFIG_TIMERFD)
	$(call KCONFIG_ENABLE_OPT,CONFIG_LEDS_TRIGGERS)
	$(call KCONFIG_ENABLE_OPT,CONFIG_LEDS_TRIGGER_NETDEV)
	$(call KCONFIG_ENABLE_OPT,CONFIG_LEDS_TRIGGER_TIMER)
	$(if $(BR2_PACKAGE_HAS_UDEV),$(call KCONFIG_ENABLE_OPT,CONFIG_TMPFS))
	$(if $(BR2_PACKAGE_HAS_UDEV),$(call KCONFIG_ENABLE_OPT,CONFIG_TMPFS_POSIX_ACL))
endef

define GN16XXCTL_BUILD_CMDS
	$(call gn16xx-cargo,gn16xxctl,$(RUSTC_TARGET_NAME),$(TARGET_CC))
endef

define HOST_GN16XXCTL_BUILD_CMDS
	$(call gn16xx-cargo,gn16xxctl,$(RUSTC_HOST_NAME),$(HOSTCC_NOCCACHE))
endef

ifeq ($(BR2_PACKAGE_HAS_UDEV),y)
define GN16XXCTL_INSTALL_RULE
	$(INSTALL) -D -m 0644 -t $(TARGET_DIR)/usr/lib/udev/rules.d $(@D)/packaging/system/70-gn16xx.rules
endef
endif

define GN16XXCTL_INSTALL_TARGET_CMDS
	$(INSTALL) -D -m 0755 -t $(TARGET_DIR)/usr/bin $(@D)/target/$(RUSTC_TARGET_NAME)/release/gn16xxctl
	$(INSTALL) -D -m 0644 $(@D)/packaging/system/gn16xx.modules $(TARGET_DIR)/usr/lib/modules-load.d/gn16xx.conf
	$(GN16XXCTL_INSTALL_RULE)
endef

define HOST_GN16XXCTL_INSTALL_CMDS
	$(INSTALL) -D -m 0755 -t $(HOST_DIR)/bin $(@D)/target/$(RUSTC_HOST_NAME)/release/gn16xxctl
endef

ifeq ($(BR2_PACKAGE_GN16XXCTL_SERVICE),y)
define GN16XXCTL_INSTALL_INIT_SYSV
	$(INSTALL) -D -m 0755 -t $(TARGET_DIR)/etc/init.d $(@D)/packaging/system/S21gn16xxctl
endef

define GN16XXCTL_INSTALL_INIT_SYSTEMD
	$(INSTALL) -D -m 0644 -t $(TARGET_DIR)/usr/lib/systemd/system $(@D)/packaging/system/gn16xx.service
endef
endif

define GN16XXCTL_WRITE_NOTICES
	$(GN16XX_RUST) notices $(GN16XX_VENDOR) $(GN16XXCTL_DIR) $(RUSTC_TARGET_NAME) >$(GN16XXCTL_DIR)/crate-notices
endef
GN16XXCTL_PRE_LEGAL_INFO_HOOKS += GN16XXCTL_WRITE_NOTICES

define GN16XXCTL_SAVE_CRATES
	$(INSTALL) -D -m 0644 -t $(GN16XXCTL_REDIST_SOURCES_DIR) $(GN16XX_VENDOR)
endef
GN16XXCTL_POST_LEGAL_INFO_HOOKS += GN16XXCTL_SAVE_CRATES

$(eval $(generic-package))
$(eval $(host-generic-package))

gn16xxctl-source host-gn16xxctl-source: $(GN16XX_VENDOR)
$(GN16XXCTL_TARGET_RSYNC) $(HOST_GN16XXCTL_TARGET_RSYNC): | $(GN16XX_VENDOR)
