//! The rivers and lakes that a job draws for `landscape`.

use crate::JobError;
use crate::amount::{Amount, Place};
use crate::masks::Masks;
use crate::parameters::parameters;
use crate::setting::Setting;
use heightmap_landscape::DrawnRiver;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

parameters! {
    /// It gets a valley, winds near its line, and gathers tributaries.
    pub struct River {
        /// From source to mouth, on the map. An end on the border goes on beyond it.
        #[schemars(length(min = 2, max = 256))]
        points: Vec<Place> = vec![Place::percent(0.0, 50.0), Place::percent(100.0, 50.0)];
        /// Tributaries add to it. By default 6 to 30 m, by the world's size.
        width: Option<Amount> = None, within(0.0, 1e7);
    }
}

parameters! {
    pub struct Lake {
        /// Of the ground before the stage. Each patch where it is a half or more is a lake.
        pub mask: Masks = Masks::default();
        /// The height of its water. By default, that at which it can drain.
        pub level: Option<f64> = None, within(-1e9, 1e9);
    }
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
pub enum Lakes {
    Count(#[schemars(range(min = 0, max = 250))] usize),
    Drawn(#[schemars(length(max = 64))] Vec<Lake>),
}

impl Lakes {
    /// That the stage is to find places for.
    pub fn count(&self) -> usize {
        if let Self::Count(count) = self { *count } else { 0 }
    }

    pub fn drawn(&self) -> &[Lake] {
        if let Self::Drawn(lakes) = self { lakes } else { &[] }
    }

    pub fn drawn_mut(&mut self) -> &mut [Lake] {
        if let Self::Drawn(lakes) = self { lakes } else { &mut [] }
    }
}

impl River {
    pub fn resolved(&self, setting: &Setting) -> Result<DrawnRiver, JobError> {
        let (width, widest) = (self.width.map(|width| setting.length(width)), 0.1 * setting.longer_side());
        if let Some(width) = width.filter(|&width| width > widest && !setting.is_trial) {
            return Err(JobError::new(
                "width",
                format!("found {width}; allowed: up to {widest}, a tenth of the world"),
            ));
        }
        Ok(DrawnRiver { points: setting.places_on_map(&self.points)?, width: width.map(|width| width as f32) })
    }
}
