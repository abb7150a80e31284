# What the packages share. Their source is the project that this tree is part of.

GN16XX_TOP := $(abspath $(BR2_EXTERNAL_GN16XX_PATH)/../..)
GN16XX_PROJECT_VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' $(GN16XX_TOP)/Cargo.toml)
GN16XX_NOT_SOURCE = $(addprefix --exclude=/,build target gn16xxctl '*.deb' '*.tar.gz')

# No release of Buildroot has the source of Rust's library, which the module needs. So these are the
# build machine's own, by their full paths, since Buildroot's come first in a package's PATH.
gn16xx-program = $(or $(shell command -v $(1)),$(1))
GN16XX_RUSTC ?= $(call gn16xx-program,rustc)
GN16XX_CARGO ?= $(call gn16xx-program,cargo)
GN16XX_BINDGEN ?= $(call gn16xx-program,bindgen)
GN16XX_RUST = HOST_CC="$(HOSTCC_NOCCACHE)" CARGO=$(GN16XX_CARGO) RUSTC=$(GN16XX_RUSTC) BINDGEN=$(GN16XX_BINDGEN) \
	$(BR2_EXTERNAL_GN16XX_PATH)/rust

# Buildroot downloads nothing for a local package, so `make source` needs a rule of ours for the crates.
GN16XX_VENDOR = $(DL_DIR)/gn16xxctl/crates-$(shell sha256sum <$(GN16XX_TOP)/Cargo.lock | cut -c-12).tar.gz
$(GN16XX_VENDOR):
	$(GN16XX_RUST) vendor $@

# $(call gn16xx-cargo,PROGRAM,TARGET,LINKER)
gn16xx-cargo = $(GN16XX_RUST) build $(GN16XX_VENDOR) $(@D) $(1) $(2) $(3) -j$(PARALLEL_JOBS)

# Quotes the value of a string option for the shell.
gn16xx-quote = '$(subst ','\'',$(call qstrip,$(1)))'

include $(sort $(wildcard $(BR2_EXTERNAL_GN16XX_PATH)/package/*/*.mk))

# A missing tool stops the build at its start, and not after the kernel.
.PHONY: gn16xx-check-tools
dependencies: gn16xx-check-tools
gn16xx-check-tools:
	$(if $(BR2_PACKAGE_GN16XX),@$(GN16XX_RUST) check-module)
	$(if $(BR2_PACKAGE_GN16XXCTL),@$(GN16XX_RUST) check-program $(RUSTC_TARGET_NAME))
	$(if $(filter host-gn16xxctl,$(if $(BR2_PACKAGE_GN16XX_OVERLAY),$(GN16XX_OVERLAY_DEPENDENCIES))), \
		@$(GN16XX_RUST) check-program $(RUSTC_HOST_NAME))
