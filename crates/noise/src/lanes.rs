//! The vector types of all kernels.
//!
//! Kernels keep to operations that IEEE 754 defines exactly. Fused multiply-add, approximate reciprocals and
//! reductions across lanes differ between instruction sets, so none is used.

use fearless_simd::{f32x16, prelude::*, u32x16};

pub const LANES: usize = 16;
pub type Floats<S> = f32x16<S>;
pub type Words<S> = u32x16<S>;

#[cfg_attr(optimized, inline(always))]
pub fn splat<S: Simd>(simd: S, value: f32) -> Floats<S> {
    Floats::splat(simd, value)
}

/// Up to `LANES` values, with zeros after them.
#[cfg_attr(optimized, inline(always))]
pub fn padded(values: &[f64]) -> [f64; LANES] {
    if let Some(full) = values.first_chunk() {
        return *full;
    }
    let mut lanes = [0.0; LANES];
    lanes[..values.len()].copy_from_slice(values);
    lanes
}

/// Stores as many lanes as `destination` holds.
#[cfg_attr(optimized, inline(always))]
pub fn store<S: Simd>(values: Floats<S>, destination: &mut [f32]) {
    match destination.first_chunk_mut() {
        Some(full) => values.store_array(full),
        None => {
            let count = destination.len();
            destination.copy_from_slice(&values.as_slice()[..count]);
        }
    }
}

/// Perlin's quintic, whose first two derivatives vanish at 0 and 1.
#[cfg_attr(optimized, inline(always))]
pub fn fade<S: Simd>(t: Floats<S>) -> Floats<S> {
    t * t * t * (t * (t * 6.0 - 15.0) + 10.0)
}

#[cfg_attr(optimized, inline(always))]
pub fn fade_slope<S: Simd>(t: Floats<S>) -> Floats<S> {
    let product = t * (t - 1.0);
    product * product * 30.0
}

#[cfg_attr(optimized, inline(always))]
pub fn lerp<S: Simd>(from: Floats<S>, to: Floats<S>, t: Floats<S>) -> Floats<S> {
    from + (to - from) * t
}
