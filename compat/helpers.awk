# SPDX-License-Identifier: GPL-2.0
#
# Copies the kernel's files of helpers, which are the C functions through which Rust calls macros and
# inline functions. A helper keeps its body only if the variable `wanted` lists it, and otherwise
# becomes a prototype. So a helper that the module does not call may use what the kernel lacks.

# A macro makes some of the names, so each part that it pastes in matches any text.
match($0, /rust_helper_[A-Za-z0-9_#]+\(/) {
	name = substr($0, RSTART, RLENGTH - 1)
	gsub(/##[a-z]+(##)?/, "[a-z0-9_]*", name)
}

/^[{]/ && (" " wanted " ") !~ (" " name " ") {
	print ";"
	is_skipping = 1
}

!is_skipping { print }

/^[}]/ { is_skipping = 0 }
