# SPDX-License-Identifier: GPL-2.0
#
# The Rust declarations of the kernel's C, and the check that both compilers lay it out alike.

# libclang gets only the flags that change what a header declares, so a new flag of GCC needs no care.
clang_flags = --target=$(clang_target_$(SRCARCH)) -w -fno-builtin -D__BINDGEN__ $(shell awk ' \
	is_path || /^-([DUI]|std=|nostdinc|f.*signed-char|fshort-|fms-|m.*-endian|mcmodel=)/ { print "\047" $$0 "\047" } \
	{ is_path = /^-(I|include|isystem|idirafter)$$/ } is_path && !/^-I/ { print }' $(facts)/c-flags)
clang_target_arm := arm-linux-gnueabi
clang_target_arm64 := aarch64-linux-gnu
clang_target_loongarch := loongarch64-linux-gnusf
clang_target_powerpc := $(if $(CONFIG_PPC64),powerpc64le,powerpc)-linux-gnu
clang_target_riscv := riscv64-linux-gnu
clang_target_s390 := s390x-linux-gnu
clang_target_x86 := x86_64-linux-gnu

bindgen = $(BINDGEN) $(compat)/bindings.h -o $@ --rust-target 1.85 --use-core --ctypes-prefix ffi \
	--no-derive-debug --no-doc-comments --no-layout-tests --formatter prettyplease

parameters = $(shell grep -Ev '^$(pound)|^$$$(if $2,|$2)' $1)
either = '$(subst $(space),|,$(strip $1))'

# Whatever the sources name as bindings::X is bound, with all that it refers to.
named := $(shell grep -rhv --include='*.rs' --exclude='*_generated.rs' '^ *//' $(pinned)/rust/kernel $(source) | \
	grep -oP 'bindings::\K\w+' | sort -u)
named_by_macros := rust_helper_.* RUST_CONST_HELPER_.* fwnode_property_read_.* E[A-Z0-9_]*

# These lead to most of the kernel's types, and nothing here looks inside them.
opaque := address_space bus_type dentry irq_domain kernfs_node mm_struct module page super_block user_namespace

# The helper rust_helper_X is bound as X, and a C function of that name is then left out. That is how
# the bridge gives a function the form that it has in Linux 7.3.
helpers = $$(grep -oP '\brust_helper_\K\w+(?=\()' $(facts)/headers.i | sort -u | xargs | tr ' ' '|')

$(obj)/kernel_generated.rs:
	$(call announce,BINDGEN)
	$(Q)$(bindgen) $(call parameters,$(pinned)/rust/bindgen_parameters,-enum|-custom-|doc-comments) \
		--with-derive-default --disable-nested-struct-naming \
		--allowlist-item $(call either,$(named) $(named_by_macros)) --opaque-type $(call either,$(opaque)) \
		--blocklist-function "$(helpers)|rust_fmt_argument" \
		--blocklist-item 'GFP_.*|__GFP_.*|PAGE_SIZE|WORK_CPU_UNBOUND' \
		--with-derive-custom-struct 'acpi_device_id|dev_pm_ops|fwnode_reference_args=pin_init::Zeroable' \
		-- $(clang_flags) -DCOMPAT_FOR_KERNEL_CRATE
	$(Q)sed -Ei -f $(compat)/bindings.sed $@

# The module's own declarations, as its Makefile asks for them in the kernel's tree, but with the helper
# in place of each function that has one.
$(obj)/module_generated.rs:
	$(call announce,BINDGEN)
	$(Q)$(bindgen) $(call parameters,$(source)/sys/bindgen_parameters) --no-recursive-allowlist \
		$(foreach items,$(shell sed -n 's/^--allowlist-function //p' $(source)/sys/bindgen_parameters), \
			--allowlist-function "rust_helper_($(subst $(squote),,$(items)))") \
		--blocklist-function "$(helpers)" -- $(clang_flags)
	$(Q)sed -Ei -f $(compat)/bindings.sed $@

$(obj)/bindings_generated.rs: $(obj)/module_generated.rs $(obj)/module_layouts.rs
	$(Q)cat $^ >$@

# The kernel's compiler writes its sizes and offsets into a table, and rustc compares its own with them.
$(obj)/%_layouts.rs: $(obj)/%_generated.rs
	$(call announce,LAYOUTS)
	$(Q)$(macros)/layouts $< $(facts)/headers.i $(out)/$*_layouts
	$(Q)$(CC) $(filter-out $(CC_FLAGS_LTO),$(c_flags)) -w -Wno-misleading-indentation \
		-c $(out)/$*_layouts.i -o $(out)/$*_layouts.o
	$(Q)$(OBJCOPY) -O binary -j .layouts $(out)/$*_layouts.o $(out)/$*_layouts.bin
