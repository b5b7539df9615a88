//! How many vertices a mesh has.

use crate::JobError;
use crate::parameters::MOST_CELLS_A_SIDE;
use crate::stages::Pipeline;
use heightmap_field::Grid;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

const DEFAULT_VERTICES_A_SIDE_OF_FACE: usize = 257;
const MOST_VERTICES: usize = 1 << 28;

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
pub enum Resolution {
    Square(#[schemars(range(min = 2, max = MOST_CELLS_A_SIDE))] usize),
    Sides(#[schemars(inner(range(min = 2, max = MOST_CELLS_A_SIDE)))] [usize; 2]),
}

/// Vertices along x and z, or along the sides of a planet's face.
pub fn mesh_size(pipeline: &Pipeline, grid: &Grid, resolution: Option<Resolution>) -> Result<[usize; 2], JobError> {
    let own = [grid.columns(), grid.rows()];
    let [columns, rows] = match resolution {
        Some(Resolution::Square(side)) => [side; 2],
        Some(Resolution::Sides(sides)) => sides,
        None if pipeline.is_planet() => [DEFAULT_VERTICES_A_SIDE_OF_FACE; 2],
        None => own,
    };
    let message = if pipeline.is_planet() && columns != rows {
        format!("found {columns}×{rows}; a planet's faces are square")
    } else if columns.min(rows) < 2 || (own.contains(&1) && !pipeline.is_planet()) {
        "a mesh cannot be one vertex wide; the map and the resolution need at least 2 a side".into()
    } else if columns.saturating_mul(rows).saturating_mul(if pipeline.is_planet() { 6 } else { 1 }) > MOST_VERTICES {
        format!("{columns}×{rows} is past the limit of 2^28 vertices, and glTF's of 4 GiB; set a lower resolution")
    } else {
        return Ok([columns, rows]);
    };
    Err(JobError::new("resolution", message))
}

/// The work of finding one more height.
pub fn nanoseconds_per_vertex(pipeline: &Pipeline) -> f64 {
    let is_resampled = !pipeline.is_local() && !pipeline.is_planet();
    if is_resampled { 20.0 } else { pipeline.cost().nanoseconds / pipeline.grid().cell_count() as f64 }
}
