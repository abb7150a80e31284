// SPDX-License-Identifier: GPL-2.0
/* The search for the bank of GPIO pins that has a certain pin. */

#include <linux/gpio/driver.h>
#include <linux/of.h>

struct compat_search {
	int (*test)(struct gpio_chip *bank, const void *data);
	const void *data;
};

#ifdef HAVE_gpio_device_to_device
typedef struct gpio_device *(*compat_const_find)(const void *, int (*)(struct gpio_chip *, const void *));

static int __maybe_unused compat_test_bank(struct gpio_chip *bank, void *data)
{
	struct compat_search *search = data;

	return search->test(bank, search->data);
}

/* The data is not const on every kernel, and control-flow integrity would notice a cast. */
struct gpio_device *rust_helper_gpio_device_find(const void *data,
						 int (*test)(struct gpio_chip *, const void *))
{
	struct compat_search search __maybe_unused = { test, data };

	return gpio_device_find(_Generic(&gpio_device_find, compat_const_find: data, default: &search),
				_Generic(&gpio_device_find, compat_const_find: test, default: compat_test_bank));
}
#else
/*
 * Such a kernel keeps a bank's device to itself. The driver asks for that device only inside its test
 * of the bank, and reads only the node. So the search fills in a stand-in before each test.
 */
static DEFINE_MUTEX(compat_search_lock);
static struct device compat_bank_device;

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
