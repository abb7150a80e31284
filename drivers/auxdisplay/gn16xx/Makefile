# SPDX-License-Identifier: GPL-2.0

obj-$(CONFIG_GN16XX) += gn16xx.o

# The crate includes the files that are generated below from this directory.
export GN16XX_OBJ := $(abspath $(obj))

include $(src)/Makefile.bindgen

# gpio_irq_chip is opaque, because it holds a struct that kernel::bindings knows only by name.
$(obj)/bindings_generated.rs: private bindgen_items := \
	--allowlist-function 'gpiod_(get|put|direction_(in|out)put|[gs]et_value_cansleep)' \
	--allowlist-function 'gpiod_is_(active_low|shared)|linedisp_(un)?register' \
	--allowlist-function 'gpio_device_(find|put|to_device)|fwnode_gpiod_get_index' \
	--allowlist-function 'of_platform_(de)?populate' \
	--allowlist-function 'input_((allocate|free|register|unregister)_device|event|set_capability)' \
	--allowlist-type 'gpio_(irq_)?chip|gpiod_flags' --opaque-type gpio_irq_chip \
	--allowlist-type 'input_dev|input_id|input_keymap_entry' \
	--allowlist-type 'linedisp.*|seg(7|14)_conversion_map' \
	--allowlist-var 'GN16XX_.*|BUS_HOST|EV_.*|KEY_MAX|MSC_SCAN|SYN_REPORT'
$(obj)/bindings_generated.rs: $(src)/sys/bindings.h FORCE
	$(call if_changed_dep,bindgen)

targets += bindings_generated.rs
$(obj)/gn16xx.o: $(obj)/bindings_generated.rs

ifeq ($(CONFIG_GN16XX_KUNIT_TEST),y)
# Naming the wrapped object is what makes Kbuild load its devicetree rules.
targets += bus/tests.dtbo.o
$(obj)/gn16xx.o: $(obj)/bus/tests.dtbo
endif
