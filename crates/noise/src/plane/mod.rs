//! Noise in two dimensions.
//!
//! Every lattice here has rows that run along x. What a lattice row gives a column of samples (a `Line`) is then the
//! same for all samples between two lattice rows, so a grid pays for hashing only once a lattice row.

mod broad;
mod grid;
mod points;
mod simplex;
mod square;
mod voronoi;

use crate::lanes::{Floats, Words};
use crate::lattice::{Axis, Split};
use crate::{Basis, Noise, dispatch};
use fearless_simd::prelude::*;

/// `LINES` lattice rows reach a sample.
trait Kernel<S: Simd, const LINES: usize>: Copy {
    /// Lattice cells per unit along x and z, at frequency 1.
    const DENSITY: [f64; 2] = [1.0, 1.0];
    /// Samples across a tile. Its lines should fit in the first-level cache, but narrow rows are slow to write.
    const TILE_WIDTH: usize = 256;
    type Column: Copy;
    type Line: Copy;

    fn column(axis: &Axis, x: Split<S>) -> Self::Column;
    fn line(column: &Self::Column, row: Words<S>, row_hash: Words<S>) -> Self::Line;
    /// All that [`Self::value`] needs to know of z.
    fn row_terms(fraction: Floats<S>, amplitude: f32) -> [Floats<S>; 4];
    /// `lines` starts at the sample's own lattice row.
    fn value(self, lines: &[Self::Line; LINES], row_terms: [Floats<S>; 4]) -> Floats<S>;
}

macro_rules! for_basis {
    ($noise:expr, $function:path, $($argument:expr),*) => {{
        let level = $noise.level;
        match $noise.basis {
            Basis::Perlin => dispatch!(level, simd => $function(simd, square::Perlin, $($argument),*)),
            Basis::Value => dispatch!(level, simd => $function(simd, square::Value, $($argument),*)),
            Basis::Simplex => dispatch!(level, simd => $function(simd, simplex::Simplex, $($argument),*)),
            other => dispatch!(level, simd => $function(simd, voronoi::Voronoi(other), $($argument),*)),
        }
    }};
}

impl Noise {
    /// Samples every pair of `xs` and `zs`, one row for each z. This is the fastest way to sample.
    ///
    /// # Panics
    /// If `values` does not hold exactly one value for each pair.
    pub fn fill_grid(&self, xs: &[f64], zs: &[f64], values: &mut [f32]) {
        assert_eq!(values.len(), xs.len() * zs.len(), "one value for each pair of x and z");
        if let [z] = *zs {
            // One row has nothing to share, and setting a grid up would be most of the work.
            self.fill_points(xs, &vec![z; xs.len()], values);
        } else if !values.is_empty() {
            let octaves = &self.octaves();
            let is_done = self.basis == Basis::Perlin
                && dispatch!(self.level, simd => broad::try_fill(simd, self, octaves, xs, zs, values));
            if !is_done {
                for_basis!(self, grid::fill, self, octaves, xs, zs, values);
            }
        }
    }

    /// Samples the points `(xs[i], zs[i])`, with the bits that [`Self::fill_grid`] gives them.
    ///
    /// # Panics
    /// If the slices differ in length.
    pub fn fill_points(&self, xs: &[f64], zs: &[f64], values: &mut [f32]) {
        assert!(xs.len() == values.len() && zs.len() == values.len(), "one x and one z for each value");
        for_basis!(self, points::fill, self, xs, zs, values);
    }

    /// Samples a grid like [`Self::fill_grid`], after moving each position by up to `distance` along x and z.
    /// The two noises of `warp` say how far.
    ///
    /// # Panics
    /// If `values` does not hold exactly one value for each pair.
    pub fn fill_warped_grid(&self, xs: &[f64], zs: &[f64], warp: &[Noise; 2], distance: f64, values: &mut [f32]) {
        let moved = |axis: usize, values: &mut [f32]| -> Vec<f64> {
            warp[axis].fill_grid(xs, zs, values);
            let mut positions = Vec::with_capacity(values.len());
            for (shifts, &z) in values.chunks(xs.len().max(1)).zip(zs) {
                let row = shifts.iter().zip(xs);
                positions.extend(row.map(|(&shift, &x)| [x, z][axis] + f64::from(shift) * distance));
            }
            positions
        };
        let (moved_xs, moved_zs) = (moved(0, values), moved(1, values));
        self.fill_points(&moved_xs, &moved_zs, values);
    }
}
