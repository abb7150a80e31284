# SPDX-License-Identifier: GPL-2.0
#
# For the private copy of the kernel's rust/kernel/driver.rs.
#
# In Linux 7.2, the crate also looks for a compatible in the ACPI tables, through a function that the
# kernel does not export. The driver takes its devices only from the devicetree.
/fn of_id_info/,/fn id_info/ s/#\[cfg(CONFIG_ACPI)\]/#[cfg(any())]/
