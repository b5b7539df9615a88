//! Blended biomes, then mountain ridges, slope erosion and river channels, all from simplex noise.

use super::{Action, Context, Generator, MOST_OCTAVES, Scale, Step};
use crate::JobError;
use crate::parameters::{Cost, parameters};
use crate::quantize::NormalizeMode;
use crate::tile::{Tile, TileStep};
use heightmap_field::{Grid, HeightRange, smoothstep};
use heightmap_noise::{Basis, Fractal, Noise, mix_seed};

// The streams of the stage's seed. Biome `i` has `FIRST_BIOME + i`.
const SELECTION: u64 = 0;
const RIDGES: u64 = 1;
const EROSION: u64 = 2;
const RIVERS: u64 = 3;
const FIRST_BIOME: u64 = 4;

parameters! {
    /// Regions from lowland to mountains, with ridges, weathering and river channels. Local. Heights and depths are
    /// shares of `height_scale`; scales are frequencies per world unit.
    pub struct Biomes {
        /// The regions, from low to high. By default: lowland, plains, hills and mountains.
        #[schemars(length(min = 1, max = 32))]
        biomes: Vec<Biome> = default_biomes();
        /// If given, it must be the length of `biomes`.
        biome_count: Option<usize> = None, within(1, 32);
        /// Of the noise that picks the biome.
        biome_scale: f64 = 0.0002, within(1e-9, 1000.0);
        /// Of the ridges, which grow from the last biome but one to the last.
        mountain_ridge_scale: f64 = 0.0006, within(1e-9, 1000.0);
        /// A factor on the ridges' height.
        mountain_ridge_strength: f64 = 0.25, within(0.0, 10.0);
        /// Of the noise whose slope wears the ground down.
        erosion_scale: f64 = 0.0012, within(1e-9, 1000.0);
        /// A factor on that slope.
        erosion_strength: f64 = 2.0, within(0.0, 1e4);
        /// The most that erosion takes away.
        erosion_depth: f64 = 0.08, within(0.0, 1.0);
        /// Of the noise whose zero lines are rivers.
        river_scale: f64 = 0.0009, within(1e-9, 1000.0);
        /// How far from zero that noise is at a river's bank.
        river_width: f64 = 0.03, within(0.0, 1.0);
        /// The most that a river takes away. Rivers fade out towards a quarter of `height_scale`.
        river_depth: f64 = 0.12, within(0.0, 1.0);
        /// The result lies between 0 and this, in world units.
        height_scale: f64 = 600.0, within(0.0, 1e6);
        #[serde(flatten)]
        generator: Generator = Generator::default();
    }
}

parameters! {
    pub struct Biome {
        /// Added to the biome's noise.
        base_height: f64 = 0.1, within(-10.0, 10.0);
        /// A factor on the biome's noise, which is about 0 to 1.
        amplitude: f64 = 0.15, within(0.0, 10.0);
        /// The frequency of the first octave.
        noise_scale: f64 = 0.0005, within(1e-9, 1000.0);
        /// Layers of ever finer detail.
        octaves: u32 = 5, within(1, MOST_OCTAVES);
        /// Each octave's frequency, relative to the one before.
        lacunarity: f64 = 2.0, within(1.0, 4.0);
        /// Each octave's weight, relative to the one before.
        gain: f64 = 0.5, within(0.0, 1.0);
    }
}

fn default_biomes() -> Vec<Biome> {
    let biome =
        |(base_height, amplitude, noise_scale)| Biome { base_height, amplitude, noise_scale, ..Biome::default() };
    [(0.02, 0.06, 0.0004), (0.14, 0.12, 0.0005), (0.28, 0.2, 0.0007), (0.42, 0.24, 0.0009)].map(biome).into()
}

impl Step for Biomes {
    fn resolve(&mut self, context: &Context) -> Result<(), JobError> {
        self.generator.resolve(context);
        match *self.biome_count.get_or_insert(self.biomes.len()) {
            count if count == self.biomes.len() => Ok(()),
            count => Err(JobError::new(
                "biome_count",
                format!("found {count}; allowed: {}, the length of biomes", self.biomes.len()),
            )),
        }
    }

    fn reach(&self, before: HeightRange) -> HeightRange {
        self.generator.reach(before, HeightRange::new(0.0, self.height_scale))
    }

    fn cost(&self, grid: &Grid) -> Cost {
        Cost::per_cell(
            grid.cell_count(),
            0.0,
            15.0 + self.biomes.iter().map(|biome| f64::from(biome.octaves)).sum::<f64>(),
        )
    }

    fn action(&self) -> Action<'_> {
        Action::Local(self)
    }

    fn default_scale(&self) -> Scale {
        Scale::Spacing(16.0)
    }

    fn default_normalize(&self) -> NormalizeMode {
        NormalizeMode::Bounds
    }
}

impl TileStep for Biomes {
    fn apply(&self, tile: &mut Tile) {
        let [own, first, second, third] = tile.scratch.buffers(tile.heights.len());
        let at = (tile.xs, tile.zs);
        self.blend_biomes(at, own, [first, second]);
        self.erode(at, own, [first, second, third]);
        self.carve_rivers(at, own, first);
        own.iter_mut().for_each(|height| *height = height.clamp(0.0, 1.0) * self.height_scale as f32);
        self.generator.blend(tile.heights, own);
    }
}

type Positions<'a> = (&'a [f64], &'a [f64]);

impl Biomes {
    fn noise(&self, stream: u64, frequency: f64) -> Noise {
        Noise::new(Basis::Simplex, mix_seed(self.generator.seed(), stream)).with_frequency(frequency)
    }

    fn blend_biomes(&self, (xs, zs): Positions, own: &mut [f32], [places, values]: [&mut [f32]; 2]) {
        let last = (self.biomes.len() - 1) as f32;
        self.noise(SELECTION, self.biome_scale).fill_grid(xs, zs, places);
        places.iter_mut().for_each(|place| *place = (*place * 0.5 + 0.5).clamp(0.0, 1.0) * last);
        // A biome with no share anywhere in the tile would add only zeros, so it is skipped.
        let present = HeightRange::of(places);

        own.fill(0.0);
        for (index, biome) in self.biomes.iter().enumerate() {
            let own_place = index as f32;
            if present.max <= own_place - 1.0 || present.min >= own_place + 1.0 {
                continue;
            }
            let noise = self.noise(FIRST_BIOME + index as u64, biome.noise_scale).with_octaves(biome.octaves);
            let noise = noise.with_lacunarity(biome.lacunarity).with_persistence(biome.gain);
            noise.fill_grid(xs, zs, values);
            let middle = (biome.base_height + 0.5 * biome.amplitude) as f32;
            let swing = (0.5 * biome.amplitude * noise.total_weight()) as f32;
            for ((height, place), value) in own.iter_mut().zip(&*places).zip(&*values) {
                *height += (1.0 - (place - own_place).abs()).clamp(0.0, 1.0) * (middle + swing * value);
            }
        }

        if last > 0.0 && present.max > last - 1.0 {
            // Billow is the mean of 2|n| − 1, from which the sum of 1 − |n| follows.
            let noise = self
                .noise(RIDGES, self.mountain_ridge_scale)
                .with_fractal(Fractal::Billow)
                .with_octaves(4)
                .with_lacunarity(2.2);
            noise.fill_grid(xs, zs, values);
            let strength = (0.5 * noise.total_weight() * self.mountain_ridge_strength) as f32;
            for ((height, place), billow) in own.iter_mut().zip(&*places).zip(&*values) {
                *height += (place - (last - 1.0)).clamp(0.0, 1.0) * (1.0 - billow) * strength;
            }
        }
    }

    fn erode(&self, (xs, zs): Positions, own: &mut [f32], [slopes, ahead, behind]: [&mut [f32]; 3]) {
        let noise = self.noise(EROSION, self.erosion_scale);
        let moved = |positions: &[f64], by: f64| positions.iter().map(|position| position + by).collect::<Vec<_>>();
        slopes.fill(0.0);
        for [dx, dz] in [[1.0, 0.0], [0.0, 1.0]] {
            noise.fill_grid(&moved(xs, dx), &moved(zs, dz), ahead);
            noise.fill_grid(&moved(xs, -dx), &moved(zs, -dz), behind);
            slopes
                .iter_mut()
                .zip(ahead.iter().zip(&*behind))
                .for_each(|(slope, (ahead, behind))| *slope += (ahead - behind).abs());
        }
        let (strength, depth) = (self.erosion_strength as f32, self.erosion_depth as f32);
        own.iter_mut().zip(slopes).for_each(|(height, slope)| *height -= (*slope * strength).clamp(0.0, 1.0) * depth);
    }

    fn carve_rivers(&self, (xs, zs): Positions, own: &mut [f32], flows: &mut [f32]) {
        let (width, depth) = (self.river_width as f32, self.river_depth as f32);
        if width > 0.0 {
            self.noise(RIVERS, self.river_scale).fill_grid(xs, zs, flows);
            for (height, flow) in own.iter_mut().zip(flows) {
                *height -= smoothstep(1.0 - flow.abs() / width) * (1.0 - *height * 4.0).clamp(0.0, 1.0) * depth;
            }
        }
    }
}
