//! Erosion by droplets.

use super::{Action, Canvas, Context, MapStep, SeaLevel, Step};
use crate::parameters::{Cost, parameters};
use crate::{Error, JobError};
use heightmap_field::{Grid, Progress};
use heightmap_water::Droplets;

parameters! {
    /// Droplets that cut gullies and leave fans of sediment.
    pub struct HydraulicErosion {
        /// Droplets, for each cell of the map.
        droplets_per_cell: f64 = 0.5, within(0.0, 1000.0);
        /// The most steps that a droplet takes, each one cell long.
        lifetime: usize = 40, within(1, 512);
        /// How much of its direction a droplet keeps at each step, against the slope.
        inertia: f64 = 0.2, within(0.0, 0.99);
        /// A factor on the soil that a droplet can carry, which also grows with its fall, speed and water.
        capacity: f64 = 3.0, within(0.0, 100.0);
        /// The share of its spare capacity that it fills in a step.
        erosion_rate: f64 = 0.3, within(0.0, 1.0);
        /// The share of its excess that it drops in a step.
        deposition_rate: f64 = 0.2, within(0.0, 1.0);
        /// The share of its water that it loses in a step.
        evaporation: f64 = 0.02, within(0.0, 1.0);
        /// How far about it the ground changes, in cells.
        radius: usize = 2, within(1, 16);
        /// The sea, in which droplets end: `true` for one at height 0, a number for one at that height, `false` for none.
        sea_level: SeaLevel = SeaLevel::AtZero(true);
        /// Of the droplets' places. By default it comes from the job's seed.
        seed: Option<u64> = None;
    }
}

impl HydraulicErosion {
    fn droplets(&self) -> Droplets {
        Droplets {
            droplets_per_cell: self.droplets_per_cell,
            lifetime: self.lifetime,
            inertia: self.inertia,
            capacity: self.capacity,
            erosion_rate: self.erosion_rate,
            deposition_rate: self.deposition_rate,
            evaporation: self.evaporation,
            radius: self.radius,
            sea_level: self.sea_level.height(),
            seed: self.seed.unwrap_or_default(),
        }
    }
}

impl Step for HydraulicErosion {
    fn resolve(&mut self, context: &Context) -> Result<(), JobError> {
        self.seed.get_or_insert_with(|| context.default_seed());
        Ok(())
    }

    fn cost(&self, grid: &Grid) -> Cost {
        let steps = self.droplets_per_cell * self.lifetime as f64;
        let cell_count = grid.cell_count_with(self.droplets().margin([grid.columns(), grid.rows()]));
        Cost::per_cell(cell_count, 5.0, steps * (30.0 + 4.0 * (self.radius * self.radius) as f64))
    }

    fn action(&self) -> Action<'_> {
        Action::Global(self)
    }
}

impl MapStep for HydraulicErosion {
    fn apply(&self, Canvas { field, .. }: &mut Canvas, progress: Progress) -> Result<(), Error> {
        Ok(self.droplets().erode(field, progress)?)
    }
}
