//! Fractal noise terrain.

use super::{Action, Context, Generator, MOST_OCTAVES, Step};
use crate::JobError;
use crate::parameters::{Cost, choices, parameters};
use crate::tile::{Tile, TileStep};
use heightmap_field::{Grid, HeightRange};
use heightmap_noise::{Basis, Fractal, Noise, mix_seed};

choices! {
    /// The character of a `noise` stage.
    #[non_exhaustive]
    pub enum NoiseType {
        /// Smooth, rolling hills.
        Perlin,
        /// Like Perlin, with stronger relief and no square lattice.
        Simplex,
        /// Round lumps between creases.
        Billow,
        /// Sharp ridges, for mountains.
        RidgedMulti,
        /// Soft plateaus and basins.
        Value,
        /// Bowls between sharp rims.
        Voronoi,
    }
}

parameters! {
    /// Fractal noise. Local.
    pub struct FractalNoise {
        /// The noise's character. `billow` and `ridged_multi` are made from Perlin noise.
        noise_type: NoiseType = NoiseType::Simplex;
        /// Features of the first octave per world unit.
        frequency: f64 = 0.005, within(1e-9, 1000.0);
        /// Layers of ever finer detail.
        octaves: u32 = 7, within(1, MOST_OCTAVES);
        /// Each octave's frequency, relative to the one before.
        lacunarity: f64 = 2.0, within(1.0, 4.0);
        /// Each octave's weight, relative to the one before.
        persistence: f64 = 0.5, within(0.0, 1.0);
        /// The result lies within plus and minus this, in world units.
        height_scale: f64 = 20.0, within(0.0, 1e6);
        /// Domain warping: the furthest that smooth noise moves a position before it is sampled, in world units.
        /// Try a tenth of 1/`frequency`.
        warp: f64 = 0.0, within(0.0, 1e9);
        #[serde(flatten)]
        generator: Generator = Generator::default();
    }
}

impl Step for FractalNoise {
    fn resolve(&mut self, context: &Context) -> Result<(), JobError> {
        self.generator.resolve(context);
        Ok(())
    }

    fn reach(&self, before: HeightRange) -> HeightRange {
        self.generator.reach(before, HeightRange::new(-self.height_scale, self.height_scale))
    }

    fn cost(&self, grid: &Grid) -> Cost {
        Cost::per_cell(grid.cell_count(), 0.0, 2.0 + f64::from(self.octaves) * if self.warp > 0.0 { 5.0 } else { 1.0 })
    }

    fn action(&self) -> Action<'_> {
        Action::Local(self)
    }
}

impl TileStep for FractalNoise {
    fn apply(&self, tile: &mut Tile) {
        let (basis, fractal) = match self.noise_type {
            NoiseType::Perlin => (Basis::Perlin, Fractal::Fbm),
            NoiseType::Simplex => (Basis::Simplex, Fractal::Fbm),
            NoiseType::Billow => (Basis::Perlin, Fractal::Billow),
            NoiseType::RidgedMulti => (Basis::Perlin, Fractal::Ridged),
            NoiseType::Value => (Basis::Value, Fractal::Fbm),
            NoiseType::Voronoi => (Basis::VoronoiF1, Fractal::Fbm),
        };
        let noise = Noise::new(basis, self.generator.seed()).with_fractal(fractal).with_frequency(self.frequency);
        let noise =
            noise.with_octaves(self.octaves).with_lacunarity(self.lacunarity).with_persistence(self.persistence);
        let [own] = tile.scratch.buffers(tile.heights.len());
        if self.warp > 0.0 {
            let warp = [u64::MAX, u64::MAX - 1]
                .map(|stream| Noise::new(Basis::Simplex, mix_seed(self.generator.seed(), stream)));
            let warp =
                warp.map(|noise| noise.with_frequency(0.6 * self.frequency).with_octaves(3).with_persistence(0.35));
            noise.fill_warped_grid(tile.xs, tile.zs, &warp, self.warp, own);
        } else {
            noise.fill_grid(tile.xs, tile.zs, own);
        }
        // These two lie mostly below zero, and would be nearly all sea.
        let lift = match self.noise_type {
            NoiseType::Billow => 0.5,
            NoiseType::Voronoi => 0.25,
            _ => 0.0,
        };
        let (shrink, scale) = (1.0 / (1.0 + lift), self.height_scale as f32);
        own.iter_mut().for_each(|value| *value = ((*value + lift) * shrink).clamp(-1.0, 1.0) * scale);
        self.generator.blend(tile.heights, own);
    }
}
