//! One entry of `things`.

use super::super::masked::resolve_mask;
use crate::JobError;
use crate::amount::Amount;
use crate::error::quoted;
use crate::masks::Masks;
use crate::parameters::parameters;
use crate::stages::{Pipeline, fnv1a};
use heightmap_noise::mix_seed;
use heightmap_scatter::{Area, Kind};

const MOST_NAME_BYTES: usize = 64;
/// In spacings.
const CLUMP_SIZE: f64 = 30.0;
const MOST_CLEARANCE: f64 = 8.0;

parameters! {
    pub struct ThingKeys {
        /// Up to 64 of the letters a–z and A–Z, digits and `_`, with no digit first.
        pub name: String = String::new();
        /// No two are closer, seen from above. It must be given.
        spacing: Option<Amount> = None, within(0.0, 1e12);
        /// Where they stand: it is the chance of each. By default, everywhere.
        pub mask: Masks = Masks::default();
        /// It multiplies the mask.
        density: f64 = 1.0, within(0.0, 1.0);
        /// From an even spread to thickets with nothing between them.
        clumping: f64 = 0.8, within(0.0, 1.0);
        /// About the width of a thicket. By default, 30 spacings.
        clump_size: Option<Amount> = None, within(0.0, 1e12);
        /// How far later kinds keep from each, up to 8 spacings. By default, the smaller of the two kinds' spacings.
        clearance: Option<Amount> = None, within(0.0, 1e12);
        /// The least and the most.
        #[schemars(inner(range(min = 0.0, max = 1e6)))]
        scale: [f64; 2] = [0.8, 1.2];
        /// The least and the most, in degrees from upright.
        #[schemars(inner(range(min = 0.0, max = 180.0)))]
        tilt: [f64; 2] = [0.0; 2];
        /// Lets them stand in the sea, lakes and rivers too.
        pub in_water: bool = false;
        /// Lets them stand on roads too.
        pub on_roads: bool = false;
        /// By default it comes from the job's seed and the name.
        seed: Option<u64> = None;
    }
}

impl ThingKeys {
    pub fn resolve(&mut self, pipeline: &Pipeline) -> Result<Kind, JobError> {
        let is_plain = self.name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
        if !is_plain
            || self.name.len() > MOST_NAME_BYTES
            || self.name.bytes().next().is_none_or(|own| own.is_ascii_digit())
        {
            let allowed = format!("1 to {MOST_NAME_BYTES} plain letters, digits and _, with no digit first");
            return Err(JobError::new("name", format!("found {}; allowed: {allowed}", quoted(&self.name))));
        }
        let length = |own: Option<Amount>| own.map(|own| pipeline.setting().length(own));
        let spacing = length(self.spacing).ok_or_else(|| JobError::new("spacing", "the key is missing"))?;
        let clearance = length(self.clearance);
        if spacing <= 0.0 {
            return Err(JobError::new("spacing", "found 0; allowed: more than 0"));
        } else if let Some(clearance) = clearance.filter(|&own| own > MOST_CLEARANCE * spacing) {
            return Err(JobError::new(
                "clearance",
                format!("found {clearance}; allowed: up to {MOST_CLEARANCE} spacings"),
            ));
        }
        if let Some((key, range)) =
            [("scale", self.scale), ("tilt", self.tilt)].into_iter().find(|(_, own)| own[0] > own[1])
        {
            return Err(JobError::new(key, format!("found {range:?}; allowed: the lower end first")));
        }
        resolve_mask(&mut self.mask, pipeline)?;
        let [low, high] = self.mask.bounds();
        Ok(Kind {
            spacing,
            clearance,
            density: self.density as f32,
            clumping: self.clumping as f32,
            clump_size: length(self.clump_size).map_or(CLUMP_SIZE * spacing, |own| own.max(spacing)),
            scale: self.scale.map(|own| own as f32),
            tilt: self.tilt.map(|own| own as f32),
            bounds: Area { low, high },
            seed: self.seed.unwrap_or_else(|| mix_seed(pipeline.seed(), fnv1a(&self.name))),
        })
    }
}
