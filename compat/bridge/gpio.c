// SPDX-License-Identifier: GPL-2.0
/* Using GPIO pins. */

#include <linux/gpio/consumer.h>
#include <linux/gpio/driver.h>

/* Once a pin's controller has gone, an older kernel logs each call, and reports that it has worked. */
#ifdef HAVE_gpiod_to_chip
#define compat_is_gone(desc) (!gpiod_to_chip(desc))
#else
#define compat_is_gone(desc) false
#endif

int rust_helper_gpiod_direction_input(struct gpio_desc *desc)
{
	return compat_is_gone(desc) ? -ENODEV : gpiod_direction_input(desc);
}

int rust_helper_gpiod_direction_output(struct gpio_desc *desc, int value)
{
	return compat_is_gone(desc) ? -ENODEV : gpiod_direction_output(desc, value);
}

int rust_helper_gpiod_get_value_cansleep(const struct gpio_desc *desc)
{
	return compat_is_gone(desc) ? -ENODEV : gpiod_get_value_cansleep(desc);
}

#if !defined(FWNODE_FLAG_LINKS_ADDED) && !defined(HAVE_gpio_device_to_device)
/*
 * Such a kernel does not link a device to those that its node refers to. With the link, a panel is
 * unbound, suspended and shut down before the controller of its pins. The driver core warns of a link to
 * a device that has no driver.
 */
struct gpio_desc *rust_helper_gpiod_get(struct device *dev, const char *name, enum gpiod_flags flags)
{
	struct gpio_desc *desc = gpiod_get(dev, name, flags);
	struct gpio_chip *bank = IS_ERR(desc) ? NULL : gpiod_to_chip(desc);

	if (bank && bank->parent && READ_ONCE(bank->parent->links.status) == DL_DEV_DRIVER_BOUND)
		device_link_add(dev, bank->parent, DL_FLAG_AUTOPROBE_CONSUMER);
	return desc;
}
#endif

/* An older kernel returns nothing, so a failure goes unseen there. */
int rust_helper_gpiod_set_value_cansleep(struct gpio_desc *desc, int value)
{
	if (compat_is_gone(desc))
		return -ENODEV;
#define SET gpiod_set_value_cansleep(desc, value)
	return __builtin_choose_expr(__same_type(SET, void), (SET, 0), SET);
#undef SET
}

#ifndef HAVE_gpiod_is_shared
/* Such a kernel shares no pin. It refuses the second request. */
bool rust_helper_gpiod_is_shared(const struct gpio_desc *desc)
{
	return false;
}
#endif
