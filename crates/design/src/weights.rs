//! The arithmetic of weights.

use heightmap_field::{higher, smoothstep};
use heightmap_noise::vectorized;

/// 1 unless `outside` is positive, and 0 once it has reached the falloff whose inverse is `steepness`.
#[inline(always)]
pub(crate) fn fade(outside: f32, steepness: f32) -> f32 {
    if outside <= 0.0 { 1.0 } else { smoothstep(1.0 - outside * steepness) }
}

/// A range of values, with both its ends.
#[derive(Clone, Copy, Debug)]
pub struct Band {
    /// It may be negative infinity.
    pub from: f32,
    /// It may be infinity.
    pub to: f32,
    /// How far outside the range the weight reaches 0.
    pub falloff: f32,
}

impl Band {
    /// Whether every value lies well beyond the falloff. It soon stops if one does not.
    pub fn misses(self, values: &[f32]) -> bool {
        let reach = 1.001 * self.falloff;
        vectorized(
            #[inline(always)]
            || {
                for values in values.chunks(256) {
                    let mut is_near = false;
                    for value in values {
                        is_near |= higher(self.from - value, value - self.to) <= reach;
                    }
                    if is_near {
                        return false;
                    }
                }
                true
            },
        )
    }

    /// Multiplies each weight by that of its value.
    pub fn scale(self, values: &[f32], weights: &mut [f32]) {
        let steepness = self.falloff.abs().recip();
        vectorized(
            #[inline(always)]
            || {
                for (weight, value) in weights.iter_mut().zip(values) {
                    *weight *= fade(higher(self.from - value, value - self.to), steepness);
                }
            },
        );
    }
}

/// Turns each weight `w` into `1 − w`.
pub fn invert(weights: &mut [f32]) {
    weights.iter_mut().for_each(|weight| *weight = 1.0 - *weight);
}

/// Keeps the greater of each pair.
pub fn unite(weights: &mut [f32], others: &[f32]) {
    weights.iter_mut().zip(others).for_each(|(weight, &other)| *weight = higher(*weight, other));
}

/// Whether every weight is 0.
#[inline(always)]
pub fn is_zero(weights: &[f32]) -> bool {
    weights.iter().fold(0, |bits, weight| bits | weight.to_bits()) << 1 == 0
}

/// Which of `row_count` rows, whose starts lie `stride` apart, have any weight in their first `width` cells.
pub fn weighted_rows(weights: &[f32], stride: usize, width: usize, row_count: usize) -> Vec<usize> {
    let mut rows = Vec::with_capacity(row_count);
    vectorized(
        #[inline(always)]
        || {
            for row in 0..row_count {
                if !is_zero(&weights[row * stride..][..width]) {
                    rows.push(row);
                }
            }
        },
    );
    rows
}

/// Moves each height towards `after` by its weight. The weights 0 and 1 give the very bits of one or the other.
pub fn mix(heights: &mut [f32], after: &[f32], weights: &[f32]) {
    vectorized(
        #[inline(always)]
        || {
            for ((height, &after), &weight) in heights.iter_mut().zip(after).zip(weights) {
                let mixed = if weight >= 1.0 { after } else { *height + (after - *height) * weight };
                *height = if weight > 0.0 { mixed } else { *height };
            }
        },
    );
}

/// Paints one texture under those painted so far, into one channel of `pixels`. `uncovered` starts at 1. It is that which
/// is rounded, so once it has reached 0 a pixel's channels sum to exactly 255.
pub fn paint(weights: &[f32], uncovered: &mut [f32], pixels: &mut [[u8; 4]], channel: usize) {
    let byte = |share: f32| (share * 255.0 + 0.5) as u8;
    for ((weight, uncovered), pixel) in weights.iter().zip(uncovered).zip(pixels) {
        let left = *uncovered * (1.0 - weight.clamp(0.0, 1.0));
        (pixel[channel], *uncovered) = (byte(*uncovered) - byte(left), left);
    }
}
