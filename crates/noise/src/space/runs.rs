//! Simplex noise along a path of near points. A run of them lies in one tetrahedron, so its corners' gradients, which are
//! most of the work, are made once for the run.

use super::simplex::{self, Order};
use super::{BLOCK, Positions, Samples, VECTORS, Vector};
use crate::fractal::Octave;
use crate::lanes::{Floats, LANES, splat};
use crate::spread::Spread;
use crate::vectorize;
use fearless_simd::prelude::*;

/// No sum of these, each taken −1, 0 or 1 times, is 0 unless all are left out. So when any fraction wraps about, the
/// weighted sum of the fractions jumps by 1 at least, less the step.
const WEIGHTS: [f64; 3] = [1.0, 2.0, 4.0];
/// Of a weighted step, in lattice cells. It is safely below half of that jump.
const LONGEST_STEP: f64 = 0.45;

pub(super) struct Runs<S: Simd> {
    fractions: [Vector<S>; VECTORS],
    /// A bit for each point that starts a run.
    starts: [u16; VECTORS],
    /// Each run's first point.
    firsts: Positions,
    /// For each corner and axis, each run's part of the gradient. There is room to load a vector at the last run.
    gradients: [[[f32; BLOCK + LANES]; 3]; 4],
}

/// The longest weighted step from a point to the next, with room for rounding. It is not a number if a position is not.
#[cfg_attr(optimized, inline(always))]
pub(super) fn longest_step(positions: &Positions, count: usize) -> f64 {
    let mut longest = 0;
    for point in 1..count.min(BLOCK) {
        let along = |axis: usize| WEIGHTS[axis] * (positions[axis][point] - positions[axis][point - 1]).abs();
        // Without their signs, floats order as their bits do, and NaN comes last.
        longest = longest.max((along(0) + along(1) + along(2)).to_bits());
    }
    f64::from_bits(longest) + 1e-12 * (positions[0][0].abs() + positions[1][0].abs() + positions[2][0].abs())
}

#[cfg_attr(optimized, inline(always))]
pub(super) fn are_long(longest_step: f64, octave: &Octave) -> bool {
    longest_step * octave.frequency.abs() < LONGEST_STEP
}

impl<S: Simd> Runs<S> {
    #[cfg_attr(optimized, inline(always))]
    pub fn new(simd: S) -> Self {
        Self {
            fractions: [[splat(simd, 0.0); 3]; VECTORS],
            starts: [0; VECTORS],
            firsts: [[0.0; BLOCK]; 3],
            gradients: [[[0.0; BLOCK + LANES]; 3]; 4],
        }
    }

    /// For the first `vectors` of `positions`, in an octave whose runs [`are_long`].
    #[cfg_attr(optimized, inline(always))]
    pub fn find(&mut self, simd: S, positions: &Positions, vectors: usize, octave: &Octave) {
        vectorize!(simd => self.mark_starts(simd, positions, vectors, octave));
        vectorize!(simd => self.make_gradients(simd, positions, octave));
    }

    #[cfg_attr(optimized, inline(always))]
    fn make_gradients(&mut self, simd: S, positions: &Positions, octave: &Octave) {
        let mut count = 0;
        for (word, four) in self.starts.as_chunks::<4>().0.iter().enumerate() {
            let mut starts = four.iter().rev().fold(0, |later, &own| later << LANES | u64::from(own));
            while starts != 0 {
                let point = 64 * word + starts.trailing_zeros() as usize;
                for (firsts, positions) in self.firsts.iter_mut().zip(positions) {
                    firsts[count % BLOCK] = positions[point % BLOCK];
                }
                (count, starts) = (count + 1, starts & (starts - 1));
            }
        }
        for vector in 0..count.div_ceil(LANES).min(VECTORS) {
            let gradients = simplex::gradients(&octave.axes, &super::split(simd, &self.firsts, vector, octave));
            for (parts, table) in gradients.as_flattened().iter().zip(self.gradients.as_flattened_mut()) {
                parts.store_array(&mut table.as_chunks_mut().0[vector]);
            }
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn mark_starts(&mut self, simd: S, positions: &Positions, vectors: usize, octave: &Octave) {
        for (vector, fractions) in self.fractions.iter_mut().enumerate().take(vectors) {
            let [x, y, z] = super::split(simd, positions, vector, octave);
            *fractions = [x.fraction, y.fraction, z.fraction];
        }
        // So far from any sum that the first point starts a run.
        let mut sums_before: Floats<S> = splat(simd, -1e3);
        self.starts = [0; VECTORS];
        for (starts, &[x, y, z]) in self.starts.iter_mut().zip(&self.fractions).take(vectors) {
            // Another order is a jump too, which no wrap can cancel.
            let (Order { xy, xz, yz }, [a, b, c]) =
                (Order::of([x, y, z]), [x, y * WEIGHTS[1] as f32, z * WEIGHTS[2] as f32]);
            let sums = xy.select(a + 16.0, a) + xz.select(b + 32.0, b) + yz.select(c + 64.0, c);
            *starts = (sums - sums_before.slide::<{ LANES - 1 }>(sums)).abs().simd_gt(0.5).to_bitmask() as u16;
            sums_before = sums;
        }
    }

    /// `runs_before` counts those that start before the vector, and is moved on past it.
    #[cfg_attr(optimized, inline(always))]
    pub fn sample(&self, simd: S, vector: usize, runs_before: &mut usize) -> Samples<S> {
        let starts = self.starts[vector];
        let spread = Spread::new(simd, *runs_before, starts);
        *runs_before += starts.count_ones() as usize;
        let mut gradients = [[splat(simd, 0.0); 3]; 4];
        for (part, table) in gradients.as_flattened_mut().iter_mut().zip(self.gradients.as_flattened()) {
            *part = spread.of(table);
        }
        simplex::blend(self.fractions[vector], gradients)
    }
}
