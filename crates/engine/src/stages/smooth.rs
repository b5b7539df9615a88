//! A Gaussian blur, or a bilateral filter that keeps cliffs.

use super::spreading::spread_ashore;
use super::{Action, Canvas, Context, MapStep, SeaLevel, Step};
use crate::amount::Amount;
use crate::parameters::{Cost, parameters};
use crate::{Error, JobError};
use heightmap_field::{Grid, Progress};

parameters! {
    /// Blurs the map.
    pub struct Smooth {
        /// How far the blur reaches, in cells. The Gaussian's standard deviation is half of this.
        radius: usize = 3, within(1, 128);
        /// In place of `radius`: how far it reaches as a length, which means the same at any size. A far reach takes no
        /// longer than a near one. Not with `preserve_edges`.
        reach: Option<Amount> = None, within(0.0, 1e12);
        /// Keeps cliffs sharp, by ignoring neighbours at a very different height.
        preserve_edges: bool = false;
        /// With `preserve_edges`, neighbours this far above or below count for nothing, in world units. By default, a
        /// twentieth of the map's range.
        edge_height: Option<f64> = None, within(1e-6, 1e12);
        /// A flat sea that is to stay sea: `true` for one at height 0, or a number for one at that height. By default
        /// there is none.
        sea_level: Option<SeaLevel> = None;
        #[serde(skip)]
        reach_in_units: Option<f64> = None;
    }
}

impl Step for Smooth {
    fn resolve(&mut self, context: &Context) -> Result<(), JobError> {
        self.reach_in_units = self.reach.map(|reach| context.setting.length(reach));
        match self.reach {
            Some(_) if self.preserve_edges => Err(JobError::new("reach", "preserve_edges needs radius instead")),
            Some(_) if self.radius != Self::default().radius => {
                Err(JobError::new("reach", "a blur has a radius or a reach; remove one"))
            }
            _ => Ok(()),
        }
    }

    fn cost(&self, grid: &Grid) -> Cost {
        let taps = if self.reach.is_some() { 10.0 } else { (2 * self.radius + 1) as f64 };
        Cost::per_cell(grid.cell_count(), 5.0, if self.preserve_edges { taps * taps } else { taps })
    }

    fn action(&self) -> Action<'_> {
        Action::Global(self)
    }
}

impl MapStep for Smooth {
    fn apply(&self, Canvas { field, .. }: &mut Canvas, progress: Progress) -> Result<(), Error> {
        Ok(spread_ashore("smooth", self.sea_level, field, progress, |field, _| {
            if let Some(reach) = self.reach_in_units {
                field.blur_widely(field.spacing.map(|spacing| reach / spacing), progress)
            } else if self.preserve_edges {
                let edge = self.edge_height.map_or_else(|| field.range().span() / 20.0, |height| height as f32);
                field.blur_within_edges(self.radius, edge.max(1e-6), progress)
            } else {
                field.blur(self.radius, progress)
            }
        })?)
    }
}
