# SPDX-License-Identifier: GPL-2.0
#
# The second run of Kbuild. It makes the module whose root is the file $(root), in an empty directory.
# Kbuild compiles the C and links. Nothing of the kernel's own support for Rust is used.

name := $(basename $(notdir $(root)))
source := $(dir $(root))
include $(compat)/c-flags.mk
include $(compat)/rust.mk
include $(compat)/bindgen.mk

ccflags-y += $(addprefix -fmacro-prefix-map=,$(abspath $(srctree))/= $(srctree)/= $(short_paths))

obj-m := $(name).o
$(name)-y := rust.o bridge.o

# The crates get those of the kernel's options that they ask about, and the driver's own from the
# command line. They always hear that the kernel has Rust, and never that it has KUnit, which is cut.
options := $(shell grep -rhoP --include='*.rs' '\bCONFIG_(?!RUST|KUNIT)\w+' $(pinned)/rust/kernel $(source) | sort -u)
cfg := --cfg=CONFIG_RUST --cfg=CONFIG_RUST_OVERFLOW_CHECKS $(foreach option,$(options), \
	$(if $(filter y m,$($(option))),--cfg=$(option) --cfg='$(option)="$($(option))"'))

# The crates find the generated files through these.
export OUT_DIR := $(out)
export $(shell echo $(name) | tr a-z A-Z)_OBJ := $(out)

$(obj)/bindings.o: private externs := ffi pin_init
$(obj)/bindings.o: $(obj)/kernel_generated.rs $(obj)/kernel_layouts.rs
	$(call announce,RUSTC)
	$(Q)$(library) $(compat)/bindings.rs

$(obj)/kernel.o: private externs := bindings build_error ffi macros pin_init
$(obj)/kernel.o: $(obj)/bindings.o
	$(call announce,RUSTC)
	$(Q)$(library) $(cfg) $(pinned)/rust/kernel/lib.rs

$(obj)/crate.o: private externs := kernel pin_init
$(obj)/crate.o: $(obj)/kernel.o $(obj)/bindings_generated.rs
	$(call announce,RUSTC)
	$(Q)RUST_MODFILE=$(name) $(RUSTC) $(crate_flags) $(cfg) --cfg MODULE --crate-name $(name) $(root) \
		-Zcrate-attr=no_std -Zcrate-attr='feature(arbitrary_self_types,generic_arg_infer,used_with_arg)' \
		-Astable_features -Aunused_features $(KRUSTFLAGS)

# modpost finds the table of compatibles by its name, whose form differs between kernels.
table_name = echo 'MODULE_DEVICE_TABLE(of, table)' | \
	$(CC) $(c_flags) -w -UKBUILD_MODNAME -U__KBUILD_MODNAME -DKBUILD_MODNAME='"$(name)"' \
	-D__KBUILD_MODNAME=kmod_$(name) -E -P -include linux/module.h -x c - | tail -n 1 | grep -oP '\b__mod_\w+'

# Keeps the parts of the crates that the module leads to. GNU ld leaves behind the imports of the rest,
# which the kernel may lack, so those are stripped.
$(obj)/rust.o: private objtool-args += --link
$(obj)/rust.o: $(obj)/crate.o
	$(call announce,LD)
	$(Q)$(LD) $(KBUILD_LDFLAGS) -r --gc-sections -T $(compat)/crates.lds -o $@ \
		-u init_module -u cleanup_module -u rust_fmt_argument $< $(obj)/kernel.o $(obj)/bindings.o \
		$(addprefix $(base)/,core.o compiler_builtins.o ffi.o pin_init.o)
	$(Q)$(OBJCOPY) $@ $$($(NM) -u $@ | awk '{ print "--strip-unneeded-symbol=" $$2 }') \
		--redefine-sym $$($(NM) $< | grep -o '__mod_device_table__.*')=$$($(table_name))
	$(Q)true $(cmd_objtool)
	$(Q)touch $(obj)/.rust.o.cmd

# The bridge, the helpers that the Rust code calls, and the line display core if it calls that.
$(obj)/bridge.c: $(obj)/rust.o
	$(Q)echo '$(pound)include "bridge/bridge.h"' >$@
	$(Q)awk -v wanted="$$($(NM) -u $< | awk '{ printf "%s ", $$2 }')" -f $(compat)/helpers.awk \
		$(pinned)/rust/helpers/*.c >>$@
	$(Q)echo '$(pound)include "bridge/bridge.c"' >>$@
	$(Q)! $(NM) -u $< | grep -qw linedisp_register || echo '$(pound)include "bridge/linedisp.c"' >>$@
