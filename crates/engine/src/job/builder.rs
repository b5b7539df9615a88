//! The short way to a noise terrain.

use crate::{Error, Job, NoiseType, Terrain};
use serde_json::{Value, json};

/// Builds a noise terrain centred on the origin. Whatever is not set has the default of the `noise` stage.
///
/// ```
/// use heightmap_engine::{NoiseType, TerrainBuilder};
///
/// let terrain = TerrainBuilder::new(200.0, 200.0, 128, 128)
///     .with_noise_type(NoiseType::RidgedMulti)
///     .with_frequency(0.01)
///     .with_height_scale(25.0)
///     .with_seed(42)
///     .build()?;
/// assert!(terrain.height_range().max <= 25.0);
/// # Ok::<(), heightmap_engine::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct TerrainBuilder {
    job: Value,
}

impl TerrainBuilder {
    /// A terrain of `size_x` by `size_z` world units, with `columns` by `rows` heights, and seed 0.
    pub fn new(size_x: f64, size_z: f64, columns: usize, rows: usize) -> Self {
        let world = json!({ "size": [number(size_x), number(size_z)] });
        let pipeline = json!([{ "stage": "noise" }]);
        Self {
            job: json!({ "job_id": "terrain", "width": columns, "height": rows, "seed": 0, "world": world, "pipeline": pipeline }),
        }
    }

    /// Sets the job's seed.
    pub fn with_seed(mut self, seed: u64) -> Self {
        self.job["seed"] = seed.into();
        self
    }

    /// Puts the top left cell at a world position. Terrains that are alike in all else then fit together.
    pub fn with_origin(mut self, x: f64, z: f64) -> Self {
        self.job["world"]["origin"] = json!([number(x), number(z)]);
        self
    }

    /// Sets the noise's character.
    pub fn with_noise_type(self, noise_type: NoiseType) -> Self {
        self.with("noise_type", json!(noise_type))
    }

    /// Sets the features of the first octave per world unit.
    pub fn with_frequency(self, frequency: f64) -> Self {
        self.with("frequency", number(frequency))
    }

    /// Sets the number of layers of ever finer detail.
    pub fn with_octaves(self, octaves: u32) -> Self {
        self.with("octaves", octaves.into())
    }

    /// Sets each octave's frequency, relative to the one before.
    pub fn with_lacunarity(self, lacunarity: f64) -> Self {
        self.with("lacunarity", number(lacunarity))
    }

    /// Sets each octave's weight, relative to the one before.
    pub fn with_persistence(self, persistence: f64) -> Self {
        self.with("persistence", number(persistence))
    }

    /// Heights will lie within plus and minus this.
    pub fn with_height_scale(self, height_scale: f64) -> Self {
        self.with("height_scale", number(height_scale))
    }

    /// Sets the furthest that domain warping moves a position, in world units.
    pub fn with_warp(self, distance: f64) -> Self {
        self.with("warp", number(distance))
    }

    /// Checks the settings and makes the terrain.
    ///
    /// # Errors
    /// If a setting is out of range.
    pub fn build(&self) -> Result<Terrain, Error> {
        Job::parse(self.job.to_string())?.generate()
    }

    fn with(mut self, key: &str, value: Value) -> Self {
        self.job["pipeline"][0][key] = value;
        self
    }
}

/// JSON would turn NaN into `null`, which means the default. As text it is refused by name.
fn number(value: f64) -> Value {
    if value.is_finite() { value.into() } else { value.to_string().into() }
}
