# SPDX-License-Identifier: GPL-2.0
#
# For the private copy of the kernel's rust/kernel/irq/request.rs, which the driver does not use.
#
# A recent rustc wants a lifetime bound on three functions that older kernels leave it out of. It
# must not be added where their callers lack it too, as in Linux 7.3.
/^impl<T: Handler + 'static> Registration<T>/,$ s/\(_callback<T: \(Threaded\)\?Handler\)>/\1 + 'static>/
