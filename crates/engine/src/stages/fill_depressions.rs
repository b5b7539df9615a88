//! Fills hollows to the brim.

use super::{Action, Canvas, MapStep, SeaLevel, Step};
use crate::Error;
use crate::parameters::{Cost, parameters};
use heightmap_field::{Grid, Progress};
use heightmap_water::fill_depressions;

parameters! {
    /// Raises each hollow exactly to the height at which it spills. Cells have eight neighbours, and the border drains.
    pub struct FillDepressions {
        /// The sea, which drains too: `true` for one at height 0, a number for one at that height, `false` for none.
        sea_level: SeaLevel = SeaLevel::AtZero(false);
    }
}

impl Step for FillDepressions {
    fn cost(&self, grid: &Grid) -> Cost {
        Cost::per_cell(grid.cell_count(), 24.0, 30.0)
    }

    fn action(&self) -> Action<'_> {
        Action::Global(self)
    }
}

impl MapStep for FillDepressions {
    fn apply(&self, canvas: &mut Canvas, progress: Progress) -> Result<(), Error> {
        Ok(fill_depressions(&mut canvas.field, self.sea_level.height(), progress)?)
    }
}
