// SPDX-License-Identifier: GPL-2.0
/* The C macros that compat.rs needs, and that an older kernel has no helper for. */

#include <linux/delay.h>
#include <linux/minmax.h>
#include <linux/spinlock.h>

unsigned long compat_spin_lock_irqsave(spinlock_t *lock);
bool compat_spin_trylock_irqsave(spinlock_t *lock, unsigned long *flags);
void compat_spin_unlock_irqrestore(spinlock_t *lock, unsigned long flags);
void compat_udelay(unsigned long microseconds);

unsigned long compat_spin_lock_irqsave(spinlock_t *lock)
{
	unsigned long flags;

	spin_lock_irqsave(lock, flags);
	return flags;
}

bool compat_spin_trylock_irqsave(spinlock_t *lock, unsigned long *flags)
{
	return spin_trylock_irqsave(lock, *flags);
}

void compat_spin_unlock_irqrestore(spinlock_t *lock, unsigned long flags)
{
	spin_unlock_irqrestore(lock, flags);
}

void compat_udelay(unsigned long microseconds)
{
	udelay(umin(microseconds, MAX_UDELAY_MS * USEC_PER_MSEC));
}
