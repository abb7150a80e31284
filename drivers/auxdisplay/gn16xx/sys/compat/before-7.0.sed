# SPDX-License-Identifier: GPL-2.0

# The files for text reach the line display core through linedisp.rs in this directory.
s|^pub\(crate\) mod linedisp;$|& #[path = "../compat/linedisp.rs"] pub(crate) mod padded;|
s/linedisp::\{File, LineDisplay, MapKind\},/linedisp::{File, MapKind}, padded::LineDisplay,/

# A bool cannot be atomic yet.
/has_gone_off/ {
	s/Atomic<bool>/Atomic<u32>/
	s/\((true|false)\b/(u32::from(\1)/
	s/!(has_gone_off\.load\(Relaxed\))/\1 == 0/
}

# An ARef is not Unpin yet. In Linux 6.19, a mutex lets its data be changed only if that is Unpin.
/^pub\(super\) struct Worker \{$/,/^\}$/ s/^\}$/} impl Unpin for Worker {}/
