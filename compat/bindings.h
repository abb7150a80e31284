/* SPDX-License-Identifier: GPL-2.0 */
/* What bindgen reads: the kernel's headers, the helpers, the bridge, and the module's own header. */

#include "bridge/bridge.h"
#include "helpers.h"
#include "bridge/bridge.c"
#include "sys/bindings.h"

#ifdef COMPAT_FOR_KERNEL_CRATE
#include "bridge/shapes.h"
#endif

/* bindgen evaluates constants, but not every macro. */
#define CONSTANT(type, name) const type RUST_CONST_HELPER_##name = name
CONSTANT(size_t, ARCH_KMALLOC_MINALIGN);
CONSTANT(size_t, PAGE_SIZE);
CONSTANT(gfp_t, GFP_ATOMIC);
CONSTANT(gfp_t, GFP_KERNEL);
CONSTANT(gfp_t, GFP_KERNEL_ACCOUNT);
CONSTANT(gfp_t, GFP_NOWAIT);
CONSTANT(gfp_t, __GFP_HIGHMEM);
CONSTANT(gfp_t, __GFP_NOWARN);
CONSTANT(gfp_t, __GFP_ZERO);
/* Its enum has no name on an older kernel. */
CONSTANT(int, WORK_CPU_UNBOUND);
