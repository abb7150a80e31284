# SPDX-License-Identifier: GPL-2.0
#
# The out-of-tree build. Kconfig does not run here, so this file stands in for it.

export CONFIG_GN16XX := m

options := CONFIG_GN16XX_DEBUG CONFIG_GN16XX_KUNIT_TEST
export RUSTFLAGS_gn16xx.o := $(foreach name,$(options),$(if $(filter y,$($(name))),--cfg $(name)))

obj-m += drivers/auxdisplay/gn16xx/

# LINEDISP has no prompt, so few kernels have it. It is then built from the kernel's own source.
ifndef CONFIG_LINEDISP
obj-m += line-display.o
CFLAGS_line-display.o += -I $(srctree)/drivers/auxdisplay
clean-files += line-display.c

$(obj)/line-display.c: $(srctree)/drivers/auxdisplay/line-display.c
	$(call cmd,copy)
endif
