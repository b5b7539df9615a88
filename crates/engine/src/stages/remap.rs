//! Stretches the map's heights to a range.

use super::{Action, Canvas, Context, MapStep, Step};
use crate::parameters::{Cost, parameters, require_below};
use crate::{Error, JobError};
use heightmap_field::{Grid, HeightRange, Progress};
use rayon::prelude::*;

parameters! {
    /// Stretches the map so that its lowest and highest points take the given heights. A flat map goes halfway.
    pub struct Remap {
        /// The new lowest height.
        min: f64 = 0.0, within(-1e9, 1e9);
        /// The new highest height.
        max: f64 = 100.0, within(-1e9, 1e9);
    }
}

impl Step for Remap {
    fn resolve(&mut self, _: &Context) -> Result<(), JobError> {
        require_below(("min", self.min), ("max", self.max))
    }

    fn reach(&self, _: HeightRange) -> HeightRange {
        HeightRange::new(self.min, self.max)
    }

    fn cost(&self, grid: &Grid) -> Cost {
        Cost::per_cell(grid.cell_count(), 0.0, 2.0)
    }

    fn action(&self) -> Action<'_> {
        Action::Global(self)
    }
}

impl MapStep for Remap {
    fn apply(&self, Canvas { field, .. }: &mut Canvas, progress: Progress) -> Result<(), Error> {
        let old = field.range();
        let (lowest, span) = (f64::from(old.min), f64::from(old.max) - f64::from(old.min));
        field.heights.par_iter_mut().for_each(|height| {
            let share = if span > 0.0 { (f64::from(*height) - lowest) / span } else { 0.5 };
            *height = (self.min * (1.0 - share) + self.max * share) as f32;
        });
        Ok(progress.advance(1.0)?)
    }
}
