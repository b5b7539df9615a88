//! The textures and the things of a job's kits.

use crate::JobError;
use crate::output::exports::{Exporter, Scatter, Splat};
use crate::parameters::Cost;
use crate::setting::Placement;
use crate::stages::Pipeline;
use heightmap_field::Grid;

/// The default things are thinned until there is room for no more, since an editor makes an object of each.
const ROOM_FOR_THINGS: f64 = 1e6;

#[derive(Clone, Debug, Default)]
pub struct Contents {
    pub splat: Splat,
    pub scatter: Scatter,
}

impl Contents {
    /// From the job's own exports, which have been resolved, or else the defaults.
    pub fn new(splat: Option<&Splat>, scatter: Option<&Scatter>, pipeline: &Pipeline) -> Result<Self, JobError> {
        // A window's must go on in its neighbours, which may be of another size.
        let room = if pipeline.setting().placement == Placement::Window { f64::MAX } else { ROOM_FOR_THINGS };
        let scatter = scatter.cloned().map_or_else(|| Scatter::with_room_for(room, pipeline), Ok)?;
        Ok(Self { splat: splat.cloned().unwrap_or_default(), scatter })
    }

    /// Of a whole kit on `grid`.
    pub fn cost(&self, pipeline: &Pipeline, grid: &Grid) -> Cost {
        let (cells, textures) = (grid.cell_count(), self.splat.names().len() as f64);
        // The ground is made for its heights, and again with a margin for the textures' slopes.
        let again = if pipeline.is_local() { pipeline.cost_on(grid) } else { Cost::default() };
        let of_masks: Cost = self.splat.masks().iter().map(|(_, mask)| mask.cost(grid)).sum();
        let room = self.scatter.room_in(pipeline.grid());
        Cost { nanoseconds: 2.0 * again.nanoseconds, ..again }
            + of_masks
            + Cost::per_cell(cells, 48.0 + pipeline.traced().bytes_per_cell() + textures, 500.0 + 40.0 * textures)
            + self.scatter.cost(pipeline)
            + Cost { bytes: 40.0 * room, nanoseconds: 0.0 }
    }
}
