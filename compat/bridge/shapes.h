/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The driver reaches three members through the unions that they are in on Linux 7.3. bindgen uses these
 * structures in place of the kernel's, so that they have that shape on any kernel. The check of layouts
 * compares them with the real ones.
 */

#define POINTERS_BEFORE(type, member) (offsetof(struct type, member) / sizeof(void *))
#define POINTERS_AFTER(type, member) \
	((sizeof(struct type) - offsetofend(struct type, member)) / sizeof(void *))

/** <div rustbindgen replaces="attribute_group"></div> */
struct compat_attribute_group {
	union { void *compat_filler_before[POINTERS_BEFORE(attribute_group, attrs)]; };
	union { struct attribute **attrs; };
	void *compat_filler_after[POINTERS_AFTER(attribute_group, attrs)];
};

/** <div rustbindgen replaces="device_attribute"></div> */
struct compat_device_attribute {
	struct attribute attr;
	union { ssize_t (*show)(struct device *, struct device_attribute *, char *); };
	void *compat_filler_between[POINTERS_BEFORE(device_attribute, store) -
				    POINTERS_BEFORE(device_attribute, show) - 1];
	union { ssize_t (*store)(struct device *, struct device_attribute *, const char *, size_t); };
	void *compat_filler_after[POINTERS_AFTER(device_attribute, store)];
};

/* That check does not see types. A later kernel may add const, which changes nothing for the driver. */
#define HAS_TYPE(type, member, plain, with_const) \
	_Generic(((struct type *)0)->member, plain: true, with_const: true, default: false)

static_assert(HAS_TYPE(attribute_group, attrs, struct attribute **, const struct attribute *const *));
static_assert(HAS_TYPE(device_attribute, show,
		       ssize_t (*)(struct device *, struct device_attribute *, char *),
		       ssize_t (*)(struct device *, const struct device_attribute *, char *)));
static_assert(HAS_TYPE(device_attribute, store,
		       ssize_t (*)(struct device *, struct device_attribute *, const char *, size_t),
		       ssize_t (*)(struct device *, const struct device_attribute *, const char *, size_t)));
