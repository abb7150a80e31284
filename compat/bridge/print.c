// SPDX-License-Identifier: GPL-2.0
/*
 * Messages.
 *
 * Rust prints by passing its arguments to a C function with the format %pA. Only a kernel with Rust
 * knows that format, and only for the arguments of its own compiler. So those calls come here, where
 * the module's own crate formats the text. Rust cannot define a variadic function.
 */

#include <linux/dev_printk.h>
#include <linux/printk.h>
#include <linux/string.h>

/* The kernel may declare its own function of that name, with another prototype. */
char *compat_format(char *start, char *end, const void *arguments) asm("rust_fmt_argument");

/* A longer message is cut short. */
struct compat_message {
	char text[512];
};

/* The last byte of the message stays as it is, which is zero. */
static const char *compat_format_message(struct compat_message *message, const void *arguments)
{
	compat_format(message->text, message->text + sizeof(message->text) - 1, arguments);
	return message->text;
}

/* The format is a log level, followed by "%s: %pA" for a module's name and the text, or by "%pA". */
int rust_helper__printk(const char *format, ...)
{
	struct compat_message message = {};
	const char *module = NULL;
	va_list list;

	va_start(list, format);
	if (str_has_prefix(printk_skip_level(format), "%s"))
		module = va_arg(list, const char *);
	compat_format_message(&message, va_arg(list, const void *));
	va_end(list);

	if (!module)
		return printk("%.2s%s", format, message.text);
	return printk("%.2s%s: %s", format, module, message.text);
}

/* The format is "%pA". */
void rust_helper__dev_printk(const char *level, const struct device *dev, const char *format, ...)
{
	struct compat_message message = {};
	va_list list;

	va_start(list, format);
	compat_format_message(&message, va_arg(list, const void *));
	va_end(list);
	dev_printk(level, dev, "%s", message.text);
}

/* An older kernel does not export the names of errors, so the module has the table of Linux 7.3. */
#if defined(CONFIG_SYMBOLIC_ERRNAME) && !defined(HAVE_errname)
#include "lib/errname.c"
#endif
