//! Simplex noise: the four corners of one of the six tetrahedra in a skewed cube.

use super::{Samples, Vector, add, dot, latitude, scaled, side_hashes, turned};
use crate::lanes::splat;
use crate::lattice::{Axis, Split, scramble};
use fearless_simd::{mask32x16, prelude::*};

/// With the often-used 0.6, a corner would reach past its tetrahedra and the noise would jump.
const REACH_SQUARED: f32 = 0.5;
/// Unit gradients reach 1/107.6 at most.
const SCALE: f32 = 107.5;

/// One step for all four corners. Taken corner by corner, each step would wait for the one before it.
macro_rules! each_corner {
    ($corner:ident => $step:expr) => {
        [
            {
                let $corner = 0;
                $step
            },
            {
                let $corner = 1;
                $step
            },
            {
                let $corner = 2;
                $step
            },
            {
                let $corner = 3;
                $step
            },
        ]
    };
}

#[cfg_attr(optimized, inline(always))]
pub(super) fn skew([x, y, z]: [f64; 3]) -> [f64; 3] {
    let shift = (x + y + z) * (1.0 / 3.0);
    [x + shift, y + shift, z + shift]
}

/// Which of two axes has the larger fraction. That says which tetrahedron a point lies in.
pub(super) struct Order<S: Simd> {
    pub xy: mask32x16<S>,
    pub xz: mask32x16<S>,
    pub yz: mask32x16<S>,
}

impl<S: Simd> Order<S> {
    #[cfg_attr(optimized, inline(always))]
    pub fn of([x, y, z]: Vector<S>) -> Self {
        Self { xy: x.simd_ge(y), xz: x.simd_ge(z), yz: y.simd_ge(z) }
    }

    /// For each corner and axis, whether it lies on the cube's far side. The corners are on the way across the cube
    /// that takes the largest fraction's axis first.
    #[cfg_attr(optimized, inline(always))]
    fn corners(self, simd: S) -> [[mask32x16<S>; 3]; 4] {
        let Self { xy, xz, yz } = self;
        [
            [mask32x16::splat(simd, false); 3],
            [xy & xz, !xy & yz, !xz & !yz],
            [xy | xz, !xy | yz, !xz | !yz],
            [mask32x16::splat(simd, true); 3],
        ]
    }
}

#[cfg_attr(optimized, inline(always))]
pub(super) fn sample<S: Simd>(axes: &[Axis; 3], at: &[Split<S>; 3]) -> Samples<S> {
    blend([at[0].fraction, at[1].fraction, at[2].fraction], gradients(axes, at))
}

/// Those of the four corners.
#[cfg_attr(optimized, inline(always))]
pub(super) fn gradients<S: Simd>(axes: &[Axis; 3], at: &[Split<S>; 3]) -> [Vector<S>; 4] {
    let (hashes, fractions) = (side_hashes(axes, at), [at[0].fraction, at[1].fraction, at[2].fraction]);
    let ([x, y, z], is_far) = (hashes, Order::of(fractions).corners(fractions[0].simd));
    let hashes = each_corner!(c => {
        scramble(is_far[c][0].select(x[1], x[0]) ^ is_far[c][1].select(y[1], y[0]) ^ is_far[c][2].select(z[1], z[0]))
    });
    let latitudes = each_corner!(c => latitude(hashes[c]));
    each_corner!(c => turned(latitudes[c], hashes[c]))
}

#[cfg_attr(optimized, inline(always))]
pub(super) fn blend<S: Simd>(fractions: Vector<S>, gradients: [Vector<S>; 4]) -> Samples<S> {
    let ([x, y, z], zero) = (fractions, splat(fractions[0].simd, 0.0));
    let is_far = Order::of(fractions).corners(x.simd);
    let skewed = each_corner!(c => {
        [is_far[c][0].select(x - 1.0, x), is_far[c][1].select(y - 1.0, y), is_far[c][2].select(z - 1.0, z)]
    });
    let shifts = each_corner!(c => (skewed[c][0] + skewed[c][1] + skewed[c][2]) * (-1.0 / 6.0));
    let offsets = each_corner!(c => add(skewed[c], [shifts[c]; 3]));
    let squares = each_corner!(c => dot(offsets[c], offsets[c]));
    let falloffs = each_corner!(c => (REACH_SQUARED - squares[c]).max(zero));
    let rises = each_corner!(c => dot(gradients[c], offsets[c]));
    let cubes = each_corner!(c => falloffs[c] * falloffs[c]);
    let cubes = each_corner!(c => cubes[c] * falloffs[c]);
    let cubes = each_corner!(c => cubes[c] * SCALE);
    let weights = each_corner!(c => cubes[c] * falloffs[c]);
    let values = each_corner!(c => weights[c] * rises[c]);
    let slopes =
        each_corner!(c => add(scaled(gradients[c], weights[c]), scaled(offsets[c], cubes[c] * rises[c] * -8.0)));
    Samples {
        value: zero + values[0] + values[1] + values[2] + values[3],
        gradient: add(add(add(add([zero; 3], slopes[0]), slopes[1]), slopes[2]), slopes[3]),
    }
}
