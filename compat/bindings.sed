# SPDX-License-Identifier: GPL-2.0
#
# Gives the helpers and the constants of bindings.h the names by which Rust knows them.
s/pub fn rust_helper_(\w*)/#[link_name = "rust_helper_\1"] pub fn \1/
s/pub const RUST_CONST_HELPER_/pub const /
