//! How many cells a job's map has, and where they lie in the world.

use super::JobFile;
use super::limits::MOST_MAP_CELLS_A_SIDE;
use crate::stages::{Kind, Scale, Stage};
use crate::{Assets, JobError};
use heightmap_field::{Axis, Grid};
use serde_json::Value;

const TEST_MAP_CELLS_A_SIDE: usize = 256;

/// What the job leaves out comes from its preset's `longer_side`, or from its first stage.
pub fn grid(given: &JobFile, first: &mut Stage, longer_side: Option<f64>, assets: &Assets) -> Result<Grid, JobError> {
    let is_test = !matches!(given.test, Value::Null | Value::Bool(false));
    let mut counts = [given.map_width_in_cells, given.map_height_in_cells]
        .map(|count| count.or(is_test.then_some(TEST_MAP_CELLS_A_SIDE)));
    let mut size_of_file = None;
    if let Kind::Import(import) = &mut first.kind {
        import.sizes_world = given.world.as_ref().is_none_or(|world| world.size.is_none());
        let mosaic = import
            .inspect(assets, counts[0].zip(counts[1]).map(Into::into))
            .map_err(|error| error.within(&first.path))?;
        counts = in_proportion(counts, mosaic.size()).map(Some);
        size_of_file = mosaic.cell_size().map(|cell| [0, 1].map(|axis| cell[axis] * gaps(mosaic.size()[axis])));
    }
    let missing = |key: &str| {
        JobError::new(format!("map_{key}_in_cells"), format!("the key is missing; add \"{key}\": 256, for example"))
    };
    let counts = [counts[0].ok_or_else(|| missing("width"))?, counts[1].ok_or_else(|| missing("height"))?];
    let (gaps, scale) = (counts.map(gaps), longer_side.map_or(first.kind.default_scale(), Scale::LongerSide));
    let world = given.world.clone().unwrap_or_default();
    let size = world.size.or(size_of_file).unwrap_or(gaps.map(|own| match scale {
        Scale::Spacing(spacing) => own * spacing,
        Scale::LongerSide(length) => (length * own / gaps[0].max(gaps[1])).max(1e-3),
    }));

    let axis = |index: usize, start_key: &str, length_key: &str| {
        let (size, cells_in_map) = (size[index], counts[index]);
        let origin = world.origin.map_or(if cells_in_map > 1 { -size / 2.0 } else { 0.0 }, |origin| origin[index]);
        let (first_cell, cell_count) =
            given.window.map_or((0, cells_in_map), |w| [(w.x, w.width), (w.y, w.height)][index]);
        if first_cell + cell_count > cells_in_map {
            let found = format!("found {start_key} + {length_key} = {}", first_cell + cell_count);
            return Err(JobError::new(
                "window",
                format!("{found}; allowed: up to the map's {length_key}, {cells_in_map}"),
            ));
        }
        Ok(Axis { origin, size, cells_in_map, first_cell, cell_count })
    };
    Ok(Grid { x: axis(0, "x", "width")?, z: axis(1, "y", "height")? })
}

fn gaps(count: usize) -> f64 {
    (count - 1).max(1) as f64
}

/// With one count given, the other keeps the file's shape.
fn in_proportion(given: [Option<usize>; 2], of_file: [usize; 2]) -> [usize; 2] {
    [0, 1].map(|axis| match (given[axis], given[1 - axis]) {
        (Some(own), _) => own,
        (None, Some(other)) => {
            let count = 1.0 + (of_file[axis] - 1) as f64 * gaps(other) / gaps(of_file[1 - axis]);
            (libm::round(count) as usize).min(MOST_MAP_CELLS_A_SIDE)
        }
        (None, None) => of_file[axis],
    })
}
