// SPDX-License-Identifier: GPL-2.0

//! Takes the place of `portable-simd` while `core` is compiled. These are the names in the signature
//! of `slice::as_simd()`, which no kernel code calls.

pub mod simd {
    pub trait SimdElement {}
    pub trait SupportedLaneCount {}

    pub struct LaneCount<const N: usize>;
    pub struct Simd<T, const N: usize>([T; N]);
}
