# SPDX-License-Identifier: GPL-2.0
#
# How rustc is called, for the shared crates and for those of one kernel.

rustc_version := $(shell $(RUSTC) --version | awk -F '[ .-]' '{ print $$2 * 100 + $$3 }')
since = $(shell test $(rustc_version) -ge $1 && echo $2)

# In a kernel's own build, Kconfig works these out.
compiler_cfg := $(addprefix --cfg=CONFIG_RUSTC_HAS_, \
	$(call since,188,SPAN_FILE) $(call since,189,FILE_WITH_NUL) $(call since,191,FILE_AS_C_STR))

# A module names source files in its messages, and must be the same wherever it was built. Of the
# directories that a file is in, the last one here counts.
short_paths = $(if $(out),$(out)=.) $(abspath $(compat))=compat $(if $(root),$(abspath $(dir $(root)))=$(name)) \
	$(pinned)=linux $(base)/library=library $(if $(RUST_LIB_SRC),$(RUST_LIB_SRC)=library)

# With a section for each function, the linker can drop what the module does not call.
crate_name = $(basename $(@F))
crate_flags = @$(base)/rustc-flags -Zfunction-sections=y -Zunstable-options --sysroot=/dev/null \
	--edition=$(or $(edition),2021) --crate-type rlib -L $(@D) -L $(base) -L $(macros) \
	--out-dir $(@D) --emit=obj=$@ $(addprefix --extern ,$(externs)) $(compiler_cfg) \
	$(addprefix --remap-path-prefix=,$(short_paths))

# The pinned crates were written for an older rustc than this may be, so its warnings are of no use.
library = $(RUSTC) $(crate_flags) --cap-lints=allow --crate-name $(crate_name) \
	--emit=metadata=$(@D)/lib$(crate_name).rmeta

announce = @$(if $(findstring s,$(firstword -$(MAKEFLAGS))),:,printf '  %-7s %s\n' $1 $(@F))
