//! Perlin and value noise, which blend the eight corners of a cube.

use super::{Samples, add, direction_3d, dot, scaled, side_hashes};
use crate::lanes::{fade, fade_slope, splat};
use crate::lattice::{Axis, Split, scramble, signed_unit};
use fearless_simd::prelude::*;

/// Unit gradients reach √3/2 at most.
const PERLIN_SCALE: f32 = 1.154_7;

#[cfg_attr(optimized, inline(always))]
pub(super) fn perlin<S: Simd>(axes: &[Axis; 3], at: &[Split<S>; 3]) -> Samples<S> {
    let Samples { value, gradient } = blend::<S, true>(axes, at);
    Samples { value: value * PERLIN_SCALE, gradient: scaled(gradient, splat(value.simd, PERLIN_SCALE)) }
}

#[cfg_attr(optimized, inline(always))]
pub(super) fn value<S: Simd>(axes: &[Axis; 3], at: &[Split<S>; 3]) -> Samples<S> {
    blend::<S, false>(axes, at)
}

#[cfg_attr(optimized, inline(always))]
fn blend<S: Simd, const HAS_GRADIENTS: bool>(axes: &[Axis; 3], at: &[Split<S>; 3]) -> Samples<S> {
    let hashes = side_hashes(axes, at);
    let zero = splat(at[0].fraction.simd, 0.0);
    let (mut shares, mut slopes, mut offsets) = ([[zero; 2]; 3], [[zero; 2]; 3], [[zero; 2]; 3]);
    for (axis, &Split { fraction, .. }) in at.iter().enumerate() {
        shares[axis] = [1.0 - fade(fraction), fade(fraction)];
        slopes[axis] = [-fade_slope(fraction), fade_slope(fraction)];
        offsets[axis] = [fraction, fraction - 1.0];
    }

    let mut sum = Samples { value: zero, gradient: [zero; 3] };
    for corner in 0..8 {
        let (x, y, z) = (corner & 1, corner >> 1 & 1, corner >> 2);
        let hash = scramble(hashes[0][x] ^ hashes[1][y] ^ hashes[2][z]);
        let share = shares[0][x] * shares[1][y] * shares[2][z];
        let height = if HAS_GRADIENTS {
            let gradient = direction_3d(hash);
            sum.gradient = add(sum.gradient, scaled(gradient, share));
            dot(gradient, [offsets[0][x], offsets[1][y], offsets[2][z]])
        } else {
            signed_unit(hash)
        };
        let share_gradient = [
            slopes[0][x] * shares[1][y] * shares[2][z],
            shares[0][x] * slopes[1][y] * shares[2][z],
            shares[0][x] * shares[1][y] * slopes[2][z],
        ];
        sum.value += height * share;
        sum.gradient = add(sum.gradient, scaled(share_gradient, height));
    }
    sum
}
