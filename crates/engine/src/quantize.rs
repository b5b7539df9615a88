//! From heights to bytes.

use crate::parameters::choices;
use heightmap_field::{FIRST_BYTE_OF_LAYER, HeightRange, LAND, Progress};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

const FIRST_LAND_BYTE: u8 = FIRST_BYTE_OF_LAYER[LAND as usize];

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
pub enum Normalize {
    Mode(NormalizeMode),
    Fixed(FixedRange),
}

choices! {
    pub enum NormalizeMode {
        MinMax,
        Bounds,
        SeaLevel,
    }
}

/// A range of the job's own. Heights outside it are clamped.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct FixedRange {
    /// The height of byte 0.
    #[schemars(range(min = -1e13, max = 1e13))]
    pub min: f64,
    /// The height of byte 255.
    #[schemars(range(min = -1e13, max = 1e13))]
    pub max: f64,
    /// Gives heights up to 0 the bytes 0–79 and those above it 80–255, as the mode `sea_level` does.
    #[serde(default)]
    pub sea_level: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Quantizer {
    pub range: HeightRange,
    /// Whether the range comes from the job, and so is the same for its neighbours.
    pub is_fixed: bool,
    splits_at_sea: bool,
}

impl Quantizer {
    /// `reach` is what the pipeline could have made, and `own_range` what it has made.
    pub fn new(normalize: &Normalize, reach: HeightRange, own_range: HeightRange) -> Self {
        let (range, is_fixed, splits_at_sea) = match normalize {
            Normalize::Mode(NormalizeMode::MinMax) => (own_range, false, false),
            Normalize::Mode(NormalizeMode::SeaLevel) => (own_range, false, true),
            Normalize::Mode(NormalizeMode::Bounds) => (reach, true, false),
            Normalize::Fixed(fixed) => (HeightRange::new(fixed.min, fixed.max), true, fixed.sea_level),
        };
        Self { range, is_fixed, splits_at_sea }
    }

    pub fn over(range: HeightRange) -> Self {
        Self { range, is_fixed: true, splits_at_sea: false }
    }

    pub fn warn_if_flat(&self, ground: HeightRange, cell_count: usize, progress: Progress) {
        let byte = self.byte(ground.min);
        if byte != self.byte(ground.max) || cell_count == 1 {
            return;
        }
        let cause = if ground.span() > 0.0 {
            format!(
                "the ground lies from {} to {}, but normalize spans {} to {}",
                ground.min, ground.max, self.range.min, self.range.max
            )
        } else {
            format!(
                "every height is {}; does a stage such as noise make ground, and do the later ones keep it?",
                ground.min
            )
        };
        progress.warn(format!("the map is flat, with every byte {byte}: {cause}"));
    }

    #[inline]
    fn share(&self, height: f32) -> f32 {
        if self.range.span() > 0.0 { (height - self.range.min) / self.range.span() } else { 0.5 }
    }

    #[inline]
    pub fn byte(&self, height: f32) -> u8 {
        let HeightRange { min, max } = self.range;
        if !self.splits_at_sea {
            scaled(self.share(height), 255.0) as u8
        } else if height > 0.0 {
            FIRST_LAND_BYTE + scaled(if max > 0.0 { height / max } else { 1.0 }, 175.0) as u8
        } else {
            scaled(if min < 0.0 { (height - min) / -min } else { 1.0 }, 79.0) as u8
        }
    }

    /// Linear over the range, whatever the bytes do.
    #[inline]
    pub fn word(&self, height: f32) -> u16 {
        scaled(self.share(height), 65535.0) as u16
    }

    /// The height at which the Water layer ends.
    pub fn shore(&self) -> f32 {
        if self.splits_at_sea {
            0.0
        } else {
            self.range.min + self.range.span() * (f32::from(FIRST_LAND_BYTE) - 0.5) / 255.0
        }
    }
}

/// `share · most`, clamped to 0…`most`, with halves rounded up. It equals `round`, but compiles to vectors.
#[inline]
fn scaled(share: f32, most: f32) -> u32 {
    const ROUNDER: f32 = (1 << 23) as f32;
    let value = share.clamp(0.0, 1.0) * most;
    let to_even = value + ROUNDER;
    (to_even.to_bits() & 0x7F_FFFF) + u32::from(value - (to_even - ROUNDER) == 0.5)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scaled_rounds_halves_away_from_zero() {
        for most in [79.0, 175.0, 255.0, 65535.0] {
            let halves = (0..2 * most as u32).map(|half| half as f32 / (2.0 * most));
            for share in halves.flat_map(|share| [share.next_down().max(0.0), share, share.next_up()]) {
                assert_eq!(scaled(share, most), libm::roundf(share * most) as u32);
            }
        }
    }
}
