//! What a job chooses.

use heightmap_field::HeightRange;
use heightmap_noise::mix_seed;

/// How the land is to be shaped.
#[derive(Clone, Debug)]
pub struct Rules {
    /// How deep the valleys are, from 0 to 1. At 0 the given ground stays.
    pub depth: f32,
    /// How wide their floors are, from 0 to 1.
    pub sediment: f32,
    /// From smooth hills to crags and gullies, from 0 to 1.
    pub roughness: f32,
    /// How far glaciers have shaped it, from 0 to 1.
    pub ice: f32,
    /// The steepest slope, as rise over run.
    pub steepest: f32,
    /// How many lakes there are to be, where there is room. At most 255.
    pub lakes: usize,
    /// The square metres beyond the map that drain through it.
    pub inflow: f32,
    /// Ground below it is sea.
    pub sea_level: Option<f32>,
    /// How low the rivers cut that leave the map. By default, to the lowest ground.
    pub base_level: Option<f32>,
    /// A river's width, over the square root of its catchment.
    pub width_factor: f32,
    /// The square metres that a stream must drain to be shown. By default it suits the map's cells.
    pub min_catchment: Option<f64>,
    /// No height leaves this.
    pub limits: HeightRange,
    /// Of all that is random.
    pub seed: u64,
}

impl Default for Rules {
    fn default() -> Self {
        Self {
            depth: 0.6,
            sediment: 0.4,
            roughness: 0.5,
            ice: 0.0,
            steepest: 1.0,
            lakes: 2,
            inflow: 0.0,
            sea_level: Some(0.0),
            base_level: None,
            width_factor: 0.002,
            min_catchment: None,
            limits: HeightRange { min: f32::MIN, max: f32::MAX },
            seed: 0,
        }
    }
}

/// What a seed is for.
#[derive(Clone, Copy)]
pub enum Purpose {
    Rock,
    Beds,
    Lumps,
    Bends,
    Routes,
    Lakes,
    Grain,
    Banks,
}

impl Rules {
    /// The least depth that the law gives. Shallower valleys are a mix of those and the given ground.
    pub(crate) const SHALLOWEST: f32 = 0.25;

    /// Whether some of the given ground's own detail stays.
    pub fn keeps_ground(&self) -> bool {
        self.depth < Self::SHALLOWEST
    }

    pub(crate) fn share_grown(&self) -> f32 {
        (self.depth / Self::SHALLOWEST).min(1.0)
    }

    /// How much the sea widens a river's mouth. With more sediment it builds a delta instead.
    pub(crate) fn share_of_estuaries(&self) -> f32 {
        (4.0 * (0.6 - self.sediment)).clamp(0.0, 1.0)
    }

    pub(crate) fn seed_of(&self, purpose: Purpose, level: u32) -> u64 {
        mix_seed(self.seed, purpose as u64 + 256 * u64::from(level))
    }
}
