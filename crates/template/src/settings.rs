//! What a script runs with.

/// The mesh and the sea that a script starts from. Lengths are metres.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// Decides every random choice. One seed gives the same layout at any `cell_count`.
    pub seed: u64,
    /// About how many cells the mesh has; kept within 500…4,000,000.
    pub cell_count: u32,
    /// The map's width over its height.
    pub aspect_ratio: f64,
    /// No cell rises above this.
    pub max_elevation: f32,
    /// No cell sinks further below the sea than this.
    pub max_depth: f32,
    /// How far below the sea every cell starts.
    pub initial_depth: f32,
    /// Scales the script's values.
    pub tuning: Tuning,
    /// Whether a large mesh may be triangulated on a thread of its own, so that the run can end meanwhile.
    pub may_start_thread: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            seed: 0,
            cell_count: 50_000,
            aspect_ratio: 1.0,
            max_elevation: 5000.0,
            max_depth: 5000.0,
            initial_depth: 1250.0,
            tuning: Tuning::default(),
            may_start_thread: true,
        }
    }
}

impl Settings {
    pub(crate) fn clamp(&self, height: f32) -> f32 {
        if height > self.max_elevation {
            self.max_elevation
        } else if height < -self.max_depth {
            -self.max_depth
        } else {
            height
        }
    }
}

/// Factors on a script's values, which change a template without editing it. Each is 1 by default.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Tuning {
    /// On the metres of `Hill`, `Pit`, `Range` and `Trough`.
    pub terrain_magnitude_scale: f32,
    /// On the metres of `Add`.
    pub add_magnitude_scale: f32,
    /// On the fraction of `Mask`.
    pub mask_scale: f32,
    /// On how far the factor of `Multiply … land` is from 1.
    pub land_multiply_factor_scale: f32,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            terrain_magnitude_scale: 1.0,
            add_magnitude_scale: 1.0,
            mask_scale: 1.0,
            land_multiply_factor_scale: 1.0,
        }
    }
}
