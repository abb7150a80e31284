/* SPDX-License-Identifier: GPL-2.0 */
/* What the driver needs from C and kernel::bindings lacks. bindgen_parameters picks the items. */

/* First, for the reason that rust/bindings/bindings_helper.h gives. */
#include <linux/hrtimer_types.h>

#include <linux/gpio/consumer.h>
#include <linux/gpio/driver.h>
#include <linux/input.h>
#include <linux/jiffies.h>
#include <linux/leds.h>
#include <linux/of_platform.h>
#include <linux/workqueue.h>

#include <dt-bindings/gpio/gpio.h>
#include <uapi/linux/uleds.h>

#include "line-display.h"

/* bindgen evaluates constants, but not every macro. */
const unsigned int GN16XX_GPIO_OPEN_DRAIN = GPIO_OPEN_DRAIN;
const unsigned int GN16XX_TICK_NSEC = TICK_NSEC;
const unsigned int GN16XX_WQ_ORDERED_FREEZABLE = WQ_UNBOUND | __WQ_ORDERED | WQ_FREEZABLE;
const int GN16XX_LED_REJECT_NAME_CONFLICT = LED_REJECT_NAME_CONFLICT;
const size_t GN16XX_LED_MAX_NAME_SIZE = LED_MAX_NAME_SIZE;
