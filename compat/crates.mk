# SPDX-License-Identifier: GPL-2.0
#
# Builds the crates that do not depend on a kernel's headers. Those that run on this machine go to
# $(macros), and those that become part of the module go to $(base).

compat := $(dir $(lastword $(MAKEFILE_LIST)))
rust := $(pinned)/rust
include $(compat)/rust.mk

.DELETE_ON_ERROR:
.SILENT:
all: $(addprefix $(base)/,ffi.o build_error.o pin_init.o) $(macros)/layouts

# The macros, and the program that checks layouts.

# BitBake has gcc, but hides the name cc that rustc would call it by.
linker := -Clinker=$(or $(shell command -v gcc),cc)
features = $(patsubst %,--cfg='feature="%"',$1)
host_rustc = $(RUSTC) $(linker) $< -o $@ --crate-name $(patsubst lib%,%,$(crate_name)) --edition=$(or $(edition),2021) \
	--cap-lints=allow -L $(macros) $(addprefix --extern ,$(externs)) $(compiler_cfg)
macro_crates := $(addprefix $(macros)/,libmacros.so libpin_init_internal.so)

$(macros)/libproc_macro2.rlib: $(rust)/proc-macro2/lib.rs
	$(call announce,RUSTC)
	$(host_rustc) --crate-type rlib $(call features,proc-macro) --cfg wrap_proc_macro \
		$(call since,188,--cfg proc_macro_span_file --cfg proc_macro_span_location)

$(macros)/libquote.rlib: private edition := 2018
$(macros)/libquote.rlib: $(rust)/quote/lib.rs $(macros)/libproc_macro2.rlib
	$(call announce,RUSTC)
	$(host_rustc) --crate-type rlib $(call features,proc-macro) --extern proc_macro2

$(macros)/libsyn.rlib: $(rust)/syn/lib.rs $(macros)/libquote.rlib
	$(call announce,RUSTC)
	$(host_rustc) --crate-type rlib --extern proc_macro2 --extern quote \
		$(call features,clone-impls derive full parsing printing proc-macro visit visit-mut)

$(macros)/libmacros.so: $(rust)/macros/lib.rs $(macros)/libsyn.rlib
$(macros)/libpin_init_internal.so: $(rust)/pin-init/internal/src/lib.rs $(macros)/libsyn.rlib
$(macro_crates): private externs := proc_macro proc_macro2 quote syn
$(macro_crates):
	$(call announce,RUSTC)
	$(host_rustc) --crate-type proc-macro --cfg kernel --cfg USE_RUSTC_FEATURES

# The dates of our own files do not matter, because their contents are in the directories' names.
$(macros)/layouts: $(macros)/libsyn.rlib
	$(call announce,RUSTC)
	$(RUSTC) $(linker) $(compat)/layouts.rs -o $@ --edition=2021 -L $(macros) --extern syn -Cstrip=symbols

# Rust's `core`. A kernel cannot use its vector code, which is a third of what rustc has to hold in
# memory. `core` finds that code by relative paths, so an unchanged copy can be given the small files in
# core/ in its place. Those suit only ARM and the compilers that we know, so the whole of `core` is next.

RUST_LIB_SRC ?= $(shell $(RUSTC) --print sysroot)/lib/rustlib/src/rust/library
core = $(library) --cfg no_fp_fmt_parse $1/core/src/lib.rs

$(base)/core.o: private edition := $(call since,187,2024)
$(base)/core.o:
	$(call announce,RUSTC)
	rm -rf $(base)/library && mkdir $(base)/library
	cp -rs $(realpath $(RUST_LIB_SRC)/core) $(base)/library
	for crate in stdarch/crates/core_arch portable-simd/crates/core_simd; do \
		install -D -m 644 $(compat)/core/$${crate##*/}.rs $(base)/library/$$crate/src/mod.rs && \
		touch $(base)/library/$$crate/src/$${crate##*/}_docs.md; \
	done
	grep -qE '^--target=(aarch64|arm)' $(base)/rustc-flags && $(call core,$(base)/library) 2>$(base)/core.log || \
		$(call core,$(RUST_LIB_SRC))

# The kernel's small crates.

$(base)/compiler_builtins.o: $(rust)/compiler_builtins.rs $(base)/core.o
$(base)/ffi.o: $(rust)/ffi.rs $(base)/compiler_builtins.o
$(base)/build_error.o: $(rust)/build_error.rs $(base)/compiler_builtins.o
$(base)/pin_init.o: $(rust)/pin-init/src/lib.rs $(base)/compiler_builtins.o $(macro_crates)
$(base)/pin_init.o: private externs := pin_init_internal macros
$(addprefix $(base)/,compiler_builtins.o ffi.o build_error.o pin_init.o):
	$(call announce,RUSTC)
	$(library) --cfg kernel --cfg USE_RUSTC_FEATURES $<
