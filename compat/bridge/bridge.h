/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the pinned C files of Linux 7.3 use, and another kernel lacks or has under another name.
 *
 * Stable and vendor kernels take functions from later ones, so nothing in the bridge asks for the
 * version. It asks whether a macro is defined, what type a function has, or whether HAVE_name is
 * defined. That means that the kernel exports the name, or that probes/name.c compiles.
 */
#include <linux/cred.h>
#include <linux/delay.h>
#include <linux/device.h>
#include <linux/errname.h>
#include <linux/module.h>
#include <linux/pid_namespace.h>
#include <linux/property.h>
#include <linux/sched.h>
#include <linux/slab.h>
#include <linux/workqueue.h>

#include "features.h"

#define __rust_helper

#include "spinlock.h"

/* The crate names these, and the driver uses none of them. If it did, modpost would miss it. */
extern struct workqueue_struct *system_dfl_wq, *system_percpu_wq, *system_long_wq;
extern struct workqueue_struct *system_bh_wq, *system_bh_highpri_wq;

#ifndef __realloc_size
#define __realloc_size(...)
#endif

/* The crate names this too, and the driver has no wait that the freezer has to know of. */
#ifndef TASK_FREEZABLE
#define TASK_FREEZABLE 0
#endif

#ifndef EFTYPE
#define EFTYPE 134
#endif

#ifndef EFSCORRUPTED
#define EFSBADCRC EBADMSG
#define EFSCORRUPTED EUCLEAN
#endif

#ifndef krealloc_node_align
/*
 * An older kmalloc() aligns beyond its minimum only if the size is a power of two. The driver never
 * asks for a NUMA node.
 */
static inline void *krealloc_node_align(const void *old, size_t size, unsigned long align,
					gfp_t flags, int node)
{
	if (size && align > ARCH_KMALLOC_MINALIGN)
		size = roundup_pow_of_two(size);
	return krealloc(old, size, flags);
}
#endif

#ifndef USLEEP_RANGE_UPPER_BOUND
/* An older fsleep() may take twice the time, and not a quarter more, which would slow the bus down. */
static inline void compat_fsleep(unsigned long usecs)
{
	if (usecs <= 10)
		udelay(usecs);
	else if (usecs < 4 * TICK_NSEC / NSEC_PER_USEC)
		usleep_range(usecs, usecs + usecs / 4);
	else
		msleep(DIV_ROUND_UP(usecs, USEC_PER_MSEC));
}
#define fsleep compat_fsleep
#endif
