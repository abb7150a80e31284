// SPDX-License-Identifier: GPL-2.0

//! Strings, with as much of the number parser of Linux 6.19 as the driver uses.

pub use kernel::str::*;

/// Parsing numbers.
pub mod parse_int {
    use kernel::{prelude::*, str::BStr};

    /// A number that can be read from text.
    pub trait ParseInt: Sized {
        /// Parses a decimal number. Unlike the real function, this knows no other base.
        fn from_str(text: &BStr) -> Result<Self>;
    }

    impl ParseInt for u32 {
        fn from_str(text: &BStr) -> Result<Self> {
            core::str::from_utf8(text)?.parse().or(Err(EINVAL))
        }
    }
}
