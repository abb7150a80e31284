/* SPDX-License-Identifier: GPL-2.0 */
/* The spinlock of Linux 7.3 that counts how often interrupts have been switched off. */

#include <linux/percpu.h>
#include <linux/spinlock.h>

#ifndef raw_spin_lock_irq_disable
#ifdef CONFIG_PREEMPT_RT
/* Such a lock sleeps on a real-time kernel, and leaves interrupts on. */
#define spin_lock_irq_disable spin_lock
#define spin_unlock_irq_enable spin_unlock
#else
/*
 * Rust may release its locks in any order. So the first lock that a CPU takes saves the state of its
 * interrupts, and the last one that it releases restores that.
 */
static DEFINE_PER_CPU(unsigned int, compat_irq_depth);
static DEFINE_PER_CPU(unsigned long, compat_irq_flags);

static inline void spin_lock_irq_disable(spinlock_t *lock)
{
	unsigned long flags;

	spin_lock_irqsave(lock, flags);
	if (__this_cpu_inc_return(compat_irq_depth) == 1)
		__this_cpu_write(compat_irq_flags, flags);
}

static inline void spin_unlock_irq_enable(spinlock_t *lock)
{
	if (__this_cpu_dec_return(compat_irq_depth))
		spin_unlock(lock);
	else
		spin_unlock_irqrestore(lock, __this_cpu_read(compat_irq_flags));
}
#endif
#endif
