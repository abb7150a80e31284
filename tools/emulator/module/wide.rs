// SPDX-License-Identifier: GPL-2.0

//! 64-bit numbers on 32-bit ARM, where Rust's own division of them panics.

use core::fmt;
use kernel::time::Delta;

/// Divides numbers below 2^63.
#[inline]
pub(crate) fn divide(dividend: u64, divisor: u64) -> u64 {
    (Delta::from_nanos(dividend as i64) / Delta::from_nanos(divisor as i64)) as u64
}

/// A number to print, which takes divisions too.
pub(crate) struct Decimal(pub(crate) u64);

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const BILLION: u64 = 1_000_000_000;
        let high = divide(self.0, BILLION);
        let low = (self.0 - high * BILLION) as u32;
        match high {
            0 => write!(f, "{low}"),
            _ => write!(f, "{}{low:09}", Self(high)),
        }
    }
}
