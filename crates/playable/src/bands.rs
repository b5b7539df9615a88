//! Stretches values so that each layer gets its share of them.

use heightmap_field::{Cancelled, FIRST_BYTE_OF_LAYER, HeightRange, Progress};
use rayon::prelude::*;

/// The levels at which one layer ends and the next begins, and the ends of the scale.
pub const EDGES: [f32; 5] = {
    let [_, land, pine, rock] = FIRST_BYTE_OF_LAYER;
    [0.0, land as f32 - 0.5, pine as f32 - 0.5, rock as f32 - 0.5, 255.0]
};

pub const LAND_SPAN: f32 = EDGES[2] - EDGES[1];

/// How far a level lies below the Land or above it. Within it, the result is negative.
pub fn beyond_land(level: f32) -> f32 {
    (EDGES[1] - level).max(level - EDGES[2])
}

/// The indices of enough cells to tell shares by, spread evenly.
pub fn samples(cell_count: usize) -> impl Iterator<Item = usize> {
    const MOST: usize = 1 << 13;
    // Steps of the golden ratio fall into no pattern with the rows.
    let spread =
        move |step: usize| ((u64::from((step as u32).wrapping_mul(0x9E37_79B9)) * cell_count as u64) >> 32) as usize;
    (0..cell_count.min(MOST)).map(move |step| if cell_count <= MOST { step } else { spread(step) })
}

/// The value that `share` of the values lie below. It reorders them.
pub fn quantile(values: &mut [f32], share: f64) -> f32 {
    let rank = ((share * values.len() as f64) as usize).min(values.len() - 1);
    *values.select_nth_unstable_by(rank, f32::total_cmp).1
}

/// The shares that lie below Land, PineMountain and RockMountain.
pub fn shares_below([water, land, pine, rock]: [f64; 4]) -> [f64; 3] {
    [water, water + land, water + land + pine].map(|below| below / (water + land + pine + rock))
}

/// The values that are to become [`EDGES`].
#[derive(Clone, Copy)]
pub struct Bands {
    knots: [f32; 5],
    inverse_widths: [f32; 4],
    /// At both ends of each band, over its mean slope. They agree across an edge, or that would show as a crease.
    slopes: [[f32; 2]; 4],
    /// Of the layers that have a share.
    first: usize,
    last: usize,
}

impl Bands {
    pub fn new(mut knots: [f32; 5], shares: [f64; 4]) -> Self {
        for index in 1..5 {
            knots[index] = knots[index].max(knots[index - 1]);
        }
        let inverse_widths = [0, 1, 2, 3].map(|layer| 1.0 / (knots[layer + 1] - knots[layer]).max(1e-20));
        let gain = |layer: usize| (EDGES[layer + 1] - EDGES[layer]) * inverse_widths[layer];
        let towards = |own: usize, other: usize| 2.0 * gain(other) / (gain(own) + gain(other));
        let slopes = [0, 1, 2, 3].map(|layer| [towards(layer, layer.max(1) - 1), towards(layer, (layer + 1).min(3))]);
        let first = shares.iter().position(|&share| share > 0.0).unwrap_or(0);
        let last = shares.iter().rposition(|&share| share > 0.0).unwrap_or(3);
        Self { knots, inverse_widths, slopes, first, last }
    }

    fn of(values: &[f32], shares: [f64; 4]) -> Self {
        let mut some: Vec<f32> = samples(values.len()).map(|index| values[index]).collect();
        let [land, pine, rock] = shares_below(shares).map(|share| quantile(&mut some, share));
        let range = HeightRange::of(values);
        Self::new([range.min, land, pine, rock, range.max], shares)
    }

    /// The layer and the level.
    #[inline]
    fn place(&self, value: f32) -> (u8, f32) {
        let layer = self.knots[1..4].iter().filter(|&&knot| value >= knot).count().clamp(self.first, self.last);
        let t = ((value - self.knots[layer]) * self.inverse_widths[layer]).clamp(0.0, 1.0);
        let [low, high] = self.slopes[layer];
        let share = t + t * (1.0 - t) * ((low - 1.0) * (1.0 - t) - (high - 1.0) * t);
        (layer as u8, EDGES[layer] + share * (EDGES[layer + 1] - EDGES[layer]))
    }

    /// Turns values into levels, and gives their layers.
    pub fn place_all(&self, values: &mut [f32], progress: Progress) -> Result<Vec<u8>, Cancelled> {
        const AT_A_TIME: usize = 1 << 15;
        let mut layers = vec![0; values.len()];
        layers.par_chunks_mut(AT_A_TIME).zip(values.par_chunks_mut(AT_A_TIME)).try_for_each(|(layers, values)| {
            layers.iter_mut().zip(values).for_each(|(layer, value)| (*layer, *value) = self.place(*value));
            progress.check()
        })?;
        Ok(layers)
    }

    pub fn stretch(values: &mut [f32], shares: [f64; 4], progress: Progress) -> Result<(), Cancelled> {
        Self::of(values, shares).place_all(values, progress).map(drop)
    }
}
