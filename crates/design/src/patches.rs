//! Random patches that cover a given share of the ground.

use crate::Band;
use heightmap_noise::{Basis, Noise};

/// Where smooth noise is highest.
#[derive(Clone, Copy, Debug)]
pub struct Patches {
    noise: Noise,
    band: Band,
}

impl Patches {
    /// The mean weight is about `coverage`. With `softness` 0 every weight is 0 or 1, and with 1 the patches fade from
    /// their very middles.
    pub fn new(size: f64, coverage: f64, softness: f64, seed: u64) -> Self {
        const SAMPLES_A_SIDE: usize = 64;
        let noise = Noise::new(Basis::Simplex, seed).with_octaves(4);
        // No formula gives the spread of the noise's values, so it is measured, at points too far apart to be alike.
        let axis: Vec<_> = (0..SAMPLES_A_SIDE).map(|index| index as f64 * 7.618_034).collect();
        let mut values = vec![0.0; SAMPLES_A_SIDE * SAMPLES_A_SIDE];
        noise.fill_grid(&axis, &axis, &mut values);
        values.sort_by(|a, b| b.total_cmp(a));
        let passed_by = |share: f64| values[((share * values.len() as f64) as usize).min(values.len() - 1)];

        let spread = softness * coverage.min(1.0 - coverage);
        let (full, none) = (passed_by(coverage - spread), passed_by(coverage + spread));
        let from = match coverage {
            ..=0.0 => f32::INFINITY,
            1.0.. => f32::NEG_INFINITY,
            _ => full,
        };
        Self { noise: noise.with_frequency(0.5 / size), band: Band { from, to: f32::INFINITY, falloff: full - none } }
    }

    /// Multiplies its weights into `weights`. `spare` is as long, and is overwritten.
    pub fn scale(&self, xs: &[f64], zs: &[f64], weights: &mut [f32], spare: &mut [f32]) {
        self.noise.fill_grid(xs, zs, spare);
        self.band.scale(spare, weights);
    }
}
