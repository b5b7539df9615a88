//! Which cells a chunk has.

use crate::JobError;
use crate::stages::Margins;
use heightmap_field::{Axis, Grid, pieces};

const MOST_CELLS_A_SIDE: usize = 4097;
/// Places are looked up in chunks of this size, which most games ask for anyway.
pub const BLOCK_SIZE: usize = 129;

/// A chunk that has been found to lie on the map.
#[derive(Clone, Copy, Debug)]
pub struct Address {
    pub level: u32,
    /// Its cells, among those of its level.
    pub grid: Grid,
}

impl Address {
    pub fn new(map: &Grid, [column, row]: [i64; 2], size: usize, level: u32) -> Result<Self, JobError> {
        let counts = chunk_counts(map, size, level)?;
        let part = |key: &str, index: i64, count: usize, axis: Axis| {
            let axis = coarser(axis, level);
            let found = usize::try_from(index).ok().filter(|&index| index < count).map(|index| index * (size - 1));
            found.map(|first| axis.part(first..axis.cell_count.min(first + size))).ok_or_else(|| {
                let allowed = format!("0 to {}, for chunks of {size} cells at level {level}", count - 1);
                JobError::new(key, format!("found {index}, which is off the map; allowed: {allowed}"))
            })
        };
        Ok(Self {
            level,
            grid: Grid { x: part("column", column, counts[0], map.x)?, z: part("row", row, counts[1], map.z)? },
        })
    }

    /// From a list that has a value for each cell of the map, or is empty. `margins` are more cells about its own.
    pub fn pick<T: Copy>(&self, map: &Grid, values: &[T], margins: Margins) -> Vec<T> {
        let [columns, rows] = self.cells_of_map(map, margins);
        let rows = rows.into_iter().filter_map(|row| values.get(row * map.columns()..(row + 1) * map.columns()));
        rows.flat_map(|row| columns.iter().map(|&column| row[column])).collect()
    }

    /// The map's columns and rows on which its own lie. One beyond the map takes the last.
    pub fn cells_of_map(&self, map: &Grid, margins: Margins) -> [Vec<usize>; 2] {
        [(self.grid.x, map.x, margins[0]), (self.grid.z, map.z, margins[1])].map(|(own, map, [before, after])| {
            let cells = own.first_cell - before..own.first_cell + own.cell_count + after;
            cells.map(|cell| (cell << self.level).min(map.cell_count - 1)).collect()
        })
    }
}

/// The columns and rows of chunks.
pub fn chunk_counts(map: &Grid, size: usize, level: u32) -> Result<[usize; 2], JobError> {
    if !(2..=MOST_CELLS_A_SIDE).contains(&size) {
        return Err(JobError::new("size", format!("found {size}; allowed: 2 to {MOST_CELLS_A_SIDE} cells a side")));
    }
    let most = level_that_fits(map, 2);
    if level > most {
        return Err(JobError::new("level", format!("found {level}; allowed on this map: 0 to {most}")));
    }
    Ok([map.x, map.z].map(|axis| pieces(coarser(axis, level).cell_count, size).len()))
}

/// The first at which one chunk of `size` covers the map.
pub fn level_that_fits(map: &Grid, size: usize) -> u32 {
    (map.columns().max(map.rows()) - 1).div_ceil(size - 1).next_power_of_two().ilog2()
}

/// Its cells are evenly spaced, so the last may lie beyond the map. Two alone lie at its ends.
fn coarser(map: Axis, level: u32) -> Axis {
    let gaps = map.cells_in_map - 1;
    let own_gaps = gaps.div_ceil(1 << level);
    let size =
        if own_gaps == 1 || own_gaps << level == gaps { map.size } else { map.spacing() * (own_gaps << level) as f64 };
    Axis { size, cells_in_map: own_gaps + 1, cell_count: own_gaps + 1, ..map }
}
