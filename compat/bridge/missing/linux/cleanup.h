/* SPDX-License-Identifier: GPL-2.0 */
/* The one kind of guard that the line display core uses: a spinlock that is held until the block ends. */
#include <linux/spinlock.h>

static inline spinlock_t *compat_lock(spinlock_t *lock)
{
	spin_lock(lock);
	return lock;
}

static inline void compat_unlock(spinlock_t **lock)
{
	spin_unlock(*lock);
}

#define guard(kind) spinlock_t *held_##kind __attribute__((cleanup(compat_unlock))) = compat_lock
