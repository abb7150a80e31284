// SPDX-License-Identifier: GPL-2.0
/* GPIO pins, and the search for the bank that has one. */

#include <linux/gpio/consumer.h>
#include <linux/gpio/driver.h>
#include <linux/of.h>

/* An older kernel returns nothing, so a failure goes unseen there. */
int rust_helper_gpiod_set_value_cansleep(struct gpio_desc *desc, int value)
{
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

#ifdef HAVE_gpio_device_to_device
/* The data is not const on every kernel. */
struct gpio_device *rust_helper_gpio_device_find(const void *data,
						 int (*test)(struct gpio_chip *, const void *))
{
	return gpio_device_find((void *)data, (void *)test);
}
#else
/*
 * Such a kernel keeps a bank's device to itself. The driver asks for that device only inside its test
 * of the bank, and reads only the node. So the search fills in a stand-in before each test.
 */
static DEFINE_MUTEX(compat_search_lock);
static struct device compat_bank_device;

struct compat_search {
	int (*test)(struct gpio_chip *bank, const void *data);
	const void *data;
};

static int compat_test_bank(struct gpio_chip *bank, void *data)
{
	struct compat_search *search = data;
#ifdef HAVE_gpio_chip_of_node
	struct device_node *node = bank->of_node;
#else
	struct device_node *node = to_of_node(bank->fwnode);
#endif

	compat_bank_device.of_node = node ?: dev_of_node(bank->parent);
	return search->test(bank, search->data);
}

/* The result only says whether a bank was found. It holds no reference, and must not be followed. */
struct gpio_device *rust_helper_gpio_device_find(const void *data,
						 int (*test)(struct gpio_chip *, const void *))
{
	struct compat_search search = { test, data };
	void *found;

	mutex_lock(&compat_search_lock);
	found = gpiochip_find(&search, compat_test_bank);
	mutex_unlock(&compat_search_lock);
	return found;
}

void rust_helper_gpio_device_put(struct gpio_device *found)
{
}

struct device *rust_helper_gpio_device_to_device(struct gpio_device *bank)
{
	return &compat_bank_device;
}
#endif
