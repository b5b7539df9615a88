//! Valleys, cut by rivers.

use super::{Action, Canvas, Context, MapStep, SeaLevel, Step};
use crate::parameters::{Cost, choices, parameters};
use crate::{Error, JobError};
use heightmap_field::{Grid, HeightRange, Progress};
use heightmap_water::StreamPower;

choices! {
    pub enum UpliftShape {
        Uniform,
        ByHeight,
    }
}

parameters! {
    /// Branching valleys, cut by the stream-power law: dh/dt = U − K·A^m·S, for drainage area A and slope S. Rivers
    /// cut down to the sea, or to where they cross the border.
    pub struct FluvialErosion {
        /// Time steps. Water is routed anew for each.
        iteration_count: u32 = 20, within(0, 100_000);
        /// The length of a step, in years.
        time_step: f64 = 5000.0, within(0.0, 1e9);
        /// K: how easily the rock wears, per year.
        erodibility: f64 = 0.00001, within(0.0, 1000.0);
        /// m: how much more a larger river cuts. A is in square world units.
        area_exponent: f64 = 0.5, within(0.0, 2.0);
        /// U: how fast the land rises, in world units a year.
        uplift: f64 = 0.0, within(0.0, 1000.0);
        /// With `by_height`, only the highest point rises by all of `uplift`, and other land in proportion to its
        /// height at the start. Mountains then keep their places while valleys form in them.
        uplift_shape: UpliftShape = UpliftShape::Uniform;
        /// Valley sides steeper than this collapse, in degrees, and in patches of weaker rock they do so sooner. 90 lets
        /// cliffs stand.
        max_slope_angle: f64 = 90.0, within(0.1, 90.0);
        /// The sea, to which rivers cut down: `true` for one at height 0, a number for one at that height, `false` for
        /// none.
        sea_level: SeaLevel = SeaLevel::AtZero(true);
        /// For an inland map: the height of a lowland beyond the border, a quarter of the map's longer side away, to
        /// which the rivers that leave cut down. By default they stay as high as where they cross the border.
        base_level: Option<f64> = None, within(-1e9, 1e9);
        /// Of the choice between nearly equal slopes. By default it comes from the job's seed.
        seed: Option<u64> = None;
    }
}

impl Step for FluvialErosion {
    fn resolve(&mut self, context: &Context) -> Result<(), JobError> {
        self.seed.get_or_insert_with(|| context.default_seed());
        Ok(())
    }

    fn reach(&self, before: HeightRange) -> HeightRange {
        let rise = (self.uplift * self.time_step * f64::from(self.iteration_count)) as f32;
        HeightRange {
            min: self.base_level.map_or(before.min, |level| before.min.min(level as f32)),
            max: before.max + rise,
        }
    }

    fn cost(&self, grid: &Grid) -> Cost {
        let cell_count = grid.cell_count_with(StreamPower::margin([grid.columns(), grid.rows()]));
        Cost::per_cell(cell_count, 30.0, 60.0 * f64::from(self.iteration_count))
    }

    fn action(&self) -> Action<'_> {
        Action::Global(self)
    }
}

impl MapStep for FluvialErosion {
    fn apply(&self, Canvas { field, .. }: &mut Canvas, progress: Progress) -> Result<(), Error> {
        let stream_power = StreamPower {
            iteration_count: self.iteration_count,
            time_step: self.time_step,
            erodibility: self.erodibility,
            area_exponent: self.area_exponent,
            uplift: self.uplift,
            lifts_by_height: self.uplift_shape == UpliftShape::ByHeight,
            max_slope_angle: self.max_slope_angle,
            sea_level: self.sea_level.height(),
            base_level: self.base_level,
            seed: self.seed.unwrap_or_default(),
        };
        Ok(stream_power.erode(field, progress)?)
    }
}
