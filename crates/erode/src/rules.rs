//! What an artist chooses.

use heightmap_field::HeightRange;
use heightmap_noise::{Basis, Noise, mix_seed};
use heightmap_sheet::{Area, noise_over};

/// How land is eroded. Each share lies from 0 to 1.
#[derive(Clone, Copy, Debug)]
pub struct Rules {
    /// How often the base grid is halved to give the one on which the main valleys are cut.
    pub halvings: u32,
    /// How deep the valleys are.
    pub depth: f32,
    /// How much of them is filled.
    pub sediment: f32,
    /// How deep the gullies on their sides are.
    pub roughness: f32,
    /// The rise over run at which soft rock gives way.
    pub steepest: f32,
    /// Negative infinity means no sea.
    pub sea_level: f32,
    /// The height to which rivers that leave the map cut down. By default, that of the lowest land.
    pub base_level: Option<f32>,
    /// A river starts where this share of the map drains through one place.
    pub min_catchment: f64,
    /// A river's width, over the square root of the area that it drains.
    pub width_factor: f64,
    /// No height comes out beyond these.
    pub limits: HeightRange,
    /// Of every random choice.
    pub seed: u64,
}

impl Rules {
    /// The cells of made-up ground at each side of the base grid, which keep the border from showing.
    pub fn margin(&self) -> usize {
        6 * self.step()
    }

    /// The base grid's cells to one of the coarsest grid, along a side.
    pub(crate) fn step(&self) -> usize {
        1 << self.halvings
    }

    pub(crate) fn seed_of(&self, stream: Stream) -> u64 {
        mix_seed(self.seed, stream as u64)
    }

    /// On an area of the base grid. `frequency` is for each cell of the coarsest.
    pub(crate) fn noise_on_base(&self, stream: Stream, frequency: f64, octaves: u32, area: &Area) -> Vec<f32> {
        let noise = Noise::new(Basis::Simplex, self.seed_of(stream)).with_frequency(frequency).with_octaves(octaves);
        noise_over(noise, area, 1.0 / self.step() as f64)
    }
}

/// The uses of the seed. Their numbers define output bytes.
#[derive(Clone, Copy)]
pub enum Stream {
    Bumps = 1,
    Warp = 2,
    Valleys = 3,
    Patches = 4,
    Supply = 5,
    Ripples = 6,
    Routing = 7,
    Coasts = 8,
    Levels = 9,
    Meanders = 10,
}
