//! Voronoi noise: distances to one jittered point in each of the nine nearest cells.

use super::Kernel;
use crate::Basis;
use crate::lanes::{Floats, Words, splat};
use crate::lattice::{Axis, Split, VORONOI_REACH, scramble, voronoi_offset};
use fearless_simd::prelude::*;

#[derive(Clone, Copy)]
pub struct Voronoi(pub Basis);

#[derive(Clone, Copy)]
pub struct Point<S: Simd> {
    dx_squared: Floats<S>,
    z_in_cell: Floats<S>,
}

#[cfg_attr(optimized, inline(always))]
fn point<S: Simd>(joined_hash: Words<S>, x_in_cell: Floats<S>) -> Point<S> {
    let hash = scramble(joined_hash);
    let dx = x_in_cell - voronoi_offset(hash);
    Point { dx_squared: dx * dx, z_in_cell: voronoi_offset(hash << 10) }
}

impl<S: Simd> Kernel<S, 3> for Voronoi {
    type Column = ([Words<S>; 3], Floats<S>);
    type Line = [Point<S>; 3];

    #[cfg_attr(optimized, inline(always))]
    fn column(axis: &Axis, x: Split<S>) -> Self::Column {
        ([axis.hash(x.cell - 1), axis.hash(x.cell), axis.hash(x.cell + 1)], x.fraction)
    }

    #[cfg_attr(optimized, inline(always))]
    fn line(&(hashes, x): &Self::Column, _row: Words<S>, row_hash: Words<S>) -> Self::Line {
        [point(hashes[0] ^ row_hash, x + 1.0), point(hashes[1] ^ row_hash, x), point(hashes[2] ^ row_hash, x - 1.0)]
    }

    #[cfg_attr(optimized, inline(always))]
    fn row_terms(fraction: Floats<S>, amplitude: f32) -> [Floats<S>; 4] {
        [fraction + 1.0, fraction, fraction - 1.0, splat(fraction.simd, amplitude)]
    }

    #[cfg_attr(optimized, inline(always))]
    fn value(self, lines: &[Self::Line; 3], terms: [Floats<S>; 4]) -> Floats<S> {
        let mut nearest = splat(terms[0].simd, VORONOI_REACH * VORONOI_REACH);
        let mut second = nearest;
        for (line, &z) in lines.iter().zip(&terms) {
            for point in line {
                let dz = z - point.z_in_cell;
                let squared = point.dx_squared + dz * dz;
                second = second.min(nearest.max(squared));
                nearest = nearest.min(squared);
            }
        }
        let distance = match self.0 {
            Basis::VoronoiF2 => second.sqrt(),
            Basis::VoronoiF2MinusF1 => second.sqrt() - nearest.sqrt(),
            _ => nearest.sqrt(),
        };
        (distance * (2.0 / VORONOI_REACH) - 1.0) * terms[3]
    }
}
