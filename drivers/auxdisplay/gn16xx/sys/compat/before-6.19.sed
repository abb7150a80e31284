# SPDX-License-Identifier: GPL-2.0

# The kernel has a string type of its own, which a literal does not give.
s/(^|[ ([{])c("[^"]*")/\1kernel::c_str!(\2)/g

# A group's list of attributes is not in a union yet.
s/\.__bindgen_anon_2\.attrs\b/.attrs/

# The module cannot import a namespace. It need not, because the line display core is part of it.
/^ *imports_ns: /s/.*//
