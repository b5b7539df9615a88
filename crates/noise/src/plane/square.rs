//! Perlin and value noise, which blend the four corners of a square.

use super::Kernel;
use crate::lanes::{Floats, Words, fade, lerp};
use crate::lattice::{Axis, Split, direction, scramble, signed_unit};
use fearless_simd::prelude::*;
use std::f32::consts::SQRT_2;

#[derive(Clone, Copy)]
pub struct Perlin;

#[derive(Clone, Copy)]
pub struct Value;

#[derive(Clone, Copy)]
pub struct Column<S: Simd> {
    hashes: [Words<S>; 2],
    shares: Shares<S>,
}

/// What the left and the right corner give a column.
#[derive(Clone, Copy)]
pub struct Shares<S: Simd> {
    own: [Floats<S>; 2],
    /// Each share times the distance from its corner.
    levers: [Floats<S>; 2],
}

impl<S: Simd> Shares<S> {
    #[cfg_attr(optimized, inline(always))]
    pub fn new(fraction: Floats<S>) -> Self {
        let right = fade(fraction);
        let left = 1.0 - right;
        Self { own: [left, right], levers: [left * fraction, right * (fraction - 1.0)] }
    }

    /// Perlin's, from the corners' gradients.
    #[cfg_attr(optimized, inline(always))]
    pub fn line(&self, left: [Floats<S>; 2], right: [Floats<S>; 2]) -> [Floats<S>; 2] {
        [left[0] * self.levers[0] + right[0] * self.levers[1], left[1] * self.own[0] + right[1] * self.own[1]]
    }
}

#[cfg_attr(optimized, inline(always))]
fn column<S: Simd>(axis: &Axis, x: Split<S>) -> Column<S> {
    Column { hashes: [axis.hash(x.cell), axis.hash(x.cell + 1)], shares: Shares::new(x.fraction) }
}

impl<S: Simd> Kernel<S, 2> for Perlin {
    type Column = Column<S>;
    /// The height on the lattice row, and its slope along z.
    type Line = [Floats<S>; 2];

    #[cfg_attr(optimized, inline(always))]
    fn column(axis: &Axis, x: Split<S>) -> Column<S> {
        column(axis, x)
    }

    #[cfg_attr(optimized, inline(always))]
    fn line(column: &Column<S>, _row: Words<S>, row_hash: Words<S>) -> Self::Line {
        let left = direction(scramble(column.hashes[0] ^ row_hash));
        let right = direction(scramble(column.hashes[1] ^ row_hash));
        column.shares.line(left, right)
    }

    #[cfg_attr(optimized, inline(always))]
    fn row_terms(fraction: Floats<S>, amplitude: f32) -> [Floats<S>; 4] {
        // Unit gradients reach 1/√2 at most.
        let scale = amplitude * SQRT_2;
        let below = fade(fraction) * scale;
        let above = scale - below;
        [above, above * fraction, below, below * (fraction - 1.0)]
    }

    #[cfg_attr(optimized, inline(always))]
    fn value(self, lines: &[Self::Line; 2], terms: [Floats<S>; 4]) -> Floats<S> {
        (lines[0][0] * terms[0] + lines[0][1] * terms[1]) + (lines[1][0] * terms[2] + lines[1][1] * terms[3])
    }
}

impl<S: Simd> Kernel<S, 2> for Value {
    type Column = Column<S>;
    type Line = Floats<S>;

    #[cfg_attr(optimized, inline(always))]
    fn column(axis: &Axis, x: Split<S>) -> Column<S> {
        column(axis, x)
    }

    #[cfg_attr(optimized, inline(always))]
    fn line(column: &Column<S>, _row: Words<S>, row_hash: Words<S>) -> Floats<S> {
        let left = signed_unit(scramble(column.hashes[0] ^ row_hash));
        let right = signed_unit(scramble(column.hashes[1] ^ row_hash));
        lerp(left, right, column.shares.own[1])
    }

    #[cfg_attr(optimized, inline(always))]
    fn row_terms(fraction: Floats<S>, amplitude: f32) -> [Floats<S>; 4] {
        let below = fade(fraction) * amplitude;
        [amplitude - below, below, below, below]
    }

    #[cfg_attr(optimized, inline(always))]
    fn value(self, lines: &[Floats<S>; 2], terms: [Floats<S>; 4]) -> Floats<S> {
        lines[0] * terms[0] + lines[1] * terms[1]
    }
}
