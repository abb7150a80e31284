# SPDX-License-Identifier: GPL-2.0

# See time.rs.
s/\bDelta::from_nanos\b/kernel::time::delta_from_nanos/g
