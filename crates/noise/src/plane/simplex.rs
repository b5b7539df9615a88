//! Simplex noise, on a lattice of equilateral triangles whose odd rows are shifted by half an edge.
//!
//! A sample takes the two nearest points of the row above and of the row below. One of the four is always out of
//! reach and adds zero, which is cheaper than finding out which.

use super::Kernel;
use crate::lanes::{Floats, Words, splat};
use crate::lattice::{Axis, Split, direction, scramble};
use fearless_simd::prelude::*;

const EDGE: f64 = 0.816_496_580_927_726;
const ROW_HEIGHT: f64 = std::f64::consts::FRAC_1_SQRT_2;
const REACH_SQUARED: f32 = 0.5;
/// Unit gradients reach 1/99.2 at most.
const SCALE: f32 = 99.2;

#[derive(Clone, Copy)]
pub struct Simplex;

/// The points either side of a sample, in rows of one parity.
#[derive(Clone, Copy)]
pub struct Neighbours<S: Simd> {
    hashes: [Words<S>; 2],
    from_left: Floats<S>,
}

#[derive(Clone, Copy)]
pub struct Point<S: Simd> {
    dx_squared: Floats<S>,
    rise_along_x: Floats<S>,
    slope_along_z: Floats<S>,
}

#[cfg_attr(optimized, inline(always))]
fn point<S: Simd>(joined_hash: Words<S>, dx: Floats<S>) -> Point<S> {
    let gradient = direction(scramble(joined_hash));
    Point { dx_squared: dx * dx, rise_along_x: gradient[0] * dx, slope_along_z: gradient[1] }
}

#[cfg_attr(optimized, inline(always))]
fn influence<S: Simd>(point: &Point<S>, reach_left: Floats<S>, dz: Floats<S>) -> Floats<S> {
    let falloff = (reach_left - point.dx_squared).max(splat(dz.simd, 0.0));
    let squared = falloff * falloff;
    squared * squared * (point.rise_along_x + point.slope_along_z * dz)
}

impl<S: Simd> Kernel<S, 2> for Simplex {
    const DENSITY: [f64; 2] = [1.0 / EDGE, 1.0 / ROW_HEIGHT];
    const TILE_WIDTH: usize = 128;
    type Column = [Neighbours<S>; 2];
    type Line = [Point<S>; 2];

    #[cfg_attr(optimized, inline(always))]
    fn column(axis: &Axis, x: Split<S>) -> Self::Column {
        let (before, own, after) = (axis.hash(x.cell - 1), axis.hash(x.cell), axis.hash(x.cell + 1));
        let past_middle = x.fraction.simd_ge(0.5);
        let even = Neighbours { hashes: [own, after], from_left: x.fraction * EDGE as f32 };
        let odd = Neighbours {
            hashes: [past_middle.select(own, before), past_middle.select(after, own)],
            from_left: past_middle.select(x.fraction - 0.5, x.fraction + 0.5) * EDGE as f32,
        };
        [even, odd]
    }

    #[cfg_attr(optimized, inline(always))]
    fn line([even, odd]: &Self::Column, row: Words<S>, row_hash: Words<S>) -> Self::Line {
        let is_even = (row & 1).simd_eq(0);
        let from_left = is_even.select(even.from_left, odd.from_left);
        [
            point(is_even.select(even.hashes[0], odd.hashes[0]) ^ row_hash, from_left),
            point(is_even.select(even.hashes[1], odd.hashes[1]) ^ row_hash, from_left - EDGE as f32),
        ]
    }

    #[cfg_attr(optimized, inline(always))]
    fn row_terms(fraction: Floats<S>, amplitude: f32) -> [Floats<S>; 4] {
        let above = fraction * ROW_HEIGHT as f32;
        let below = above - ROW_HEIGHT as f32;
        [above, REACH_SQUARED - above * above, REACH_SQUARED - below * below, splat(above.simd, amplitude * SCALE)]
    }

    #[cfg_attr(optimized, inline(always))]
    fn value(self, lines: &[Self::Line; 2], [above, reach_above, reach_below, scale]: [Floats<S>; 4]) -> Floats<S> {
        let below = above - ROW_HEIGHT as f32;
        let upper = influence(&lines[0][0], reach_above, above) + influence(&lines[0][1], reach_above, above);
        let lower = influence(&lines[1][0], reach_below, below) + influence(&lines[1][1], reach_below, below);
        (upper + lower) * scale
    }
}
