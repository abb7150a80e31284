// SPDX-License-Identifier: GPL-2.0
/* Devices and their properties. */

#include <linux/device.h>
#include <linux/of.h>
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

/* An older kernel can count more arguments than it has stored, and the crate would read them all. */
int rust_helper_fwnode_property_get_reference_args(const struct fwnode_handle *node, const char *name,
						   const char *count_name, unsigned int count,
						   unsigned int index, struct fwnode_reference_args *args)
{
	int error = fwnode_property_get_reference_args(node, name, count_name, count, index, args);

	if (error || args->nargs <= ARRAY_SIZE(args->args))
		return error;
	fwnode_handle_put(args->fwnode);
	args->fwnode = NULL;
	return -EINVAL;
}

/*
 * If a map lacks the specifier, an older kernel puts the map's node, and yet reports success. A real
 * success never ends at a node that has a map.
 */
int rust_helper_of_parse_phandle_with_args_map(const struct device_node *node, const char *name,
					       const char *stem, int index, struct of_phandle_args *args)
{
	int error = of_parse_phandle_with_args_map(node, name, stem, index, args);
	char map[32];

	snprintf(map, sizeof(map), "%s-map", stem);
	return !error && of_find_property(args->np, map, NULL) ? -ENOENT : error;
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
