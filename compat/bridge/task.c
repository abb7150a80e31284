// SPDX-License-Identifier: GPL-2.0
/* The check that the current task may sleep. */

#include <linux/kernel.h>

#ifdef HAVE____might_sleep
/* Such a kernel also asks how many spinlocks the caller may hold. */
void rust_helper___might_sleep(const char *file, int line)
{
	__might_sleep(file, line, 0);
}
#endif
