// SPDX-License-Identifier: GPL-2.0
/*
 * What the kernel crate needs from the kernel, and cannot have once it is part of a module.
 *
 * Rust prints by passing its arguments to a C function with the format %pA. Only a kernel with Rust
 * knows that format, and only for the arguments of its own compiler. So link.mk sends those calls
 * here, where the module's own crate formats the text. Rust cannot define a variadic function.
 */

#include <linux/dev_printk.h>
#include <linux/printk.h>
#include <linux/property.h>
#include <linux/seq_file.h>
#include <linux/sprintf.h>
#include <linux/string.h>

int rust_printk(const char *format, ...);
void rust_dev_printk(const char *level, const struct device *dev, const char *format, ...);
void rust_seq_printf(struct seq_file *file, const char *format, ...);

/* A longer message is cut short. */
struct message {
	char text[512];
};

/* The last byte of the message stays as it is, which is zero. */
static const char *format_message(struct message *message, const void *arguments)
{
	rust_fmt_argument(message->text, message->text + sizeof(message->text) - 1, arguments);
	return message->text;
}

/* The format is a log level, followed by "%s: %pA" for a module's name and the text, or by "%pA". */
int rust_printk(const char *format, ...)
{
	struct message message = {};
	const char *module = NULL;
	va_list list;

	va_start(list, format);
	if (str_has_prefix(printk_skip_level(format), "%s"))
		module = va_arg(list, const char *);
	format_message(&message, va_arg(list, const void *));
	va_end(list);

	if (!module)
		return _printk("%.2s%s", format, message.text);
	return _printk("%.2s%s: %s", format, module, message.text);
}

/* The format is "%pA". */
void rust_dev_printk(const char *level, const struct device *dev, const char *format, ...)
{
	struct message message = {};
	va_list list;

	va_start(list, format);
	_dev_printk(level, dev, "%s", format_message(&message, va_arg(list, const void *)));
	va_end(list);
}

/* The format is "%pA". */
void rust_seq_printf(struct seq_file *file, const char *format, ...)
{
	size_t room, length;
	va_list list;
	char *start;

	room = seq_get_buf(file, &start);
	va_start(list, format);
	length = rust_fmt_argument(start, start + room, va_arg(list, const void *)) - start;
	va_end(list);
	seq_commit(file, length < room ? length : -1);
}

/* The kernel has this function, but does not export it. */
const char *fwnode_get_name_prefix(const struct fwnode_handle *fwnode)
{
	return fwnode_call_ptr_op(fwnode, get_name_prefix);
}
