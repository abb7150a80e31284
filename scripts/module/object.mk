# SPDX-License-Identifier: GPL-2.0
#
# Follows a module's own rules, in the copy of its directory. It has the module's crate compiled
# against the crates in $(crates), through sys/compat where the kernel is older than the driver.

# Kconfig does not run, so the driver's options come from make's command line.
options := $(filter CONFIG_GN16XX_%,$(.VARIABLES))
rustflags-y += $(foreach name,$(options),$(if $(filter y,$($(name))),--cfg $(name)))

# rustc finds the crates and the configuration through $(objtree). bindgen must keep the kernel's.
$(obj)/$(module_name).o $(obj)/compat/compat.o: private objtree := $(crates)

ifneq ($(newer_series),)
rustflags-y += $(addprefix --cfg before_,$(subst .,_,$(newer_series)))
RUSTFLAGS_compat/compat.o := --emit=metadata=$(obj)/compat/libcompat.rmeta
RUSTFLAGS_$(module_name).o += --extern kernel=$(obj)/compat/libcompat.rmeta

$(obj)/compat/compat.o: private part-of-module := y
$(obj)/$(module_name).o: $(obj)/compat/compat.o
targets += compat/compat.o
endif

# Clippy judges the code as it does in Linux 7.3.
rustflags-y += -Aclippy::precedence -Aclippy::incompatible_msrv
