//! Cuts heights off.

use super::{Action, Context, Step};
use crate::JobError;
use crate::parameters::{Cost, parameters, require_below};
use crate::tile::{Tile, TileStep};
use heightmap_field::{Grid, HeightRange};

parameters! {
    /// Flattens whatever lies outside a range of heights. Local.
    pub struct Clamp {
        /// The floor. By default there is none.
        min: Option<f64> = None, within(-1e9, 1e9);
        /// The ceiling. By default there is none.
        max: Option<f64> = None, within(-1e9, 1e9);
    }
}

impl Clamp {
    fn limits(&self) -> HeightRange {
        HeightRange::new(self.min.unwrap_or(f64::MIN), self.max.unwrap_or(f64::MAX))
    }
}

impl Step for Clamp {
    fn resolve(&mut self, _: &Context) -> Result<(), JobError> {
        match (self.min, self.max) {
            (Some(min), Some(max)) if min != max => require_below(("min", min), ("max", max)),
            _ => Ok(()),
        }
    }

    fn reach(&self, before: HeightRange) -> HeightRange {
        HeightRange { min: self.limits().clamp(before.min), max: self.limits().clamp(before.max) }
    }

    fn cost(&self, grid: &Grid) -> Cost {
        Cost::per_cell(grid.cell_count(), 0.0, 0.5)
    }

    fn action(&self) -> Action<'_> {
        Action::Local(self)
    }
}

impl TileStep for Clamp {
    fn apply(&self, tile: &mut Tile) {
        let limits = self.limits();
        tile.heights.iter_mut().for_each(|height| *height = limits.clamp(*height));
    }
}
