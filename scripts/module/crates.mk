# SPDX-License-Identifier: GPL-2.0
#
# The Kbuild file beside the copy of the kernel's rust/Makefile. It has that build the crates as parts
# of a module, in this directory and not in the kernel's.

# The kernel asks whether libclang is older than 16 with a file that Debian's headers lack, and
# prints a syntax error without it. The driver's own bindings do not allow for such a libclang either.
override libclang_maj_ver := 16

objtree := $(CURDIR)
include $(src)/Makefile

# Nothing is exported, and link.mk compiles the few helpers that are called.
always-y := $(filter-out exports% helpers/%,$(obj-y) $(always-y))
obj-y :=
skip_gendwarfksyms := 1
override part-of-module := y

# From this directory, <../../drivers/base/base.h> is the copy.
ccflags-y += -I $(objtree)/include/generated

# With a section for each function, the linker can drop what the driver does not call. The crates
# were written for an older rustc than this may be, so its warnings are of no use here.
rustflags-y += -Zfunction-sections=y --cap-lints=allow
