/* SPDX-License-Identifier: GPL-2.0 */

#include <linux/hrtimer_types.h>

#include <linux/debugfs.h>
#include <linux/gpio/consumer.h>
#include <linux/gpio/driver.h>
#include <linux/gpio/machine.h>
#include <linux/seq_file.h>
