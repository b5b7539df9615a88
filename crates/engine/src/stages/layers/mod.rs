//! Weighted layers of 3D noise on a plane or a sphere.

mod surface;

pub use surface::LayeredSurface;

use super::{Action, Canvas, Context, Generator, MOST_OCTAVES, MapStep, Step};
use crate::parameters::{Cost, choices, parameters};
use crate::tile::{Tile, TileStep};
use crate::{Error, JobError};
use heightmap_field::{Grid, HeightRange, Progress};
use heightmap_noise::mix_seed;
use rayon::prelude::*;
use std::f64::consts::{PI, TAU};

choices! {
    pub enum Surface {
        Plane,
        Sphere,
    }
}

choices! {
    pub enum LayerNoise {
        Perlin,
        Simplex,
        Value,
        VoronoiF1,
        VoronoiF2,
        VoronoiF2MinusF1,
    }
}

choices! {
    pub enum LayerFractal {
        Fbm,
        Billow,
        Ridged,
    }
}

parameters! {
    /// Layers of 3D noise, each with a weight that varies from place to place, on a plane or a planet. Local on a
    /// plane. A sphere has radius 1 + height, must be the only stage, and gives an equirectangular map.
    pub struct Layers {
        /// What the layers displace.
        pub surface: Surface = Surface::Plane;
        /// A factor on every layer's displacement. 0 is flat.
        elevation: f64 = 1.0, within(0.0, 1000.0);
        /// The surface is flat wherever it would lie below this, like an ocean. By default there is no such floor.
        min_height: Option<f64> = None, within(-1e9, 1e9);
        /// Moves positions before the noise is sampled: scale first, then rotation, then translation.
        domain: Domain = Domain::default();
        /// The layers. By default: broad land, ridges in places, and fine detail.
        #[schemars(length(min = 1, max = 16))]
        layers: Option<Vec<Layer>> = None;
        #[serde(flatten)]
        pub generator: Generator = Generator::default();
    }
}

parameters! {
    pub struct Domain {
        /// Along x, y and z.
        #[schemars(inner(range(min = -1e12, max = 1e12)))]
        translation: [f64; 3] = [0.0; 3];
        /// Degrees about x, y and z, applied in the order z, x, y.
        #[schemars(inner(range(min = -360.0, max = 360.0)))]
        rotation: [f64; 3] = [0.0; 3];
        /// Along x, y and z.
        #[schemars(inner(range(min = -1000.0, max = 1000.0)))]
        scale: [f64; 3] = [1.0; 3];
    }
}

parameters! {
    pub struct Layer {
        /// The noise. Voronoi's F1 and F2 are the distances to the nearest and second nearest point.
        noise_type: LayerNoise = LayerNoise::Simplex;
        /// How octaves add up.
        fractal: LayerFractal = LayerFractal::Fbm;
        /// Features of the first octave per unit. By default 0.003 on a plane and 1 on a sphere.
        frequency: Option<f64> = None, within(1e-9, 1000.0);
        /// Layers of ever finer detail.
        octaves: u32 = 5, within(1, MOST_OCTAVES);
        /// Each octave's frequency, relative to the one before.
        lacunarity: f64 = 2.0, within(1.0, 4.0);
        /// Each octave's weight, relative to the one before.
        persistence: f64 = 0.5, within(0.0, 1.0);
        /// A factor on the noise, which lies within ±1. By default 30 on a plane and 0.09 on a sphere.
        displacement: Option<f64> = None, within(-1e6, 1e6);
        /// By default it comes from the stage's seed and the layer's place in the list.
        seed: Option<u64> = None;
        /// Of the Perlin noise on x and z that weights the layer. By default, half of `frequency`.
        weight_frequency: Option<f64> = None, within(0.0, 1000.0);
        /// The weight where that noise is lowest.
        weight_min: f64 = 1.0, within(-10.0, 10.0);
        /// The weight where that noise is highest.
        weight_max: f64 = 1.0, within(-10.0, 10.0);
        /// Added to the noise before `displacement` and the weight, so that 1 makes a layer only raise the ground.
        offset: f64 = 0.0, within(-10.0, 10.0);
    }
}

/// The point of the unit sphere at a place on an equirectangular map. Both shares run from 0 to 1.
fn direction_at(across: f64, down: f64) -> [f64; 3] {
    // The last column is the first again, to the bit.
    let (east, ahead) = libm::sincos(across.fract() * TAU - PI);
    let (radius, up) = if down.fract() == 0.0 { (0.0, 1.0 - 2.0 * down) } else { libm::sincos(down * PI) };
    [radius * east, up, radius * ahead]
}

impl Layers {
    fn layers(&self) -> &[Layer] {
        self.layers.as_deref().unwrap_or_default()
    }

    pub fn layered_surface(&self) -> LayeredSurface {
        LayeredSurface::new(self)
    }

    fn own_reach(&self) -> HeightRange {
        let (mut lowest, mut highest) = (0.0, 0.0);
        for layer in self.layers() {
            let scale = layer.displacement.unwrap_or_default() * self.elevation;
            let ends = [-1.0, 1.0].map(|noise| {
                [layer.weight_min, layer.weight_max].map(|weight| (noise + layer.offset) * scale * weight)
            });
            lowest += ends.as_flattened().iter().copied().fold(f64::MAX, f64::min);
            highest += ends.as_flattened().iter().copied().fold(f64::MIN, f64::max);
        }
        let floor = self.min_height.unwrap_or(f64::MIN);
        HeightRange::new(lowest.max(floor) + 0.0, highest.max(floor) + 0.0)
    }
}

impl Step for Layers {
    fn resolve(&mut self, context: &Context) -> Result<(), JobError> {
        self.generator.resolve(context);
        let (frequency, displacement) = if self.surface == Surface::Plane { (0.003, 30.0) } else { (1.0, 0.09) };
        let sized = |times_frequency: f64, times_displacement: f64| Layer {
            frequency: Some(frequency * times_frequency),
            displacement: Some(displacement * times_displacement),
            ..Layer::default()
        };
        let ridges = Layer { fractal: LayerFractal::Ridged, weight_min: -0.2, offset: 0.8, ..sized(1.5, 0.5) };
        let layers =
            self.layers.get_or_insert_with(|| vec![sized(0.8, 1.0), ridges, Layer { octaves: 3, ..sized(20.0, 0.02) }]);
        for (layer, index) in layers.iter_mut().zip(0..) {
            let frequency = *layer.frequency.get_or_insert(frequency);
            layer.weight_frequency.get_or_insert(frequency / 2.0);
            layer.displacement.get_or_insert(displacement);
            layer.seed.get_or_insert(mix_seed(self.generator.seed(), index));
        }

        if self.surface == Surface::Plane {
            Ok(())
        } else if context.stage_count > 1 || context.is_in_group {
            Err(JobError::new("surface", "a sphere must be the pipeline's only stage"))
        } else if !self.generator.keeps_own_heights() {
            Err(JobError::new("blend", "a sphere has nothing to blend with; allowed: add, replace"))
        } else if self.own_reach().min <= -1.0 {
            let found = format!(
                "the layers can sink {} below the radius of 1, turning the sphere inside out",
                -self.own_reach().min
            );
            Err(JobError::new("min_height", format!("{found}; set it above -1, or use less displacement")))
        } else {
            Ok(())
        }
    }

    fn reach(&self, before: HeightRange) -> HeightRange {
        self.generator.reach(before, self.own_reach())
    }

    fn cost(&self, grid: &Grid) -> Cost {
        Cost::per_cell(grid.cell_count(), 0.0, self.layered_surface().nanoseconds_per_point())
    }

    fn action(&self) -> Action<'_> {
        match self.surface {
            Surface::Plane => Action::Local(self),
            Surface::Sphere => Action::Global(self),
        }
    }
}

impl TileStep for Layers {
    fn apply(&self, tile: &mut Tile) {
        let surface = self.layered_surface();
        for (heights, &z) in tile.heights.chunks_mut(tile.xs.len()).zip(tile.zs) {
            let points: Vec<_> = tile.xs.iter().map(|&x| [x, 0.0, z]).collect();
            self.generator.blend(heights, &surface.heights(&points));
        }
    }
}

impl MapStep for Layers {
    fn apply(&self, Canvas { field, .. }: &mut Canvas, progress: Progress) -> Result<(), Error> {
        let surface = self.layered_surface();
        let share = |index: usize, count: usize| if count == 1 { 0.5 } else { index as f64 / (count - 1) as f64 };
        let equator: Vec<_> =
            (0..field.columns).map(|column| direction_at(share(column, field.columns), 0.5)).collect();
        field.heights.par_chunks_mut(field.columns).enumerate().try_for_each(|(row, heights)| {
            let [_, up, radius] = direction_at(0.5, share(row, field.rows));
            let points: Vec<_> = equator.iter().map(|[x, _, z]| [x * radius, up, z * radius]).collect();
            heights.copy_from_slice(&surface.heights(&points));
            progress.advance(1.0 / field.rows as f64)
        })?;
        Ok(())
    }
}
