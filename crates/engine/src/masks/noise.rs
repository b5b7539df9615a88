//! The selector `noise`.

use super::factor::{Factor, Selector};
use crate::JobError;
use crate::amount::Amount;
use crate::parameters::parameters;
use crate::setting::Setting;
use heightmap_design::Patches;
use heightmap_noise::mix_seed;

parameters! {
    pub struct NoisePatches {
        /// About how far across a patch is.
        size: Amount = Amount::Percent(10.0), within(1e-3, 1e12);
        /// The share of the world that they cover.
        coverage: f64 = 0.5, within(0.0, 1.0);
        /// 0 gives sharp edges, and with 1 a patch fades from its very middle.
        softness: f64 = 0.5, within(0.0, 1.0);
        /// By default it comes from the job's seed alone, so the patches are the same wherever they are used.
        seed: Option<u64> = None;
    }
}

impl Selector for NoisePatches {
    fn factor(&self, setting: &Setting) -> Result<Factor, JobError> {
        const STREAM: u64 = 2;
        let seed = self.seed.unwrap_or(mix_seed(setting.seed, STREAM));
        Ok(Factor::Patches(Patches::new(setting.length(self.size), self.coverage, self.softness, seed)))
    }

    /// Chunks of one size agree on a length.
    fn is_tied_to_map(&self) -> bool {
        false
    }
}
