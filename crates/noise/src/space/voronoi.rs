//! Voronoi noise: distances to one jittered point in each of the 27 nearest cells.

use super::{Samples, Vector, add, dot, scaled};
use crate::Basis;
use crate::lanes::{Floats, splat};
use crate::lattice::{Axis, Split, VORONOI_REACH, scramble, voronoi_offset};
use fearless_simd::{mask32x16, prelude::*};

#[derive(Clone, Copy)]
struct Candidate<S: Simd> {
    distance_squared: Floats<S>,
    offset: Vector<S>,
}

#[cfg_attr(optimized, inline(always))]
fn choose<S: Simd>(mask: mask32x16<S>, yes: Candidate<S>, no: Candidate<S>) -> Candidate<S> {
    let (a, b) = (yes.offset, no.offset);
    Candidate {
        distance_squared: mask.select(yes.distance_squared, no.distance_squared),
        offset: [mask.select(a[0], b[0]), mask.select(a[1], b[1]), mask.select(a[2], b[2])],
    }
}

/// The distance, times `factor`.
#[cfg_attr(optimized, inline(always))]
fn distance<S: Simd>(candidate: Candidate<S>, factor: f32) -> Samples<S> {
    let distance = candidate.distance_squared.sqrt();
    Samples { value: distance * factor, gradient: scaled(candidate.offset, factor / (distance + 1e-20)) }
}

#[cfg_attr(optimized, inline(always))]
pub(super) fn sample<S: Simd>(basis: Basis, axes: &[Axis; 3], at: &[Split<S>; 3]) -> Samples<S> {
    let simd = at[0].fraction.simd;
    let mut sides = [[(at[0].cell, at[0].fraction); 3]; 3];
    for ((sides, axis), at) in sides.iter_mut().zip(axes).zip(at) {
        for (side, step) in sides.iter_mut().zip(0u32..) {
            *side = (axis.hash(at.cell + step), at.fraction + (1.0 - step as f32));
        }
    }

    let out_of_reach = splat(simd, VORONOI_REACH * VORONOI_REACH);
    let mut nearest = Candidate { distance_squared: out_of_reach, offset: [splat(simd, 0.0); 3] };
    let mut second = nearest;
    for cell in 0..27 {
        let (x, y, z) = (sides[0][cell % 3], sides[1][cell / 3 % 3], sides[2][cell / 9]);
        let hash = scramble(x.0 ^ y.0 ^ z.0);
        let offset = [x.1 - voronoi_offset(hash), y.1 - voronoi_offset(hash << 8), z.1 - voronoi_offset(hash << 16)];
        let point = Candidate { distance_squared: dot(offset, offset), offset };
        let is_nearest = point.distance_squared.simd_lt(nearest.distance_squared);
        let is_second = point.distance_squared.simd_lt(second.distance_squared);
        second = choose(is_nearest, nearest, choose(is_second, point, second));
        nearest = choose(is_nearest, point, nearest);
    }

    let (of_nearest, of_second) = match basis {
        Basis::VoronoiF2 => (0.0, 1.0),
        Basis::VoronoiF2MinusF1 => (-1.0, 1.0),
        _ => (1.0, 0.0),
    };
    let nearest = distance(nearest, of_nearest * 2.0 / VORONOI_REACH);
    let second = distance(second, of_second * 2.0 / VORONOI_REACH);
    Samples { value: nearest.value + second.value - 1.0, gradient: add(nearest.gradient, second.gradient) }
}
