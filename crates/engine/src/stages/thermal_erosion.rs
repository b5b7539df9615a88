//! Loose material slides down slopes that are too steep.

use super::spreading::spread_ashore;
use super::{Action, Canvas, MapStep, SeaLevel, Step};
use crate::Error;
use crate::parameters::{Cost, parameters};
use heightmap_field::{Grid, Progress};
use heightmap_water::Talus;

parameters! {
    /// Moves material off steep slopes, into scree at their feet. Mass is conserved.
    pub struct ThermalErosion {
        /// The steepest slope that stands, in degrees.
        talus_angle: f64 = 30.0, within(0.0, 89.0);
        /// Steps. Material moves up to one cell in each.
        iteration_count: u32 = 30, within(0, 100_000);
        /// How much of the excess moves in a step.
        rate: f64 = 0.8, within(0.0, 1.0);
        /// A flat sea that is to stay sea: `true` for one at height 0, or a number for one at that height. By default
        /// there is none.
        sea_level: Option<SeaLevel> = None;
    }
}

impl Step for ThermalErosion {
    fn cost(&self, grid: &Grid) -> Cost {
        Cost::per_cell(grid.cell_count(), 5.0, 4.0 * f64::from(self.iteration_count))
    }

    fn action(&self) -> Action<'_> {
        Action::Global(self)
    }
}

impl MapStep for ThermalErosion {
    fn apply(&self, Canvas { field, .. }: &mut Canvas, progress: Progress) -> Result<(), Error> {
        let Self { talus_angle, iteration_count, rate, sea_level } = *self;
        let talus = Talus { talus_angle, iteration_count, rate };
        Ok(spread_ashore("thermal_erosion", sea_level, field, progress, |field, flat_sea| {
            talus.erode_beside(flat_sea, field, progress)
        })?)
    }
}
