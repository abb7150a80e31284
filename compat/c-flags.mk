# SPDX-License-Identifier: GPL-2.0
#
# What both runs of Kbuild add to the kernel's flags for C.

# A header in missing/ or among the pinned ones is used only if the kernel has none of that name.
ccflags-y := -I$(compat) -I$(facts) -I$(dir $(root)) -I$(pinned) -I$(pinned)/drivers/auxdisplay \
	-idirafter $(compat)/bridge/missing -idirafter $(pinned)/include/uapi -D__DISABLE_EXPORTS \
	-Wno-missing-prototypes -Wno-missing-declarations -Wno-declaration-after-statement

# Every file here is compiled as a module's file is, also where it is not one of Kbuild's objects.
override part-of-module := y
