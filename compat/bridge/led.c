// SPDX-License-Identifier: GPL-2.0
/* Refusing the name of an LED that is in use. */

#include <linux/leds.h>

#ifndef LED_REJECT_NAME_CONFLICT
/* Only this file sees the flag. */
#define LED_REJECT_NAME_CONFLICT BIT(30)

/*
 * Such a kernel adds a number to the name, and a module cannot ask beforehand whether a name is in use.
 * So the LED is registered, and taken away again if it has not got its own name.
 */
int rust_helper_led_classdev_register_ext(struct device *parent, struct led_classdev *led,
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
