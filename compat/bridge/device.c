// SPDX-License-Identifier: GPL-2.0
/* Devices and their properties. */

#include <linux/device.h>
#include <linux/property.h>

/* An older kernel has this inline. */
bool rust_helper_fwnode_property_read_bool(const struct fwnode_handle *node, const char *name)
{
	return fwnode_property_read_bool(node, name);
}

/* The kernel has this function, but does not export it. */
const char *rust_helper_fwnode_get_name_prefix(const struct fwnode_handle *node)
{
	return fwnode_call_ptr_op(node, get_name_prefix);
}

#ifndef HAVE___dev_fwnode
struct fwnode_handle *rust_helper___dev_fwnode(struct device *dev)
{
	return dev_fwnode(dev);
}
#endif

#ifndef HAVE___devres_alloc_node
void *rust_helper___devres_alloc_node(dr_release_t release, size_t size, gfp_t flags, int node,
				      const char *name)
{
	return devres_alloc_node(release, size, flags, node);
}
#endif

#ifndef HAVE_device_is_bound
/* The driver core sets this state when a probe has succeeded, and leaves it when unbinding begins. */
bool rust_helper_device_is_bound(struct device *dev)
{
	return READ_ONCE(dev->links.status) == DL_DEV_DRIVER_BOUND;
}
#endif
