//! Lattice coordinates and the random values at lattice points. Everything here defines output bytes.
//!
//! Each axis is hashed alone with its own keys, and a point's hash is the axes' hashes combined. So a grid hashes a
//! column once, nothing repeats within 2^32 cells, and another seed is not a shifted copy.

use crate::lanes::{Floats, LANES, Words};
use fearless_simd::{f64x8, i32x16, prelude::*};

/// Voronoi points stray this far, in all, about the middle of their cell along each axis. Any less would let
/// the lattice show.
pub const VORONOI_JITTER: f32 = 0.9;
/// No point outside the neighbouring cells is nearer than this, so distances cut off here have no jumps.
pub const VORONOI_REACH: f32 = 1.5 - VORONOI_JITTER / 2.0;

/// One octave's lattice along one axis.
#[derive(Clone, Copy, Debug)]
pub struct Axis {
    /// A random shift, so that the octaves' lattices meet nowhere, not even at the origin.
    offset: f64,
    keys: [u32; 2],
}

/// Positions along an axis. Splitting in `f64` keeps the fraction exact far from the origin.
#[derive(Clone, Copy)]
pub struct Split<S: Simd> {
    pub cell: Words<S>,
    pub fraction: Floats<S>,
}

impl Axis {
    pub fn new(seed: u64) -> Self {
        let offset = (crate::mix_seed(seed, 0) >> 40) as f64 / f64::from(1 << 24);
        Self { offset, keys: [seed as u32, (seed >> 32) as u32] }
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn split<S: Simd>(&self, simd: S, positions: &[f64; LANES], frequency: f64) -> Split<S> {
        // Adding this leaves a whole number in the low bits of the mantissa.
        const WHOLE_NUMBER_SHIFT: f64 = (3u64 << 51) as f64;
        let low = f64x8::from_slice(simd, &positions[..LANES / 2]) * frequency + self.offset;
        let high = f64x8::from_slice(simd, &positions[LANES / 2..]) * frequency + self.offset;
        let floors = [low.floor(), high.floor()];
        let cells = [floors[0] + WHOLE_NUMBER_SHIFT, floors[1] + WHOLE_NUMBER_SHIFT];
        Split {
            cell: cells[0].bitcast::<Words<S>>().unzip_low(cells[1].bitcast::<Words<S>>()),
            fraction: simd.narrow_f64x8(low - floors[0], high - floors[1]),
        }
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn hash<S: Simd>(&self, cell: Words<S>) -> Words<S> {
        let hash = (cell + self.keys[0]) * 0x9E37_79B1;
        let hash = (hash ^ (hash >> 15) ^ self.keys[1]) * 0x85EB_CA77;
        hash ^ (hash >> 13)
    }
}

/// A point's hash, from its axes' hashes joined by exclusive or. The high bits are the good ones.
#[cfg_attr(optimized, inline(always))]
pub fn scramble<S: Simd>(joined: Words<S>) -> Words<S> {
    joined * 0xC2B2_AE3D
}

/// Uniform in −1…1, decided by the high bits.
#[cfg_attr(optimized, inline(always))]
pub fn signed_unit<S: Simd>(hash: Words<S>) -> Floats<S> {
    hash.bitcast::<i32x16<S>>().to_float::<Floats<S>>() * (1.0 / 2_147_483_648.0)
}

/// A direction uniform on the circle, within 0.1% of unit length and never longer.
#[cfg_attr(optimized, inline(always))]
pub fn direction<S: Simd>(hash: Words<S>) -> [Floats<S>; 2] {
    // Sine and cosine over half a turn; the top bit picks the half.
    let t = signed_unit(hash << 1);
    let square = t * t;
    let sine = t * ((square * 0.0718 - 0.6421) * square + 1.57);
    let cosine = (square * 0.2233 - 1.2225) * square + 0.9992;
    [sine, (cosine.bitcast::<Words<S>>() ^ (hash & 0x8000_0000)).bitcast()]
}

/// Where in its cell a Voronoi point lies along one axis.
#[cfg_attr(optimized, inline(always))]
pub fn voronoi_offset<S: Simd>(hash: Words<S>) -> Floats<S> {
    signed_unit(hash) * (VORONOI_JITTER / 2.0) + 0.5
}
