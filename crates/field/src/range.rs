//! A range of heights.

use crate::{higher, lower};
use rayon::prelude::*;

/// The lowest and the highest of some heights.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
pub struct HeightRange {
    /// The lowest.
    pub min: f32,
    /// The highest.
    pub max: f32,
}

impl HeightRange {
    /// The range of no heights, which changes no [`Self::union`].
    pub const EMPTY: Self = Self { min: f32::INFINITY, max: f32::NEG_INFINITY };

    /// Rounds both ends to the nearest height.
    pub fn new(min: f64, max: f64) -> Self {
        Self { min: min as f32, max: max as f32 }
    }

    /// The range of `heights`.
    pub fn of(heights: &[f32]) -> Self {
        let of_part = |part: &[f32]| {
            let (vectors, rest) = part.as_chunks::<LANES>();
            let [lows, highs] = ends_of_lanes(vectors);
            let lanes = lows.into_iter().zip(highs).chain(rest.iter().map(|&height| (height, height)));
            lanes.map(|(min, max)| Self { min, max }).fold(Self::EMPTY, Self::union)
        };
        heights.par_chunks(1 << 16).map(of_part).reduce(|| Self::EMPTY, Self::union)
    }

    /// The least range that holds both.
    #[inline]
    pub fn union(self, other: Self) -> Self {
        // Adding zero turns −0 into 0, so the order of the parts cannot show.
        Self { min: lower(self.min, other.min) + 0.0, max: higher(self.max, other.max) + 0.0 }
    }

    /// From the lowest to the highest.
    #[inline]
    pub fn span(self) -> f32 {
        self.max - self.min
    }

    /// The nearest height within the range.
    #[inline]
    pub fn clamp(self, height: f32) -> f32 {
        lower(higher(height, self.min), self.max)
    }
}

const LANES: usize = 16;

/// Inlined, it is vectorised with its lanes shuffled, and takes three times as long.
#[inline(never)]
fn ends_of_lanes(vectors: &[[f32; LANES]]) -> [[f32; LANES]; 2] {
    let (mut lows, mut highs) = ([HeightRange::EMPTY.min; LANES], [HeightRange::EMPTY.max; LANES]);
    for vector in vectors {
        for lane in 0..LANES {
            (lows[lane], highs[lane]) = (lower(lows[lane], vector[lane]), higher(highs[lane], vector[lane]));
        }
    }
    [lows, highs]
}
