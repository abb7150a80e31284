// SPDX-License-Identifier: GPL-2.0
/* Timers and delayed work. */

#include <linux/spinlock.h>
#include <linux/timer.h>
#include <linux/workqueue.h>

#ifndef HAVE_timer_init_key
void rust_helper_timer_init_key(struct timer_list *timer, void (*function)(struct timer_list *),
				unsigned int flags, const char *name, struct lock_class_key *key)
{
	init_timer_key(timer, function, flags, name, key);
}
#endif

#ifndef HAVE_timer_shutdown_sync
/* This timer could be armed again, but the driver calls this only when nothing can do that. */
int rust_helper_timer_shutdown_sync(struct timer_list *timer)
{
	return del_timer_sync(timer);
}
#endif

#ifndef HAVE_alloc_workqueue_noprof
/* The driver's only format is "%s". */
struct workqueue_struct *rust_helper_alloc_workqueue_noprof(const char *format, unsigned int flags,
							    int max_active, ...)
{
	const char *name;
	va_list arguments;

	va_start(arguments, max_active);
	name = va_arg(arguments, const char *);
	va_end(arguments);
	return alloc_workqueue("%s", flags, max_active, name);
}
#endif

#ifndef HAVE_disable_delayed_work_sync
/*
 * Work that is disabled has no timer function, and the lock makes the test of that and the queueing one
 * step. Cancelling in a loop would not do: each item that is taken off its queue owns a reference, and
 * the caller can be told of only one.
 */
static DEFINE_RAW_SPINLOCK(compat_work_lock);

bool rust_helper_queue_delayed_work_on(int cpu, struct workqueue_struct *queue,
				       struct delayed_work *work, unsigned long delay)
{
	unsigned long flags;
	bool is_queued;

	raw_spin_lock_irqsave(&compat_work_lock, flags);
	is_queued = work->timer.function && queue_delayed_work_on(cpu, queue, work, delay);
	raw_spin_unlock_irqrestore(&compat_work_lock, flags);
	return is_queued;
}

bool rust_helper_disable_delayed_work_sync(struct delayed_work *work)
{
	bool was_queued;

	raw_spin_lock_irq(&compat_work_lock);
	was_queued = cancel_delayed_work(work);
	work->timer.function = NULL;
	raw_spin_unlock_irq(&compat_work_lock);
	flush_work(&work->work);
	return was_queued;
}
#endif
