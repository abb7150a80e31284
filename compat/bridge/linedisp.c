// SPDX-License-Identifier: GPL-2.0
/*
 * The line display core of Linux 7.3. The module has its own, which is sure to fit the header that it
 * was built with. Few kernels have one at all, and that of an older kernel can do less.
 */

#ifndef kmalloc_obj
#define kmalloc_obj(object) kmalloc(sizeof(object), GFP_KERNEL)
#define kzalloc_obj(object) kzalloc(sizeof(object), GFP_KERNEL)
#endif

#ifndef timer_container_of
#define timer_container_of from_timer
#endif

#if !defined(HAVE_timer_delete_sync) && !defined(timer_delete_sync)
#define timer_delete_sync del_timer_sync
#endif

#ifndef umin
#define umin(a, b) min_t(u64, a, b)
#endif

/* The Rust code describes the module. */
#undef MODULE_DESCRIPTION
#define MODULE_DESCRIPTION(text)
#undef MODULE_LICENSE
#define MODULE_LICENSE(name)

#include "line-display.c"
