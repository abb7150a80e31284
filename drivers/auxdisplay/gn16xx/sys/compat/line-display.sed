# SPDX-License-Identifier: GPL-2.0
#
# For the module's copy of the kernel's drivers/auxdisplay/line-display.c. The source may be an early
# release of its series, which lacks these two fixes. Neither changes a later release.

# In Linux 6.19, a display that is being released is looked up in a list that it has left.
/^static void linedisp_release(/,/^}/ s/to_linedisp(dev)/container_of(dev, struct linedisp, dev)/

# Up to Linux 7.0, the byte before an empty message is read.
s/if (msg\[count - 1\] == /if (count \&\& msg[count - 1] == /
