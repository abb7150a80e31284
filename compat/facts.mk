# SPDX-License-Identifier: GPL-2.0
#
# The first run of Kbuild. It builds nothing, and writes down what the rest of the build has to know:
#
#   c-flags      the flags with which the kernel compiles a module's C, one on each line
#   lent-flags   the same for Rust, which mean something only if the kernel has Rust
#   settings     what else on the command line changes the module
#   features.h   HAVE_name for each function that the kernel exports and each probe that compiles
#   helpers.h    the prototypes of the pinned helpers
#   headers.i    all that bindgen will read, as the kernel's compiler sees it

include $(compat)/c-flags.mk

always-y := c-flags lent-flags settings headers.i

$(obj)/c-flags:
	@printf '%s\n' $(SRCARCH) $(c_flags) >$@

$(obj)/lent-flags:
	@printf '%s\n' $(patsubst --target=./%,--target=$(CURDIR)/%,$(KBUILD_RUSTFLAGS)) $(RUSTFLAGS_KASAN) >$@

$(obj)/settings:
	@echo $(CC) $(LD) $(KRUSTFLAGS) $(foreach name,$(filter CONFIG_GN16XX_%,$(.VARIABLES)),$(name)=$($(name))) >$@

$(obj)/features.h:
	@grep -rohP '\bHAVE_\K\w+' $(compat)/bridge | grep -owFf - $(objtree)/Module.symvers | \
		sed 's/^/$(pound)define HAVE_/' >$@
	@$(foreach probe,$(wildcard $(compat)/bridge/probes/*.c), \
		! $(CC) $(c_flags) -w -fsyntax-only $(probe) 2>/dev/null || \
		echo '$(pound)define HAVE_$(basename $(notdir $(probe)))' >>$@;)

$(obj)/helpers.h:
	@awk -f $(compat)/helpers.awk $(pinned)/rust/helpers/*.c >$@

$(obj)/headers.i: $(obj)/features.h $(obj)/helpers.h
	@$(CC) $(c_flags) -E -P -w $(compat)/bindings.h -o $@
