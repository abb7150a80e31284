// SPDX-License-Identifier: GPL-2.0
/* Registering an LED, under its whole name and with all of its properties. */

#include <linux/kmod.h>
#include <linux/leds.h>
#include <linux/property.h>
#include <uapi/linux/uleds.h>

/* An older kernel cuts a long name short, and prints a NULL pointer for a colour that it cannot name. */
static int compat_check_led_name(struct device *parent, const struct led_init_data *init_data)
{
	struct led_init_data without_device = *init_data;
	char rest[LED_MAX_NAME_SIZE];
	int error;

	without_device.devicename = "";
	error = led_compose_name(parent, &without_device, rest);
	if (error)
		return error;
	if (strlen(init_data->devicename) + strlen(rest) >= LED_MAX_NAME_SIZE)
		return -E2BIG;
	if (str_has_prefix(rest, ":(null):")) {
		dev_err(parent, "%pfw: color: this kernel has no name for that colour\n", init_data->fwnode);
		return -EINVAL;
	}
	return 0;
}

#ifdef LED_REJECT_NAME_CONFLICT
#define compat_register_led led_classdev_register_ext
#else
/* Only this file sees the flag. */
#define LED_REJECT_NAME_CONFLICT BIT(30)

/*
 * Such a kernel adds a number to a name that is in use, and a module cannot ask beforehand. So the LED
 * is registered, and taken away again if it has not got its own name.
 */
static int compat_register_led(struct device *parent, struct led_classdev *led,
			       struct led_init_data *init_data)
{
	bool is_exact = led->flags & LED_REJECT_NAME_CONFLICT;
	int error;

	led->flags &= ~LED_REJECT_NAME_CONFLICT;
	error = led_classdev_register_ext(parent, led, init_data);
	if (error || !is_exact || !strcmp(dev_name(led->dev), led->name))
		return error;

	/* A trigger that is written while the LED goes away would outlive it. */
	mutex_lock(&led->led_access);
	led_sysfs_disable(led);
	mutex_unlock(&led->led_access);
	led_classdev_unregister(led);
	return -EEXIST;
}
#endif

int rust_helper_led_classdev_register_ext(struct device *parent, struct led_classdev *led,
					  struct led_init_data *init_data)
{
	u32 max_brightness;
	int error;

	if (init_data) {
		error = compat_check_led_name(parent, init_data);
		if (error)
			return error;
		/* An older kernel ignores this property. */
		if (!fwnode_property_read_u32(init_data->fwnode, "max-brightness", &max_brightness))
			led->max_brightness = max_brightness;
	}
	error = compat_register_led(parent, led, init_data);

#ifdef CONFIG_LEDS_TRIGGERS
	/* An older kernel does not load the module of the default trigger. Most are named like this. */
	if (!error && led->default_trigger && !READ_ONCE(led->trigger))
		request_module_nowait("ledtrig-%s", led->default_trigger);
#endif
	return error;
}
