# SPDX-License-Identifier: GPL-2.0

obj-$(CONFIG_GN16XX) += gn16xx.o

# The crate includes the files that are generated below from this directory.
export GN16XX_OBJ := $(abspath $(obj))

include $(src)/Makefile.bindgen

$(obj)/gn16xx.o: $(obj)/bindings_generated.rs

ifeq ($(CONFIG_GN16XX_KUNIT_TEST),y)
# Naming the wrapped object is what makes Kbuild load its devicetree rules.
targets += bus/tests.dtbo.o
$(obj)/gn16xx.o: $(obj)/bus/tests.dtbo
endif
