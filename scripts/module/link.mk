# SPDX-License-Identifier: GPL-2.0
#
# The Kbuild file that makes a module of $(rust_objects), and on the private route of the crates too.

obj-m := $(module_name).o
$(module_name)-y := rust.o

# The module has its own line display core, which is sure to fit the header that it was built with.
ifeq ($(module_name),gn16xx)
$(module_name)-y += line-display.o
CFLAGS_line-display.o := -D__DISABLE_EXPORTS
endif
ifneq ($(newer_series),)
$(module_name)-y += compat.o
endif

# Earlier runs of make have built these.
crate_objects := $(filter-out %/build_error.o,$(wildcard $(crates)/rust/*.o))
$(rust_objects) $(crate_objects): ;

quiet_cmd_join = LD [M]  $@
      cmd_join = $(LD) $(KBUILD_LDFLAGS) -r -o $@ $(real-prereqs) $(redirect)
$(obj)/rust.o: $(rust_objects) FORCE
	$(call if_changed,join)

ifeq ($(route),private)
$(module_name)-y += helpers.o stand-ins.o
$(obj)/rust.o: $(obj)/crates.o
redirect = ; $(OBJCOPY) $(foreach name,_printk _dev_printk seq_printf,--redefine-sym $(name)=rust_$(name:_%=%)) $@

# Keeps the parts of the crates that the module's own code leads to. GNU ld leaves behind the imports
# of the rest, which may not be exported, so those are stripped.
quiet_cmd_collect = LD [M]  $@
      cmd_collect = $(LD) $(KBUILD_LDFLAGS) -r --gc-sections -T $(src)/crates.lds -o $@ -u rust_fmt_argument \
	$$($(NM) --undefined-only $(rust_objects) | awk '$$1 == "U" { print "-u", $$2 }') $(crate_objects); \
	$(OBJCOPY) --strip-unneeded $@
$(obj)/crates.o: $(rust_objects) $(crate_objects) $(src)/crates.lds FORCE
	$(call if_changed,collect)

# The crates call C's macros and inline functions through helpers. C cannot be collected like Rust,
# because that would drop entries of its tables of exceptions and alternatives. So only the files that
# have a helper in use are compiled. Macros make some names, such as rust_helper_atomic_i8_read, so
# a file also counts if it has the start of such a name, rust_helper_atomic_, as a word of its own.
quiet_cmd_helpers = GEN     $@
      cmd_helpers = { echo $(crates)/rust/bindings/bindings_helper.h; \
	$(NM) --undefined-only $< | grep -o 'rust_helper_.*' | sed -E 'p; s/(rust_helper_[^_]+_).*/\1/' | \
	grep -lwFf - $(crates)/rust/helpers/*.c; } | \
	sed 's/.*/$(pound)include "&"/' >$@
$(obj)/helpers.c: $(obj)/rust.o FORCE
	$(call if_changed,helpers)
CFLAGS_helpers.o := -D__rust_helper= -I $(crates)/include/generated
CFLAGS_REMOVE_helpers.o := -Wmissing-prototypes -Wmissing-declarations

targets += crates.o helpers.c
endif
