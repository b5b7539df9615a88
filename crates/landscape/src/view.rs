//! Which level a map is made from, and which of its streams the map shows.

use crate::base::Land;
use heightmap_sheet::{Area, reach};

/// No stream begins on cells of half this or less, so there is no such level, but for a small world's first.
const FINEST_CELL: f64 = 12.0;
/// A stream is shown that drains this many of the map's cells, and this many square metres.
const CELLS_A_STREAM: f64 = 600.0;
const SMALLEST_STREAM: f64 = 250_000.0;
/// In a level's cells: how far a reach shapes the ground. The nodes' own `channel` does the rest of a wide river.
pub const MOST_REACH: f64 = 3.0;

pub struct View {
    pub level: u32,
    /// The level's.
    pub cell: f64,
    /// The map's, along x and z.
    pub cell_size: [f64; 2],
    pub least_catchment: f32,
    base_cell: f64,
}

/// The first level whose cells are hardly larger than the map's.
pub fn level_for(base_cell: f64, cell_size: [f64; 2]) -> u32 {
    let size = cell_size[0].min(cell_size[1]).max(cell_size[0].max(cell_size[1]) / 2.0);
    (0..40)
        .find(|&level| base_cell / (1_u64 << level) as f64 <= (1.1 * size).max(FINEST_CELL.min(0.6 * base_cell)))
        .unwrap_or(40)
}

impl View {
    pub fn new(land: &Land, cell_size: [f64; 2]) -> Self {
        let (base_cell, level) = (land.cell, level_for(land.cell, cell_size));
        let cell = base_cell / (1_u64 << level) as f64;
        let suited =
            (CELLS_A_STREAM * cell_size[0] * cell_size[1]).max(SMALLEST_STREAM).min(0.02 * land.size[0] * land.size[1]);
        let least_catchment = land.rules.min_catchment.unwrap_or(suited).max(20.0 * cell * cell) as f32;
        Self { level, cell, cell_size, least_catchment, base_cell }
    }

    /// A level's cells halve their parent's, so the first of the base has its middle at the origin.
    pub fn on_lattice(&self, place: f64) -> f64 {
        (place + 0.5 * self.base_cell) / self.cell - 0.5
    }

    pub fn place_of(&self, on_lattice: f64) -> f64 {
        (on_lattice + 0.5) * self.cell - 0.5 * self.base_cell
    }

    /// The nodes that the ground between two corners needs, and those whose reaches can touch it.
    pub fn nodes_under(&self, [low, high]: [[f64; 2]; 2]) -> Area {
        [0, 1].map(|axis| {
            let rim = (MOST_REACH + 2.0) * self.cell + self.cell_size[axis];
            reach(self.on_lattice(low[axis] - rim), self.on_lattice(high[axis] + rim))
        })
    }
}
