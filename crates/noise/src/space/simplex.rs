//! Simplex noise: the four corners of one of the six tetrahedra in a skewed cube.

use super::{Samples, add, direction_3d, dot, scaled, side_hashes};
use crate::lanes::splat;
use crate::lattice::{Axis, Split, scramble};
use fearless_simd::{mask32x16, prelude::*};

/// With the often-used 0.6, a corner would reach past its tetrahedra and the noise would jump.
const REACH_SQUARED: f32 = 0.5;
/// Unit gradients reach 1/107.6 at most.
const SCALE: f32 = 107.5;

#[inline(always)]
pub(super) fn skew([x, y, z]: [f64; 3]) -> [f64; 3] {
    let shift = (x + y + z) * (1.0 / 3.0);
    [x + shift, y + shift, z + shift]
}

#[inline(always)]
pub(super) fn sample<S: Simd>(axes: &[Axis; 3], at: &[Split<S>; 3]) -> Samples<S> {
    let hashes = side_hashes(axes, at);
    let [x, y, z] = [at[0].fraction, at[1].fraction, at[2].fraction];
    let (xy, xz, yz) = (x.simd_ge(y), x.simd_ge(z), y.simd_ge(z));
    // The corners lie on the way across the cube that takes the largest fraction's axis first.
    let corners = [
        [mask32x16::splat(x.simd, false); 3],
        [xy & xz, !xy & yz, !xz & !yz],
        [xy | xz, !xy | yz, !xz | !yz],
        [mask32x16::splat(x.simd, true); 3],
    ];

    let zero = splat(x.simd, 0.0);
    let mut sum = Samples { value: zero, gradient: [zero; 3] };
    for [far_x, far_y, far_z] in corners {
        let joined = far_x.select(hashes[0][1], hashes[0][0])
            ^ far_y.select(hashes[1][1], hashes[1][0])
            ^ far_z.select(hashes[2][1], hashes[2][0]);
        let skewed = [far_x.select(x - 1.0, x), far_y.select(y - 1.0, y), far_z.select(z - 1.0, z)];
        let offset = add(skewed, [(skewed[0] + skewed[1] + skewed[2]) * (-1.0 / 6.0); 3]);
        let gradient = direction_3d(scramble(joined));
        let rise = dot(gradient, offset);
        let falloff = (REACH_SQUARED - dot(offset, offset)).max(zero);
        let cubed = falloff * falloff * falloff * SCALE;
        sum.value += cubed * falloff * rise;
        sum.gradient = add(sum.gradient, add(scaled(gradient, cubed * falloff), scaled(offset, cubed * rise * -8.0)));
    }
    sum
}
