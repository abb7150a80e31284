// SPDX-License-Identifier: GPL-2.0
/* This compiles if a bank of GPIO pins names its devicetree node in the member of_node. */

#include <linux/gpio/driver.h>

const size_t offset = offsetof(struct gpio_chip, of_node);
