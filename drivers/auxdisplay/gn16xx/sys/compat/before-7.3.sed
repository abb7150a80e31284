# SPDX-License-Identifier: GPL-2.0

# A file without the prelude needs the trait from time.rs too.
s/^use kernel::time::Delta;$/#[allow(unused_imports)] use kernel::time::{Delta, RoundUp as _};/
