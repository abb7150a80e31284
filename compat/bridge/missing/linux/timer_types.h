/* SPDX-License-Identifier: GPL-2.0 */
/* An older kernel has these declarations in another header. */
#include <linux/timer.h>
